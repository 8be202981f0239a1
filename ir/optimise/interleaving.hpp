// Between the components of an array such as X(3,N), one vector each, and the vectors that lie in memory.
#pragma once

#include <unordered_map>
#include <vector>

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// New instructions go before `anchor`.
class Interleaver {
 public:
  using Vectors = std::vector<Value>;

  explicit Interleaver(Editor& editor) : editor_(editor), function_(editor.function) {}

  Vectors components_of(Value anchor, const Vectors& whole);
  // Arithmetic that is alike in all components is done on the whole vectors, where that takes fewer shuffles.
  // It judges that by the last count_uses.
  Vectors whole_of(Value anchor, const Vectors& components);
  // For one of the whole vectors: the lanes of `mask`, in the places of the components that are `present`.
  Value mask_for(Value anchor, Value mask, int part, const std::vector<bool>& present);

  // Needs a committed function.
  void count_uses() { uses_ = editor_.count_uses(); }

 private:
  enum class Way : uint8_t { Shuffle, Reuse, Repeat, Operate };
  struct Choice {
    Way way = Way::Shuffle;
    int cost = 0;  // in operations added, less those saved
  };
  struct Parted {
    Vectors components;
    Vectors whole;
  };

  template <typename Source>
  Value pick(const Vectors& vectors, Source source);
  Vectors part(const Vectors& whole);
  Vectors interleave(const Vectors& components);
  Vectors operands_of(const Vectors& components, size_t position) const;
  Choice choose(const Vectors& components, int depth) const;
  Vectors build(const Vectors& components, int depth);

  Editor& editor_;
  Function& function_;
  Value anchor_ = kNoValue;
  std::unordered_map<Value, Parted> parted_;  // by the first component
  std::vector<uint32_t> uses_;
};

}  // namespace fortvec::ir
