// Statements as lines, with the unit's comments among them.
#pragma once

#include <optional>

#include "frontend/print/expressions.hpp"
#include "frontend/print/lines.hpp"

namespace fortvec::frontend {

class StatementPrinter {
 public:
  // A Label is printed only if it is among the `labels_printed` of `expressions`, so print twice and keep the
  // second. Without a unit there are no comments and no ENTRYs.
  StatementPrinter(ExpressionPrinter& expressions, Lines& lines, const Unit* unit)
      : expressions_(expressions), lines_(lines), unit_(unit) {}

  // `following` are the labels that stand straight after the block.
  void print(const Block& block, const std::vector<LabelId>& following = {});
  // Prints the comments not yet printed, up to that line.
  void comments_until(Location location);
  // `name(dummies) result(variable)`
  std::string signature(const Entry& entry);

 private:
  void print(const Stmt& stmt, const std::vector<LabelId>& following);
  void print_inside(const Block& block);
  void print_loop(const std::string& heading, const Block& body, const std::vector<LabelId>& following);
  void print_if(const If& branch);
  void print_where(const Where& where);
  void print_label(LabelId id);
  void print_masked(const std::string& heading, const Block& body, std::string_view end);
  std::optional<std::string> lone_action(const Block& block);
  std::optional<std::string> action(const Stmt& stmt);
  std::optional<std::string> jump(const Stmt& stmt);
  std::string input_output(const Io& io);
  std::string forall_heading(const Forall& forall);
  std::string identification(const Identify& identify);
  std::string allocation(const Allocate& allocate);
  std::string label_list(const std::vector<LabelId>& labels);

  ExpressionPrinter& expressions_;
  Lines& lines_;
  const Unit* unit_;
  size_t next_comment_ = 0;
  // Where EXIT and CYCLE go from here.
  std::vector<LabelId> exits_;
  std::vector<LabelId> cycles_;
};

}  // namespace fortvec::frontend
