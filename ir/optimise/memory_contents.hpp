#pragma once

#include "ir/dominators.hpp"
#include "ir/optimise/aliases.hpp"

namespace fortvec::ir {

// What memory is known to hold, during a walk down the dominator tree.
//
// The writes on the way to the present point form a chain, in which a join stands for all that may be written
// between its dominator and itself. An earlier access still holds if no link since then may touch it.
class MemoryContents {
 public:
  static bool tracks(Op op) {
    return op == Op::Load || op == Op::Store || op == Op::LoadStrided || op == Op::StoreStrided ||
           op == Op::Gather;
  }

  MemoryContents(Editor& editor, const Dominators& dominators);

  void enter(BlockId block);
  // An earlier access of the same place, which nothing has written since; else kNoValue. For a load, it may
  // have more active lanes.
  Value find(Value access);
  // To be told of each load, store and call that stays.
  void record(Value value);

 private:
  struct Link {
    Value writer;  // kNoValue for a join
    BlockId join;
    uint32_t previous;
  };
  struct Sighting {
    Value access;
    uint32_t link;  // the end of the chain just after it
  };

  void summarise_joins();
  bool covers(Value earlier, Value access);
  size_t bucket_of(Value access);
  bool untouched_since(Value access, uint32_t link);

  const Editor& editor_;
  const Function& function_;
  const Dominators& dominators_;
  Aliases aliases_;
  std::vector<ObjectSet> written_before_;  // by block: since its immediate dominator
  std::vector<Link> chain_{1};
  std::vector<uint32_t> last_link_;  // by block
  Multimap<Sighting> sightings_;
  BlockId block_ = 0;
};

}  // namespace fortvec::ir
