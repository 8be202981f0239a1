#pragma once

#include <bitset>
#include <vector>

#include "ir/optimise/linear_form.hpp"
#include "ir/optimise/multimap.hpp"

namespace fortvec::ir {

// Objects beyond the last bit share bits, which errs on the safe side.
using ObjectSet = std::bitset<256>;

// The bytes that a load or store covers.
struct Footprint {
  uint32_t base = 0;  // the same for addresses that differ by a constant
  int64_t offset = 0;
  int64_t bytes = 0;   // 0 if they are not consecutive
  int64_t stride = 0;  // of a strided access, if it is a positive constant
};

// The type that a load gives or a store takes.
Type moved_type(const Function& function, Value access);
// kNoValue if it has none.
Value mask_of(const Editor& editor, Value access);

// Which memory operations may meet. Addresses are compared as if both were computed from the same values,
// so across the iterations of a loop one of the two must be invariant.
class Aliases {
 public:
  explicit Aliases(Editor& editor);

  Footprint footprint(Value access);
  // With no constant. Valid until the next footprint.
  const LinearForm& base(uint32_t id) const { return bases_[id]; }
  // The whole address, with the immediate.
  LinearForm address(Value access);

  // Each takes a load or store first, and then another or a call.
  bool objects_may_meet(Value access, Value other) const;
  bool may_meet(Value access, Value other);
  // Whether two plain Loads or Stores move the same lanes of the same type. It leaves the address aside.
  bool same_shape(Value a, Value b) const;
  bool same_place(Value a, Value b);

  // Adds the objects whose loads a store or a call may affect.
  void add_written(Value writer, ObjectSet& objects) const;
  bool is_among(Value access, const ObjectSet& objects) const;

 private:
  int64_t reach(Value access, const Footprint& place) const;
  uint32_t intern(const LinearForm& form);

  Editor& editor_;
  const Function& function_;
  std::vector<uint32_t> place_of_;  // by address: from 1, into places_
  std::vector<Footprint> places_;
  std::vector<LinearForm> bases_;
  Multimap<uint32_t> bases_by_hash_;
  std::vector<ObjectSet> overlapping_;  // by object, itself included
  ObjectSet written_by_calls_;
};

}  // namespace fortvec::ir
