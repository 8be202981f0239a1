#include "frontend/print/statements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/limits.hpp"

namespace fortvec::frontend {
namespace {

template <class Iterator>
std::vector<LabelId> leading_labels(Iterator first, const Iterator& last) {
  std::vector<LabelId> labels;
  for (; first != last && first->template is<Label>(); ++first)
    labels.push_back(first->template as<Label>()->id);
  return labels;
}

bool holds(const std::vector<LabelId>& labels, LabelId label) {
  return std::find(labels.begin(), labels.end(), label) != labels.end();
}

template <class Node>
const Node* only(const Block& block) {
  return block.size() == 1 ? block.front().as<Node>() : nullptr;
}

}  // namespace

void StatementPrinter::comments_until(Location location) {
  for (; unit_ != nullptr && next_comment_ < unit_->comments.size(); ++next_comment_) {
    const Comment& comment = unit_->comments[next_comment_];
    if (comment.location.file != location.file || comment.location.line > location.line) return;
    lines_.comment(comment.text);
  }
}

std::string StatementPrinter::signature(const Entry& entry) {
  std::string dummies;
  for (const Symbol* dummy : entry.dummies)
    append_item(dummies, dummy != nullptr ? expressions_.name(*dummy) : "*");
  if (entry.result == nullptr)
    return dummies.empty() ? entry.name : fmt::format("{}({})", entry.name, dummies);
  const std::string& result = expressions_.name(*entry.result);
  return fmt::format("{}({}){}", entry.name, dummies, result == entry.name ? "" : " result(" + result + ')');
}

void StatementPrinter::print(const Block& block, const std::vector<LabelId>& following) {
  for (auto stmt = block.begin(); stmt != block.end(); ++stmt) {
    comments_until(stmt->location);
    if (const auto* label = stmt->as<Label>()) {
      print_label(label->id);
    } else if (const std::optional<std::string> text = action(*stmt)) {
      lines_.statement(*text);
    } else {
      std::vector<LabelId> next = leading_labels(stmt + 1, block.end());
      if (std::ssize(next) == block.end() - stmt - 1)
        next.insert(next.end(), following.begin(), following.end());
      print(*stmt, next);
    }
  }
}

void StatementPrinter::print(const Stmt& stmt, const std::vector<LabelId>& following) {
  if (const auto* branch = stmt.as<If>()) return print_if(*branch);
  if (const auto* nest = stmt.as<Nest>()) return print(nest->translated, following);
  if (const auto* recurrence = stmt.as<Recurrence>()) return print(recurrence->body);
  if (const auto* where = stmt.as<Where>()) return print_where(*where);
  if (const auto* forall = stmt.as<Forall>())
    return print_masked(forall_heading(*forall), forall->body, "end forall");
  if (const auto* loop = stmt.as<While>()) {
    const bool is_endless = logical_value(loop->condition).value_or(false);
    return print_loop(is_endless ? "do" : fmt::format("do while ({})", expressions_.text(loop->condition)),
                      loop->body, following);
  }
  const Do& loop = *stmt.as<Do>();
  if (loop.directive != LoopDirective::None)
    lines_.comment(loop.directive == LoopDirective::NoVector ? "dir$ novector" : "dir$ ivdep");
  print_loop(fmt::format("do {} = {}", expressions_.name(*loop.index),
                         expressions_.loop_bounds(loop.first, loop.last, loop.step)),
             loop.body, following);
}

void StatementPrinter::print_inside(const Block& block) {
  lines_.indent();
  print(block);
  lines_.outdent();
}

void StatementPrinter::print_loop(const std::string& heading, const Block& body,
                                  const std::vector<LabelId>& following) {
  std::vector<LabelId> outer_exits = std::exchange(exits_, following);
  std::vector<LabelId> outer_cycles = std::exchange(cycles_, leading_labels(body.rbegin(), body.rend()));
  lines_.statement(heading);
  print_inside(body);
  lines_.statement("end do");
  exits_ = std::move(outer_exits);
  cycles_ = std::move(outer_cycles);
}

void StatementPrinter::print_if(const If& branch) {
  const std::string test = fmt::format("if ({}) ", expressions_.text(branch.condition));
  if (const auto text = branch.else_block.empty() ? lone_action(branch.then_block) : std::nullopt)
    return lines_.statement(test + *text);
  lines_.statement(test + "then");
  print_inside(branch.then_block);
  const Block* rest = &branch.else_block;
  for (; const If* next = only<If>(*rest); rest = &next->else_block) {
    comments_until(rest->front().location);
    lines_.statement(fmt::format("else if ({}) then", expressions_.text(next->condition)));
    print_inside(next->then_block);
  }
  if (!rest->empty()) lines_.statement("else");
  print_inside(*rest);
  lines_.statement("end if");
}

void StatementPrinter::print_masked(const std::string& heading, const Block& body, std::string_view end) {
  if (only<Assign>(body) != nullptr) return lines_.statement(heading + ' ' + *lone_action(body));
  lines_.statement(heading);
  print_inside(body);
  lines_.statement(end);
}

void StatementPrinter::print_where(const Where& where) {
  const std::string heading = fmt::format("where ({})", expressions_.text(where.mask));
  if (where.else_block.empty()) return print_masked(heading, where.then_block, "end where");
  lines_.statement(heading);
  print_inside(where.then_block);
  const Block* rest = &where.else_block;
  for (; const Where* next = only<Where>(*rest); rest = &next->else_block) {
    lines_.statement(fmt::format("elsewhere ({})", expressions_.text(next->mask)));
    print_inside(next->then_block);
  }
  if (!rest->empty()) lines_.statement("elsewhere");
  print_inside(*rest);
  lines_.statement("end where");
}

void StatementPrinter::print_label(LabelId id) {
  if (expressions_.labels_printed.contains(id)) lines_.statement(expressions_.label(id) + " continue");
  if (unit_ == nullptr || id <= limits::kLargestLabel) return;
  for (const Entry& entry : unit_->entries) {
    if (entry.label == id) lines_.statement("entry " + signature(entry));
  }
}

std::optional<std::string> StatementPrinter::lone_action(const Block& block) {
  return block.size() == 1 ? action(block.front()) : std::nullopt;
}

// The text of a statement that takes one line and may follow a logical IF.
std::optional<std::string> StatementPrinter::action(const Stmt& stmt) {
  const auto with_value = [&](std::string_view word, const ExprRef& value) {
    return value ? fmt::format("{} {}", word, expressions_.text(value)) : std::string(word);
  };
  if (const auto* assign = stmt.as<Assign>()) {
    const std::string target = expressions_.text(assign->target);
    const std::string value = expressions_.assigned(assign->value);
    return assign->value->op == Op::Label ? fmt::format("assign {} to {}", value, target)
                                          : fmt::format("{} = {}", target, value);
  }
  if (const auto* call = stmt.as<Call>())
    return "call " + expressions_.call(*call->callee, call->arguments, false);
  if (const auto* leave = stmt.as<Return>()) return with_value("return", leave->alternate);
  if (const auto* stop = stmt.as<Stop>()) {
    constexpr std::string_view kWords[] = {"stop", "error stop", "pause", "error stop"};  // by Stop::Kind
    return with_value(kWords[static_cast<int>(stop->kind)], stop->code);
  }
  if (const auto* io = stmt.as<Io>()) return input_output(*io);
  if (const auto* allocate = stmt.as<Allocate>()) return allocation(*allocate);
  if (const auto* release = stmt.as<Deallocate>())
    return fmt::format("deallocate ({})", expressions_.name(*release->array));
  if (const auto* identify = stmt.as<Identify>()) return identification(*identify);
  return jump(stmt);
}

std::optional<std::string> StatementPrinter::jump(const Stmt& stmt) {
  if (const auto* plain = stmt.as<GoTo>()) {
    if (holds(cycles_, plain->target)) return "cycle";
    if (holds(exits_, plain->target)) return "exit";
    return "go to " + expressions_.label(plain->target);
  }
  if (const auto* computed = stmt.as<ComputedGoTo>()) {
    return fmt::format("go to ({}), {}", label_list(computed->targets),
                       expressions_.text(computed->selector));
  }
  if (const auto* assigned = stmt.as<AssignedGoTo>()) {
    const std::string start = "go to " + expressions_.text(assigned->variable);
    return assigned->targets.empty() ? start : fmt::format("{}, ({})", start, label_list(assigned->targets));
  }
  if (const auto* sign = stmt.as<ArithmeticIf>()) {
    return fmt::format("if ({}) {}", expressions_.text(sign->value),
                       label_list({sign->negative, sign->zero, sign->positive}));
  }
  return {};
}

std::string StatementPrinter::label_list(const std::vector<LabelId>& labels) {
  std::string list;
  for (const LabelId label : labels) append_item(list, expressions_.label(label));
  return list;
}

std::string StatementPrinter::input_output(const Io& io) {
  constexpr std::string_view kVerbs[] = {"read",   "write",     "open",    "close", "inquire",
                                         "rewind", "backspace", "endfile", "flush"};
  std::string controls = io.unit ? expressions_.text(io.unit) : io.verb <= Io::Verb::Write ? "*" : "";
  if (io.list_directed) append_item(controls, "*");
  if (io.format) append_item(controls, expressions_.text(io.format));
  if (io.namelist != nullptr) append_item(controls, "nml=" + expressions_.name(*io.namelist));
  for (const IoSpecifier& each : io.specifiers)
    append_item(controls, each.keyword + '=' + expressions_.text(each.value));
  if (io.on_error != 0) append_item(controls, "err=" + expressions_.label(io.on_error));
  if (io.on_end != 0) append_item(controls, "end=" + expressions_.label(io.on_end));
  return fmt::format("{} ({}){}{}", kVerbs[static_cast<int>(io.verb)], controls, io.items.empty() ? "" : " ",
                     expressions_.list(io.items));
}

std::string StatementPrinter::forall_heading(const Forall& forall) {
  std::string header;
  for (const IndexRange& range : forall.ranges) {
    append_item(header, expressions_.name(*range.index) + " = " +
                            expressions_.triplet(range.first, range.last, range.step));
  }
  if (forall.mask) append_item(header, expressions_.text(forall.mask));
  return fmt::format("forall ({})", header);
}

std::string StatementPrinter::identification(const Identify& identify) {
  std::string ranges;
  std::string indices;
  for (const IndexRange& range : identify.ranges) {
    append_item(ranges, expressions_.triplet(range.first, range.last, range.step));
    append_item(indices, expressions_.name(*range.index));
  }
  return fmt::format("identify /{}/ {}({}) = {}", ranges, expressions_.name(*identify.alias), indices,
                     expressions_.text(identify.element));
}

std::string StatementPrinter::allocation(const Allocate& allocate) {
  std::string bounds;
  for (size_t i = 0; i < allocate.bounds.size(); i += 2)
    append_item(bounds, expressions_.bounds({allocate.bounds[i], allocate.bounds[i + 1]}));
  return fmt::format("allocate ({}({}))", expressions_.name(*allocate.array), bounds);
}

}  // namespace fortvec::frontend
