#include "frontend/syntax/unit_parser.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/limits.hpp"
#include "frontend/syntax/calls.hpp"
#include "frontend/syntax/data.hpp"
#include "frontend/syntax/declarations.hpp"
#include "frontend/syntax/headings.hpp"
#include "frontend/syntax/io_statements.hpp"
#include "frontend/syntax/labels.hpp"
#include "frontend/syntax/layout.hpp"
#include "frontend/syntax/statements.hpp"

namespace fortvec::frontend {
namespace {

struct RefusedStatement {
  std::string_view keyword;
  std::string_view features;
};

constexpr RefusedStatement kRefused[] = {
    {"module", "modules"},
    {"submodule", "modules"},
    {"use", "modules"},
    {"contains", "internal and module procedures (CONTAINS)"},
    {"type", "derived types"},
    {"class", "derived types"},
    {"structure", "derived types (STRUCTURE)"},
    {"record", "derived types (RECORD)"},
    {"pointer", "pointers"},
    {"nullify", "pointers"},
    {"procedure", "PROCEDURE statements"},
    {"associate", "ASSOCIATE constructs"},
    {"block", "BLOCK constructs"},
    {"enum", "enumerations"},
    {"encode", "ENCODE and DECODE"},
    {"decode", "ENCODE and DECODE"},
    {"buffer", "BUFFER IN and BUFFER OUT"},
};

struct SpecificationRule {
  std::string_view keyword;
  void (*parse)(Scope&, Cursor&);
  bool may_come_late = false;  // among the executable statements
};

constexpr SpecificationRule kSpecifications[] = {
    {"parameter", parse_parameter},     {"implicit", parse_implicit}, {"common", parse_common},
    {"equivalence", parse_equivalence}, {"data", parse_data, true},   {"namelist", parse_namelist, true},
};

// PARAMETER N = 5 is told from an assignment to PARAMETERN only by its blank.
bool sees_bare_parameter(Cursor cursor) {
  constexpr std::string_view kWord = "parameter";
  if (!cursor.sees(kWord) || !is_letter(cursor.peek(kWord.size()))) return false;
  cursor.skip(kWord.size() - 1);
  const Location word_end = cursor.location();
  cursor.skip();
  const Location name = cursor.location();
  return name.line != word_end.line || name.column > word_end.column + 1;
}

// A run of statements, with one of look-ahead.
class StatementStream {
 public:
  // `read` fills in the next statement, or returns false.
  StatementStream(std::function<bool(SourceStatement&)> read, ProgramContext& context)
      : read_(std::move(read)), context_(context) {}

  // Null at the end.
  const SourceStatement* peek() {
    if (context_.abandoned || context_.diagnostics.hopeless()) return nullptr;
    if (!ready_) ready_ = read_(current_);
    return ready_ ? &current_ : nullptr;
  }
  void advance() { ready_ = false; }

 private:
  std::function<bool(SourceStatement&)> read_;
  ProgramContext& context_;
  SourceStatement current_;
  bool ready_ = false;
};

class UnitParser {
 public:
  UnitParser(StatementStream& stream, ProgramContext& context, int interface_depth)
      : stream_(stream), context_(context), scope_(context, *unit_), body_(scope_) {
    scope_.interface_depth = interface_depth;
  }

  // Needs a statement to be waiting.
  std::unique_ptr<Unit> run() {
    unit_->end = stream_.peek()->places.front();
    unit_->entries.push_back({"main", unit_->end});
    bool ended = false;
    take_heading();
    while (!ended && stream_.peek() != nullptr) {
      const SourceStatement& statement = *stream_.peek();
      unit_->end = statement.places.front();
      ended = take(statement);
    }
    if (!ended) context_.report(unit_->end, "the file ends with no END statement");
    finish();
    return std::move(unit_);
  }

 private:
  // A copy that lasts as long as the unit is being parsed, for what is parsed later.
  Cursor kept(const SourceStatement& statement) { return Cursor(kept_.emplace_back(statement)); }

  void take_heading() {
    const Cursor cursor = kept(*stream_.peek());
    bool taken = true;
    context_.attempt([&] { taken = !is_assignment(cursor) && parse_heading(scope_, cursor); });
    if (!taken) return;
    declarations_.push_back(&cursor.statement());
    stream_.advance();
  }

