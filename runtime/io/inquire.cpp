#include <sys/stat.h>
#include <unistd.h>

#include "runtime/io/connection.hpp"

namespace fortvec::runtime::io {
namespace {

constexpr std::string_view kUndefined = "UNDEFINED";
constexpr std::string_view kUnknown = "UNKNOWN";
constexpr int64_t kStreamRecordLength = -2;

std::string_view yes_or_no(bool holds) { return holds ? "YES" : "NO"; }

template <class Enum>
std::string_view spelling(std::span<const std::string_view> names, Enum value) {
  return names[static_cast<size_t>(value)];
}

// A file that has moved since OPEN is at its start, at its end, or nowhere in particular.
std::string_view position_of(Unit& unit) {
  if (unit.access == Access::Direct) return kUndefined;
  if (!unit.stream.seekable()) return "UNSPECIFIED";
  const int64_t at = unit.stream.position();
  if (at == 0 && unit.opened_at != Position::Append) return spelling(kPositionNames, unit.opened_at);
  if (at == unit.stream.size()) return spelling(kPositionNames, Position::Append);
  return at == 0 ? spelling(kPositionNames, Position::Rewind) : "UNSPECIFIED";
}

void describe_connection(const Specifiers& answers, Unit& unit) {
  answers.store_integer(Keyword::Number, unit.number);
  answers.store_integer(Keyword::Named, !unit.name.empty());
  if (!unit.name.empty()) answers.store_text(Keyword::Name, unit.name);
  answers.store_text(Keyword::Access, spelling(kAccessNames, unit.access));
  answers.store_text(Keyword::Sequential, yes_or_no(unit.access == Access::Sequential));
  answers.store_text(Keyword::Direct, yes_or_no(unit.access == Access::Direct));
  answers.store_text(Keyword::Stream, yes_or_no(unit.access == Access::Stream));
  answers.store_text(Keyword::Form, spelling(kFormNames, unit.form));
  answers.store_text(Keyword::Formatted, yes_or_no(unit.form == Form::Formatted));
  answers.store_text(Keyword::Unformatted, yes_or_no(unit.form == Form::Unformatted));
  answers.store_text(Keyword::Action, spelling(kActionNames, unit.action));
  answers.store_text(Keyword::Read, yes_or_no(unit.action != Action::Write));
  answers.store_text(Keyword::Write, yes_or_no(unit.action != Action::Read));
  answers.store_text(Keyword::Readwrite, yes_or_no(unit.action == Action::ReadWrite));
  answers.store_text(Keyword::Position, position_of(unit));
  answers.store_text(Keyword::Convert, unit.swap_bytes ? "BIG_ENDIAN" : "LITTLE_ENDIAN");
  answers.store_integer(Keyword::Recl,
                        unit.access == Access::Stream ? kStreamRecordLength : unit.record_length);
  answers.store_integer(Keyword::Nextrec, unit.access == Access::Direct ? unit.next_record : 0);
  answers.store_integer(Keyword::Pos, unit.position() + 1);
  answers.store_integer(Keyword::Size, unit.stream.size());
  if (unit.form == Form::Unformatted) return;
  answers.store_text(Keyword::Blank, spelling(kBlankNames, unit.modes.blank));
  answers.store_text(Keyword::Delim,
                     spelling(kDelimiterNames, unit.modes.delimiter.value_or(Delimiter::None)));
  answers.store_text(Keyword::Pad, spelling(kAnswerNames, unit.modes.pad));
}

// The answers for no connection. Those of a connection or a file are written over them.
void describe_nothing(const Specifiers& answers) {
  using enum Keyword;
  for (const Keyword keyword : {Access, Form, Action, Position, Blank, Delim, Pad}) {
    answers.store_text(keyword, kUndefined);
  }
  for (const Keyword keyword : {Sequential, Direct, Stream, Formatted, Unformatted, Convert}) {
    answers.store_text(keyword, kUnknown);
  }
  for (const Keyword keyword : {Read, Write, Readwrite}) answers.store_text(keyword, yes_or_no(false));
  for (const Keyword keyword : {Number, Recl, Size}) answers.store_integer(keyword, -1);
  for (const Keyword keyword : {Named, Nextrec}) answers.store_integer(keyword, 0);
}

void describe_file(const Specifiers& answers, const std::string& name, const std::string& path) {
  struct stat status{};
  const bool exists = stat(path.c_str(), &status) == 0;
  answers.store_integer(Keyword::Exist, exists);
  answers.store_integer(Keyword::Size, exists ? status.st_size : -1);
  answers.store_integer(Keyword::Named, 1);
  answers.store_text(Keyword::Name, name);
  answers.store_text(Keyword::Read, yes_or_no(access(path.c_str(), R_OK) == 0));
  answers.store_text(Keyword::Write, yes_or_no(access(path.c_str(), W_OK) == 0));
  answers.store_text(Keyword::Readwrite, yes_or_no(access(path.c_str(), R_OK | W_OK) == 0));
}

}  // namespace

void inquire(Statement& statement, Units& units) {
  const Specifiers& answers = statement.specifiers;
  if (answers.has(Keyword::File)) {
    const std::string path = answers.text(Keyword::File);
    statement.unit = units.find_file(path);
    describe_nothing(answers);
    describe_file(answers, path, units.path_of(path));
  } else {
    const int64_t number = statement.unit_number;
    statement.unit = units.find(number);
    describe_nothing(answers);
    answers.store_integer(Keyword::Exist, statement.unit || (number >= 0 && number <= INT32_MAX));
  }
  answers.store_integer(Keyword::Opened, statement.unit != nullptr);
  if (statement.unit) describe_connection(answers, *statement.unit);
}

}  // namespace fortvec::runtime::io
