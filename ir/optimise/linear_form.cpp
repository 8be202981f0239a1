#include "ir/optimise/linear_form.hpp"

#include <algorithm>
#include <optional>

namespace fortvec::ir {
namespace {

int64_t wrapping_sum(uint64_t a, uint64_t b) { return static_cast<int64_t>(a + b); }
int64_t wrapping_product(uint64_t a, uint64_t b) { return static_cast<int64_t>(a * b); }

Term scaled(Term term, int64_t factor) {
  term.factor = wrapping_product(term.factor, factor);
  return term;
}

class Decomposer {
 public:
  Decomposer(Editor& editor, LinearForm& form) : editor_(editor), function_(editor.function), form_(form) {}

  // `times` always has room for one more atom.
  void add(Value value, const Term& times) {
    const Instruction& instruction = function_[value];
    if (instruction.op == Op::Constant) return form_.add(scaled(times, instruction.immediate));
    if (instruction.op == Op::StaticAddress && instruction.immediate != 0) {
      form_.add(scaled(times, instruction.immediate));
      value = editor_.leaves.get(Op::StaticAddress, kI64, 0);
    } else if (steps_left_ > 0 && (instruction.type == kI64 || cannot_wrap(value)) && split(value, times)) {
      return;
    }
    Term term = times;
    term.multiply_by(value);
    form_.add(term);
  }

 private:
  // An induction variable, or one with a constant added.
  bool counts(Value value) const {
    if (function_[value].op == Op::Add && editor_.is_constant(editor_.operand(value, 1))) {
      value = editor_.operand(value, 0);
    }
    return function_[value].op == Op::Phi;
  }
  bool is_do_index(Value value) const {
    return function_[value].op == Op::Convert && function_[editor_.operand(value, 0)].type == kI64 &&
           counts(editor_.operand(value, 0));
  }

  // Sums such as hash functions make, which wrap on purpose, are left whole.
  bool cannot_wrap(Value value) const {
    const Op op = function_[value].op;
    if (op != Op::Add && op != Op::Sub) return is_do_index(value);
    const Value left = editor_.operand(value, 0);
    const Value right = editor_.operand(value, 1);
    constexpr int64_t kSmall = 1 << 24;
    for (Value side : {left, right}) {
      if (editor_.is_constant(side)) return std::abs(function_[side].immediate) < kSmall;
    }
    return is_do_index(left) || is_do_index(right);
  }

  bool split(Value value, const Term& times) {
    const Op op = function_[value].op;
    switch (op) {
      case Op::Add:
      case Op::Sub:
        --steps_left_;
        add(editor_.operand(value, 0), times);
        add(editor_.operand(value, 1), op == Op::Add ? times : scaled(times, -1));
        return true;
      case Op::Neg: return descend(editor_.operand(value, 0), scaled(times, -1));
      case Op::Convert:
        return function_[editor_.operand(value, 0)].type.is_integer() &&
               descend(editor_.operand(value, 0), times);
      case Op::Shl:
      case Op::Mul: return split_product(value, times);
      default: return false;
    }
  }

  bool descend(Value value, const Term& times) {
    --steps_left_;
    add(value, times);
    return true;
  }

  // The multiplier, if the value is something times a constant.
  std::optional<int64_t> constant_factor(Value value) const {
    const Op op = function_[value].op;
    if ((op != Op::Mul && op != Op::Shl) || !editor_.is_constant(editor_.operand(value, 1)))
      return std::nullopt;
    const int64_t constant = function_[editor_.operand(value, 1)].immediate;
    return op == Op::Mul ? constant : static_cast<int64_t>(uint64_t{1} << (constant & 63));
  }

  // Of subscript times stride, only the subscript is opened up. The stride is the one known earlier.
  bool split_product(Value value, const Term& times) {
    Value subscript = editor_.operand(value, 0);
    if (const std::optional<int64_t> factor = constant_factor(value)) {
      return descend(subscript, scaled(times, *factor));
    }
    if (function_[value].op == Op::Shl || times.atoms[1] != kNoValue) return false;
    Value stride = editor_.operand(value, 1);
    if (function_[stride].block > function_[subscript].block) std::swap(stride, subscript);
    Term product = times;
    if (const std::optional<int64_t> factor = constant_factor(stride)) {
      product = scaled(product, *factor);
      stride = editor_.operand(stride, 0);
    }
    if (function_[stride].op == Op::Convert && function_[editor_.operand(stride, 0)].type == kI32) {
      stride = editor_.operand(stride, 0);
    }
    product.multiply_by(stride);
    return descend(subscript, product);
  }

  Editor& editor_;
  const Function& function_;
  LinearForm& form_;
  int steps_left_ = 48;
};

}  // namespace

bool Term::multiply_by(Value atom) {
  if (atoms.back() != kNoValue) return false;
  for (Value& place : atoms) {
    if (atom > place) std::swap(atom, place);
  }
  return true;
}

bool Term::multiply_by(const Term& other) {
  Term product = scaled(*this, other.factor);
  for (Value atom : other.atoms) {
    if (atom != kNoValue && !product.multiply_by(atom)) return false;
  }
  *this = product;
  return true;
}

Term Term::without(Value atom) const {
  Term rest = *this;
  const auto place = std::find(rest.atoms.begin(), rest.atoms.end(), atom);
  std::copy(place + 1, rest.atoms.end(), place);
  rest.atoms.back() = kNoValue;
  return rest;
}

LinearForm LinearForm::of(Editor& editor, Value value) {
  LinearForm form;
  Decomposer(editor, form).add(value, {});
  if (!form.complete()) {
    form = {};
    form.add({.atoms = {value}});
  }
  return form;
}

bool LinearForm::same_terms(const LinearForm& other) const {
  return count_ == other.count_ && std::equal(terms_.begin(), terms_.begin() + count_, other.terms_.begin());
}

void LinearForm::add(const Term& term) {
  if (term.atoms[0] == kNoValue || term.factor == 0) {
    constant = wrapping_sum(constant, term.factor);
    return;
  }
  Term* const end = terms_.data() + count_;
  Term* const place =
      std::find_if(terms_.data(), end, [&](const Term& other) { return other.atoms >= term.atoms; });
  if (place != end && place->atoms == term.atoms) {
    place->factor = wrapping_sum(place->factor, term.factor);
    if (place->factor != 0) return;
    std::copy(place + 1, end, place);
    --count_;
  } else if (count_ == terms_.size()) {
    complete_ = false;
  } else {
    std::copy_backward(place, end, end + 1);
    *place = term;
    ++count_;
  }
}

void LinearForm::add(const LinearForm& other, const Term& times) {
  complete_ &= other.complete_;
  add(scaled(times, other.constant));
  for (Term term : other.terms()) {
    complete_ &= term.multiply_by(times);
    add(term);
  }
}

}  // namespace fortvec::ir