  // Returns whether the unit has ended.
  bool take(const SourceStatement& statement) {
    Cursor cursor(statement);
    const StatementRule* rule = nullptr;
    stream_.advance();
    if (!context_.attempt([&] { rule = classify(cursor); })) {
      define_label(statement, true);
      return false;
    }
    if (rule != nullptr && !(rule->keyword.empty() && defines_statement_function(cursor))) {
      take_executable(*rule, cursor);
    } else if (is_end(cursor)) {
      define_label(statement, true);
      context_.attempt([&] { check_end(cursor); });
      return true;
    } else {
      define_label(statement, false);
      const size_t locals = scope_.local_count();
      context_.attempt([&] {
        rule != nullptr ? parse_statement_function(scope_, cursor) : take_specification(kept(statement));
      });
      scope_.drop_locals(locals);
    }
    return false;
  }

  // Passes over a construct's name.
  const StatementRule* classify(Cursor& cursor) {
    const size_t length = cursor.name_length();
    body_.construct_name.clear();
    if (!executing_ && sees_bare_parameter(cursor)) return nullptr;
    if (length > 0 && cursor.peek(length) == ':' && cursor.peek(length + 1) != ':') {
      body_.construct_name = cursor.name();
      cursor.skip();
    }
    // The name after ELSE may itself begin with IF or WHERE.
    const OpenConstruct* around = body_.top();
    const bool is_named_else = around != nullptr && around->kind == Construct::If && cursor.sees("else") &&
                               cursor.rest().substr(4) == around->name;
    return find_statement_rule(is_named_else ? Cursor(cursor).split(4) : cursor);
  }

  bool defines_statement_function(Cursor cursor) {
    if (executing_) return false;
    const Name* name = scope_.find(cursor.rest().substr(0, cursor.name_length()));
    cursor.skip(cursor.name_length());
    if (cursor.peek() != '(' || (name != nullptr && name->is_array())) return false;
    // Anything but a list of names shows it to be an element of an array that was not declared.
    const std::string_view list = cursor.group().rest();
    for (size_t i = 0; i < list.size(); ++i) {
      if (i == 0 || list[i - 1] == ',' ? !is_letter(list[i]) : !is_name_character(list[i]) && list[i] != ',')
        return false;
    }
    return cursor.peek() == '=';
  }

  void define_label(const SourceStatement& statement, bool executable) {
    if (statement.label == 0) return;
    if (!scope_.labels.emplace(statement.label, executable).second) {
      context_.report(statement.label_location,
                      fmt::format("the label {} is already in use", statement.label));
    } else if (executable) {
      body_.add(statement.label_location, Label{statement.label});
    }
  }

  void take_executable(const StatementRule& rule, Cursor& cursor) {
    const SourceStatement& statement = cursor.statement();
    const Location location = cursor.location();
    if (!executing_ && (unit_->kind == UnitKind::BlockData || scope_.interface_depth > 0)) {
      context_.report(location, "BLOCK DATA and INTERFACE may hold only declarations");
    }
    executing_ = true;
    const size_t locals = scope_.local_count();
    if (rule.placement != Placement::Closing) define_label(statement, rule.placement != Placement::Branch);
    if (context_.attempt([&] { parse_statement(rule, scope_, body_, cursor); }) &&
        !body_.construct_name.empty()) {
      context_.report(location, "only a statement that opens a construct may have a name");
    }
    if (rule.keyword != "forall") scope_.drop_locals(locals);
    if (rule.placement == Placement::Closing) define_label(statement, true);
    if (statement.label != 0) {
      body_.close_loops_at(statement.label, location, rule.keyword == "continue" || rule.keyword == "enddo");
    }
  }

  static bool is_end(Cursor cursor) {
    if (!cursor.accept("end")) return false;
    return cursor.at_end() || is_plainly_heading(cursor);
  }

  void check_end(Cursor cursor) const {
    constexpr std::string_view kWords[] = {"program", "subroutine", "function", "blockdata"};  // by UnitKind
    cursor.accept("end");
    if (cursor.at_end()) return;
    if (!cursor.accept(kWords[static_cast<int>(unit_->kind)]) ||
        !(cursor.at_end() || cursor.rest() == unit_->name())) {
      cursor.fail(fmt::format("this END does not match '{}'", unit_->name()));
    }
  }

