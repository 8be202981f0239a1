#include "ir/lower/module_builder.hpp"

namespace fortvec::ir {
namespace {

constexpr int64_t kAliasingPeriod = 4096;
// The golden section of the period, in whole cache lines: any few arrays in a row start far apart.
constexpr int64_t kStagger = 1600;

}  // namespace

// A load waits for a recent store whose address has the same low twelve bits, and such addresses also compete
// for one set of the cache. Arrays that lie end to end often meet both ways.
void ModuleBuilder::stagger() {
  module.static_size += (kStagger * staggered_++ - module.static_size) & (kAliasingPeriod - 1);
}

int64_t ModuleBuilder::reserve(int64_t size) {
  const int alignment = alignment_for(size);
  const int64_t offset = (module.static_size + alignment - 1) / alignment * alignment;
  module.static_size = offset + size;
  return offset;
}

int64_t ModuleBuilder::place(const Storage& storage) {
  const auto [entry, is_new] = storage_offsets_.try_emplace(&storage);
  if (!is_new) return entry->second;
  if (staggers_arrays_ && storage.size >= kAliasingPeriod) stagger();
  const int64_t offset = entry->second = reserve(storage.size);
  for (const InitialValue& value : storage.initial) {
    module.static_data.push_back({offset + value.offset, value.bytes, value.repeat});
  }
  if (storage.residence == Residence::Common) module.commons.push_back({storage.name, offset, storage.size});
  return offset;
}

int64_t ModuleBuilder::place_text(std::string_view text) {
  const auto [entry, is_new] = text_offsets_.try_emplace(std::string(text));
  if (!is_new) return entry->second;
  // Hollerith text is read in whole words, so it is padded with blanks to the end of one.
  std::string padded(text);
  padded.resize((text.size() / 8 + 1) * 8, ' ');
  entry->second = reserve(static_cast<int64_t>(padded.size()));
  module.static_data.push_back({entry->second, std::move(padded), 1});
  return entry->second;
}

int ModuleBuilder::procedure_index(const std::string& name, Location use) {
  const auto [entry, is_new] = procedures_.try_emplace(name, static_cast<int>(module.procedures.size()));
  if (is_new) module.procedures.push_back({.name = name, .first_use = use});
  return entry->second;
}

int ModuleBuilder::thread_block_id(const Storage& storage) {
  return thread_blocks_.try_emplace(&storage, static_cast<int>(thread_blocks_.size())).first->second;
}

}  // namespace fortvec::ir
