// Builds the nested blocks of a unit from its statements, one at a time.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "frontend/syntax/scope.hpp"

namespace fortvec::frontend {

enum class Construct : uint8_t { Do, If, Select, Where, Forall };

// A construct whose end has not been met. Its statement is already in the enclosing block, which stays
// untouched until then, so the pointers hold.
struct OpenConstruct {
  Construct kind = Construct::Do;
  Location location;
  std::string name;
  Block* block = nullptr;      // receives the statements now
  Block* otherwise = nullptr;  // where an ELSE or the next CASE would go; null after the last
  int branches = 1;
  LabelId terminal = 0;  // DO 10
  LabelId exit = 0;
  LabelId cycle = 0;
  Name* counter = nullptr;
  size_t outer_locals = 0;
  ExprRef selector;                     // the CASE expression, or the WHERE mask
  std::unique_ptr<Block> default_case;  // moved to the end of the chain at END SELECT
};

class Body {
 public:
  explicit Body(Scope& scope) : scope_(scope) {}

  Block& block();
  // Adds a statement to the current block.
  template <class Node>
  Node& add(Location location, Node node) {
    return *block().emplace_back(Stmt{location, std::move(node)}).template as<Node>();
  }

  // Opens a construct, which takes the name that stood before the statement.
  OpenConstruct& open(Construct kind, Location location, Block* inside, Block* otherwise = nullptr);
  // The innermost construct, which must be of that kind for the statement `what` to stand here.
  OpenConstruct& innermost(Construct kind, Location location, std::string_view what);
  // Starts an ELSE IF, a CASE or a masked ELSEWHERE.
  void add_branch(OpenConstruct& construct, Location location, Block& inside, Block& otherwise);
  void close(Location location);
  // Ends the labelled DOs that the statement just parsed ends.
  void close_loops_at(LabelId label, Location location, bool is_continue);
  // Reports and closes all that is still open.
  void close_all(Location end);

  // The construct of that name, or with no name the innermost DO.
  OpenConstruct& enclosing(std::string_view name, Location location);
  const OpenConstruct* top() const { return open_.empty() ? nullptr : &open_.back(); }

  std::string construct_name;  // of the statement being parsed, until a construct takes it

 private:
  Scope& scope_;
  std::vector<OpenConstruct> open_;
  int branches_ = 0;
};

}  // namespace fortvec::frontend
