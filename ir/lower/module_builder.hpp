#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "frontend/tree.hpp"
#include "ir/ir.hpp"

namespace fortvec::ir {

// What the functions of a module share: static storage and the list of procedures.
class ModuleBuilder {
 public:
  explicit ModuleBuilder(bool staggers_arrays) : staggers_arrays_(staggers_arrays) {}

  Module module;
  // Those being lowered, to which the scheduler may add temporaries.
  std::unordered_map<const Unit*, Unit*> units;

  // Offsets into static storage. Each thing is placed when first asked for.
  int64_t place(const Storage& storage);
  int64_t place_text(std::string_view text);
  int64_t reserve(int64_t size);

  int procedure_index(const std::string& name, Location use);
  // Tells one large local array from the others in a thread's own storage.
  int thread_block_id(const Storage& storage);

 private:
  void stagger();

  bool staggers_arrays_;
  int64_t staggered_ = 0;
  std::unordered_map<const Storage*, int64_t> storage_offsets_;
  std::unordered_map<std::string, int64_t> text_offsets_;
  std::unordered_map<std::string, int> procedures_;
  std::unordered_map<const Storage*, int> thread_blocks_;
};

// Arrays start on a cache line, so that whole vectors do not straddle two.
inline int alignment_for(int64_t size) { return size >= 256 ? 64 : size >= 16 ? 16 : 8; }

}  // namespace fortvec::ir