  void take_specification(Cursor cursor) {
    const Location location = cursor.location();
    if (cursor.sees("format(")) return take_format(cursor);
    if (cursor.accept("entry")) return take_entry(cursor);
    const auto* rule =
        std::find_if(std::begin(kSpecifications), std::end(kSpecifications),
                     [&](const SpecificationRule& each) { return cursor.accept(each.keyword); });
    if (rule != std::end(kSpecifications)) {
      rule->parse(scope_, cursor);
      cursor.expect_end();
      if (rule->may_come_late) return;
    } else if (cursor.accept("interface")) {
      take_interface_block(cursor);
    } else if (!parse_type_statement(scope_, cursor) && !parse_attribute_statement(scope_, cursor)) {
      reject(cursor);
    }
    if (cursor.statement().text != "interface") declarations_.push_back(&cursor.statement());
    if (executing_)
      throw SourceError(location, "a declaration must come before the first executable statement");
  }

  [[noreturn]] static void reject(const Cursor& cursor) {
    if (is_plainly_heading(cursor)) cursor.fail("the unit before this one has no END statement");
    for (const RefusedStatement& each : kRefused) {
      if (cursor.sees(each.keyword)) throw Refusal(cursor.location(), each.features);
    }
    cursor.fail("this is not a statement that fortvec knows");
  }

  void take_format(Cursor& cursor) {
    if (cursor.statement().label == 0) cursor.fail("a FORMAT needs a label");
    cursor.accept("format");
    std::string& text = unit_->formats[cursor.statement().label];
    text = parse_format(cursor);
    cursor.expect_end();
  }

  void take_entry(Cursor& cursor) {
    if (body_.top() != nullptr) cursor.fail("an ENTRY may not stand inside a construct");
    parse_entry(scope_, cursor);
    body_.add(unit_->entries.back().location, Label{unit_->entries.back().label});
  }

  void take_interface_block(const Cursor& cursor) {
    if (!cursor.at_end()) throw Refusal(cursor.location(), "generic interfaces");
    if (scope_.interface_depth >= limits::kInterfaceDepth) {
      return context_.abandon(cursor.location(), fmt::format("INTERFACE blocks may nest at most {} deep",
                                                             limits::kInterfaceDepth));
    }
    while (const SourceStatement* next = stream_.peek()) {
      if (next->text == "endinterface") return stream_.advance();
      std::unique_ptr<Unit> body = UnitParser(stream_, context_, scope_.interface_depth + 1).run();
      context_.attempt([&] { declare_interface(scope_, std::move(body)); });
    }
  }

  void finish() {
    body_.close_all(unit_->end);
    if (context_.abandoned) return;
    for (const std::function<void()>& step : scope_.postponed) {
      context_.attempt(step);
      scope_.drop_locals(0);
    }
    warn_of_second_values(scope_);
    lay_out_storage(scope_);
    resolve_labels(scope_);
    const Symbol* result = unit_->entries.front().result;
    if (result != nullptr && result->is_array() && scope_.interface_depth == 0) publish_declarations();
  }

  void publish_declarations() {
    const auto [known, is_new] = context_.hindsight.array_functions.try_emplace(unit_->name());
    if (!is_new) return;
    for (const SourceStatement* statement : declarations_) known->second.push_back(*statement);
    known->second.push_back({"end", std::vector<Location>(3, unit_->end)});
  }

  StatementStream& stream_;
  ProgramContext& context_;

  std::unique_ptr<Unit> unit_ = std::make_unique<Unit>();
  std::deque<SourceStatement> kept_;
  std::vector<const SourceStatement*> declarations_;
  Scope scope_;
  Body body_;
  bool executing_ = false;
};

}  // namespace

void borrow_interface(Scope& scope, const std::string& function) {
  const auto found = scope.context.hindsight.array_functions.find(function);
  if (found == scope.context.hindsight.array_functions.end() || scope.interface_depth > 0) return;
  auto next = found->second.begin();
  const auto replay = [&](SourceStatement& statement) {
    if (next == found->second.end()) return false;
    statement = *next++;
    return true;
  };
  StatementStream stream(replay, scope.context);
  if (stream.peek() != nullptr) declare_interface(scope, UnitParser(stream, scope.context, 1).run());
}

void parse_units(Reader& reader, ProgramContext& context) {
  context.refused = false;
  context.abandoned = false;
  StatementStream stream([&](SourceStatement& statement) { return reader.next(statement); }, context);
  while (stream.peek() != nullptr) {
    Unit& unit = *context.program.units.emplace_back(UnitParser(stream, context, 0).run());
    unit.comments = reader.take_comments(stream.peek() != nullptr ? unit.end.line : UINT32_MAX);
  }
}

}  // namespace fortvec::frontend
