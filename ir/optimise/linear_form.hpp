#pragma once

#include <array>
#include <span>

#include "ir/optimise/editor.hpp"

namespace fortvec::ir {

// A constant times a product of integer values, each taken with its sign as an I64.
struct Term {
  int64_t factor = 1;
  std::array<Value, 3> atoms{};  // descending, then kNoValue

  // False, with nothing changed, if there is no room.
  bool multiply_by(Value atom);
  bool multiply_by(const Term& other);
  Term without(Value atom) const;
  bool operator==(const Term&) const = default;
};

// An address as a sum, so that two of them can be compared and the sum can be regrouped.
class LinearForm {
 public:
  // Takes an address or a subscript apart. Since a subscript lies within its array, its I32 arithmetic is
  // taken not to have wrapped; so this must not be used to rewrite other values.
  static LinearForm of(Editor& editor, Value value);

  static constexpr size_t kMostTerms = 8;

  int64_t constant = 0;

  std::span<const Term> terms() const { return {terms_.data(), count_}; }
  // False if a term found no room. The form is then useless.
  bool complete() const { return complete_; }
  bool is_constant() const { return complete_ && count_ == 0; }
  bool same_terms(const LinearForm& other) const;

  void add(const Term& term);
  void add(const LinearForm& other, const Term& times);

 private:
  std::array<Term, kMostTerms> terms_;  // in order of their atoms
  uint8_t count_ = 0;
  bool complete_ = true;
};

}  // namespace fortvec::ir
