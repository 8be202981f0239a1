#include "ir/optimise/carry_values.hpp"

#include <algorithm>
#include <optional>

#include "ir/optimise/aliases.hpp"
#include "ir/optimise/inductions.hpp"

namespace fortvec::ir {
namespace {

constexpr size_t kMostOperations = 96;
constexpr int kLongestLag = 4;

class LoopCarrier {
 public:
  LoopCarrier(Editor& editor, Aliases& aliases, const LoopNest& nest, const SimpleLoop& loop,
              const std::vector<Value>& operations)
      : editor_(editor), function_(editor.function), aliases_(aliases), nest_(nest), loop_(loop) {
    const Inductions inductions(editor, loop);
    streams_.reserve(operations.size());
    for (Value operation : operations) {
      streams_.push_back(
          {operation, inductions.motion_of(aliases.address(operation)), aliases.footprint(operation).bytes});
    }
  }

  void run() {
    // Replaced only at the end, so that each can still be examined.
    std::vector<std::pair<Value, Value>> replacements;
    for (const Stream& load : streams_) {
      if (function_[load.access].op != Op::Load || !is_regular(load)) continue;
      if (const Value carried = carry_to(load)) replacements.emplace_back(load.access, carried);
    }
    for (const auto& [load, carried] : replacements) editor_.replace(load, carried);
  }

 private:
  struct Stream {
    Value access;
    Motion motion;
    int64_t bytes;
    std::array<Value, kLongestLag> earlier{};  // its values of one, two... iterations ago
  };

  bool is_store(const Stream& stream) const { return has_trait(function_[stream.access].op, kWrites); }

  bool is_regular(const Stream& stream) const {
    const Instruction& instruction = function_[stream.access];
    const LinearForm& step = stream.motion.step;
    return stream.motion.rest.is_constant() && !(step.is_constant() && step.constant == 0) &&
           loop_.always_runs(instruction.block) && mask_of(editor_, stream.access) == kNoValue &&
           !editor_.obeys_length(instruction);
  }

  // From the load's address to where the other stream was `lag` iterations before, if that is constant.
  static std::optional<int64_t> distance(const Stream& load, const Stream& other, int lag) {
    const Motion& motion = other.motion;
    if (!motion.rest.is_constant() || !motion.same_step(load.motion)) return std::nullopt;
    if (motion.step.is_constant() && !motion.start.same_terms(load.motion.start)) return std::nullopt;
    LinearForm difference = motion.start;
    difference.add(load.motion.start, {-1});
    difference.add(motion.step, {-lag});
    return difference.is_constant() ? std::optional(difference.constant) : std::nullopt;
  }

  bool is_overwritten(const Stream& load, const Stream& source, int lag) const {
    for (const Stream& store : streams_) {
      if (!is_store(store) || !aliases_.objects_may_meet(load.access, store.access)) continue;
      const int nearest = &store < &load ? 0 : 1;
      const int furthest = &store > &source ? lag : lag - 1;
      for (int ago = nearest; ago <= furthest; ++ago) {
        const std::optional<int64_t> gap = distance(load, store, ago);
        if (!gap || store.bytes == 0 || (*gap < load.bytes && *gap > -store.bytes)) return true;
      }
    }
    return false;
  }

  Value carry_to(const Stream& load) {
    for (int lag = 1; lag <= kLongestLag; ++lag) {
      for (Stream& source : streams_) {
        const bool worthwhile = is_store(source) || (!editor_.target.indexed_addressing && lag == 1);
        if (!worthwhile || !aliases_.objects_may_meet(load.access, source.access) ||
            !aliases_.same_shape(load.access, source.access) || distance(load, source, lag) != 0) {
          continue;
        }
        // Further back, a vector comes from memory soon enough, and its copies would crowd the registers.
        if (lag > 1 && function_[load.access].type.is_vector() &&
            carried_ + lag > editor_.target.vector_registers / 4)
          return kNoValue;
        if (is_regular(source) && !is_overwritten(load, source, lag))
          return earlier(source, lag, load.access);
      }
    }
    return kNoValue;
  }

  // What lies between the first addresses of the source and of the load is in the same array, so can be read.
  Value earlier(Stream& source, int lag, Value load) {
    if (lag == 0) return is_store(source) ? editor_.operand(source.access, 1) : source.access;
    if (source.earlier[lag - 1] != kNoValue) return source.earlier[lag - 1];
    LinearForm address = source.motion.start;
    address.add(source.motion.step, {-lag});
    const Value end = editor_.terminator(loop_.preheader);
    Instruction first = function_[load];
    first.operands = {emit_terms(editor_, nest_.forest, end, kNoValue, address)};
    first.immediate = address.constant;
    first.access.always_valid = false;
    const Value phi = editor_.add_phi(loop_.header, first.type);
    ++carried_;
    const Value on_entry = editor_.insert(end, std::move(first));
    close_phi(editor_, loop_, phi, on_entry, earlier(source, lag - 1, load));
    return source.earlier[lag - 1] = phi;
  }

  Editor& editor_;
  Function& function_;
  Aliases& aliases_;
  const LoopNest& nest_;
  const SimpleLoop& loop_;
  std::vector<Stream> streams_;  // in the order of the loop's body
  int carried_ = 0;              // registers
};

// A quick test: some object is loaded at one address and touched at another.
bool has_neighbours(const Editor& editor, const std::vector<Value>& operations) {
  const Function& function = editor.function;
  for (Value load : operations) {
    const Instruction& one = function[load];
    if (one.op != Op::Load) continue;
    for (Value source : operations) {
      const Instruction& other = function[source];
      if (other.access.object == one.access.object &&
          (other.op == Op::Store || !editor.target.indexed_addressing) &&
          (other.operands[0] != one.operands[0] || other.immediate != one.immediate)) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

void carry_values(Editor& editor, const LoopNest& nest) {
  std::optional<Aliases> aliases;
  for (const SimpleLoop& loop : nest.loops) {
    if (!loop.innermost() || loop.cold || loop.calls) continue;
    const std::vector<Value> operations = loop.memory_operations();
    if (operations.size() > kMostOperations || !has_neighbours(editor, operations)) continue;
    if (!aliases) aliases.emplace(editor);
    LoopCarrier(editor, *aliases, nest, loop, operations).run();
  }
  editor.commit();
}

}  // namespace fortvec::ir
