#include "ir/optimise/choose_addresses.hpp"

#include <algorithm>

#include "ir/optimise/aliases.hpp"
#include "ir/optimise/inductions.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kMostStreams = 128;

class AddressChooser {
 public:
  AddressChooser(Editor& editor, const LoopNest& nest)
      : editor_(editor), function_(editor.function), nest_(nest), aliases_(editor) {}

  void run() {
    for (const SimpleLoop& loop : nest_.loops) {
      if (loop.innermost()) reduce(loop);
    }
    for (BlockId block = 1; block < function_.blocks.size(); ++block) {
      const int loop = nest_.forest.loop_of(block);
      if (loop != kNoLoop && nest_.loops[loop].innermost()) continue;
      for (Value value : function_.blocks[block].instructions) {
        if (is_memory_access(function_[value].op)) rebuild(value);
      }
    }
    editor_.commit();
  }

 private:
  static constexpr uint32_t kNoStream = UINT32_MAX;

  // Addresses of one loop that differ by constants, and by terms that are no induction variables.
  struct Stream {
    Motion motion;
    Value base = kNoValue;
    Value index = kNoValue;
    int64_t scale = 1;
    int64_t bias = 0;  // what base + index * scale lacks of the terms of the start
  };
  // What is known of the addresses with one Footprint::base.
  struct Family {
    BlockId header = kNoBlock;  // of the loop that the next three are for
    uint32_t stream = kNoStream;
    int64_t start_constant = 0;
    bool has_rest = false;
    BlockId block = kNoBlock;  // where `address` was computed
    Value address = kNoValue;
  };

  Family& family_of(const Footprint& place) {
    if (place.base >= families_.size()) families_.resize(2 * place.base + 16);
    return families_[place.base];
  }

  void set_address(Value access, Value address, uint64_t offset) {
    constexpr uint64_t kLargestImmediate = 1 << 30;
    if (offset + kLargestImmediate > 2 * kLargestImmediate) {
      address = editor_.with_constant(access, Op::Add, address, static_cast<int64_t>(offset));
      offset = 0;
    }
    function_[access].operands[0] = address;
    function_[access].immediate = static_cast<int64_t>(offset);
  }

  void rebuild(Value access) {
    const Footprint place = aliases_.footprint(access);
    Family& family = family_of(place);
    if (family.block != function_[access].block) {
      family.block = function_[access].block;
      family.address = emit_terms(editor_, nest_.forest, access, kNoValue, aliases_.base(place.base));
    }
    set_address(access, family.address, place.offset);
  }

  void reduce(const SimpleLoop& loop) {
    const Inductions inductions(editor_, loop);
    streams_.clear();
    accesses_.clear();
    for (BlockId block : loop.blocks()) {
      for (Value value : function_.blocks[block].instructions) {
        if (!is_memory_access(function_[value].op)) continue;
        if (!loop.seldom_runs(block) && join_stream(loop, inductions, value)) {
          accesses_.push_back(value);
        } else {
          rebuild(value);
        }
      }
    }
    start_streams(loop, inductions);
    for (Value access : accesses_) follow_stream(inductions, access);
  }

  bool join_stream(const SimpleLoop& loop, const Inductions& inductions, Value access) {
    const Footprint place = aliases_.footprint(access);
    Family& family = family_of(place);
    if (family.header == loop.header) return family.stream != kNoStream;
    const Motion motion = inductions.motion_of(aliases_.base(place.base));
    family = {loop.header, kNoStream, motion.start.constant, !motion.rest.is_constant()};
    if ((motion.step.is_constant() && motion.step.constant == 0) || streams_.size() == kMostStreams)
      return false;
    const auto same = std::find_if(streams_.begin(), streams_.end(), [&](const Stream& stream) {
      return stream.motion.same_step(motion) && stream.motion.start.same_terms(motion.start);
    });
    family.stream = same - streams_.begin();
    if (same == streams_.end()) streams_.push_back({motion});
    return true;
  }

  bool use_counter(const Induction& counter, Stream& stream, Value before_loop) {
    const LinearForm& step = stream.motion.step;
    if (function_[counter.phi].type != kI64 || !step.is_constant() || !counter.step.is_constant())
      return false;
    for (const int64_t scale : {8, 4, 2, 1}) {
      if (step.constant % scale != 0 || step.constant / scale != counter.step.constant) continue;
      LinearForm base = stream.motion.start;
      base.constant = 0;
      base.add(counter.start, {-scale});
      if (!base.complete()) return false;
      stream.base = emit_terms(editor_, nest_.forest, before_loop, kNoValue, base);
      stream.index = counter.phi;
      stream.scale = scale;
      stream.bias = base.constant;
      return true;
    }
    return false;
  }

  Value new_induction(const SimpleLoop& loop, Value start, const LinearForm& step) {
    const Value before_loop = editor_.terminator(loop.preheader);
    const Value terms = emit_terms(editor_, nest_.forest, before_loop, kNoValue, step);
    const Value gain = editor_.with_constant(before_loop, Op::Add, terms, step.constant);
    const Value phi = editor_.add_phi(loop.header, kI64);
    close_phi(editor_, loop, phi, start, editor_.binary(editor_.terminator(loop.latch), Op::Add, phi, gain));
    return phi;
  }

  void start_streams(const SimpleLoop& loop, const Inductions& inductions) {
    const Value before_loop = editor_.terminator(loop.preheader);
    const bool indexed = editor_.target.indexed_addressing;
    for (Stream& stream : streams_) {
      for (const Induction& counter : inductions.all()) {
        if (indexed && use_counter(counter, stream, before_loop)) break;
      }
    }
    for (auto stream = streams_.begin(); stream != streams_.end(); ++stream) {
      if (stream->base != kNoValue) continue;
      stream->base = emit_terms(editor_, nest_.forest, before_loop, kNoValue, stream->motion.start);
      const auto partner = std::find_if(stream + 1, streams_.end(), [&](const Stream& other) {
        return other.base == kNoValue && other.motion.same_step(stream->motion);
      });
      if (indexed && partner != streams_.end()) {
        if (stream->index == kNoValue) {
          stream->index = new_induction(loop, editor_.leaves.constant(kI64, 0), stream->motion.step);
        }
        partner->index = stream->index;
      } else if (stream->index == kNoValue) {
        stream->base = new_induction(loop, stream->base, stream->motion.step);
      }
    }
  }

  void follow_stream(const Inductions& inductions, Value access) {
    const Footprint place = aliases_.footprint(access);
    Family& family = family_of(place);
    const Stream& stream = streams_[family.stream];
    if (family.block != function_[access].block) {
      family.block = function_[access].block;
      family.address = stream.base;
      if (family.has_rest) {
        const LinearForm rest = inductions.motion_of(aliases_.base(place.base)).rest;
        family.address = emit_terms(editor_, nest_.forest, access, family.address, rest);
      }
      if (stream.index != kNoValue) {
        const Value scaled = editor_.with_constant(access, Op::Mul, stream.index, stream.scale);
        family.address = editor_.binary(access, Op::Add, family.address, scaled);
      }
    }
    set_address(access, family.address,
                static_cast<uint64_t>(place.offset) + family.start_constant + stream.bias);
  }

  Editor& editor_;
  Function& function_;
  const LoopNest& nest_;
  Aliases aliases_;
  std::vector<Family> families_;
  std::vector<Stream> streams_;
  std::vector<Value> accesses_;
};

}  // namespace

void choose_addresses(Editor& editor, const LoopNest& nest) { AddressChooser(editor, nest).run(); }

}  // namespace fortvec::ir
