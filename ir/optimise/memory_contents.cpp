#include "ir/optimise/memory_contents.hpp"

#include <bit>

namespace fortvec::ir {

MemoryContents::MemoryContents(Editor& editor, const Dominators& dominators)
    : editor_(editor),
      function_(editor.function),
      dominators_(dominators),
      aliases_(editor),
      written_before_(function_.blocks.size()),
      last_link_(function_.blocks.size()),
      sightings_(std::bit_ceil(function_.instructions.size() / 4 + 1)) {
  summarise_joins();
}

void MemoryContents::summarise_joins() {
  std::vector<ObjectSet> written_in(function_.blocks.size());
  for (BlockId block : dominators_.reverse_postorder()) {
    for (Value value : function_.blocks[block].instructions) {
      if (has_trait(function_[value].op, kWrites)) aliases_.add_written(value, written_in[block]);
    }
  }
  // Each round passes what inner loops write to the loops around them.
  std::vector<BlockId> seen_for;
  for (bool changed = true; changed;) {
    changed = false;
    seen_for.assign(function_.blocks.size(), kNoBlock);
    for (BlockId join : dominators_.reverse_postorder()) {
      if (function_.blocks[join].predecessors.size() < 2) continue;
      ObjectSet written = written_before_[join];
      for (BlockId block : function_.blocks[join].predecessors) {
        for (; block != dominators_.immediate(join) && seen_for[block] != join;
             block = dominators_.immediate(block)) {
          seen_for[block] = join;
          written |= written_in[block] | written_before_[block];
        }
      }
      changed |= written != written_before_[join];
      written_before_[join] = written;
    }
  }
}

void MemoryContents::enter(BlockId block) {
  block_ = block;
  if (block != 0) last_link_[block] = last_link_[dominators_.immediate(block)];
  if (written_before_[block].none()) return;
  chain_.push_back({kNoValue, block, last_link_[block]});
  last_link_[block] = chain_.size() - 1;
}

size_t MemoryContents::bucket_of(Value access) {
  const Footprint place = aliases_.footprint(access);
  const size_t bucket =
      (size_t{place.base} * 37 + static_cast<size_t>(place.offset) / 4) & (sightings_.keys() - 1);
  sightings_.drop_newest_while(bucket, [&](const Sighting& sighting) {
    return !dominators_.dominates(function_[sighting.access].block, block_);
  });
  return bucket;
}

bool MemoryContents::untouched_since(Value access, uint32_t link) {
  // A value from further back would have been spilled, and is as well loaded again.
  int steps_left = 48;
  for (uint32_t at = last_link_[block_]; at != link; at = chain_[at].previous) {
    const Link& step = chain_[at];
    if (--steps_left == 0) return false;
    if (step.writer == kNoValue) {
      if (aliases_.is_among(access, written_before_[step.join])) return false;
    } else if (aliases_.may_meet(access, step.writer)) {
      return false;
    }
  }
  return true;
}

bool MemoryContents::covers(Value earlier, Value access) {
  const Footprint first = aliases_.footprint(earlier);
  const Footprint second = aliases_.footprint(access);
  if (first.base != second.base || first.offset != second.offset) return false;
  if (aliases_.same_shape(earlier, access)) return true;
  const Instruction& load = function_[access];
  if (has_trait(load.op, kWrites) || !load.type.is_vector() || moved_type(function_, earlier) != load.type ||
      load.access.narrow_bytes != 0 || function_[earlier].access.narrow_bytes != 0)
    return false;
  // With a stride of zero, each lane would overwrite the one before.
  const bool is_stored_apart = load.op == Op::LoadStrided && function_[earlier].op == Op::StoreStrided &&
                               first.stride >= load.type.element_bytes();
  const bool same_lanes = load.op == Op::Load ? first.bytes != 0
                                              : (function_[earlier].op == load.op || is_stored_apart) &&
                                                    editor_.operand(earlier, 1) == editor_.operand(access, 1);
  const Value wide = mask_of(editor_, earlier);
  const Value narrow = mask_of(editor_, access);
  const Operands& parts = function_[narrow].operands;
  return same_lanes && (wide == kNoValue || wide == narrow ||
                        (function_[narrow].op == Op::And && (parts[0] == wide || parts[1] == wide)));
}

Value MemoryContents::find(Value access) {
  int tries_left = 16;
  for (const Sighting& sighting : sightings_[bucket_of(access)]) {
    if (covers(sighting.access, access)) {
      return untouched_since(access, sighting.link) ? sighting.access : kNoValue;
    }
    if (--tries_left == 0) break;
  }
  return kNoValue;
}

void MemoryContents::record(Value value) {
  const Op op = function_[value].op;
  if (has_trait(op, kWrites)) {
    chain_.push_back({value, block_, last_link_[block_]});
    last_link_[block_] = chain_.size() - 1;
  }
  if (tracks(op)) sightings_.add(bucket_of(value), {value, last_link_[block_]});
}

}  // namespace fortvec::ir
