#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "runtime/io/connection.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

enum class Status : uint8_t { Unknown, Old, New, Replace, Scratch };
constexpr std::string_view kStatusNames[] = {"UNKNOWN", "OLD", "NEW", "REPLACE", "SCRATCH"};
constexpr int kStatusFlags[] = {O_CREAT, 0, O_CREAT | O_EXCL, O_CREAT | O_TRUNC};
constexpr int kActionFlags[] = {O_RDWR, O_RDONLY, O_WRONLY};

enum class Disposal : uint8_t { Keep, Delete };
constexpr std::string_view kDisposalNames[] = {"KEEP", "DELETE"};

enum class Convert : uint8_t { Native, LittleEndian, BigEndian, Swap };
constexpr std::string_view kConvertNames[] = {"NATIVE", "LITTLE_ENDIAN", "BIG_ENDIAN", "SWAP"};

void check_number(int64_t number) {
  if (number > INT32_MAX) throw Error{kBadUnit, "Unit number in I/O statement too large"};
  if (number < 0) {
    throw Error{kBadOption, "Unit number is negative and unit was not already opened with OPEN(NEWUNIT=...)"};
  }
}

std::string default_name(int64_t number) { return fmt::format("fort.{}", number); }

int open_scratch_file() {
  const char* folder = std::getenv("TMPDIR");
  std::string path = fmt::format("{}/fortvecXXXXXX", folder != nullptr && *folder != 0 ? folder : P_tmpdir);
  const int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0) throw system_error(errno, "Cannot open a scratch file: ");
  unlink(path.c_str());
  return descriptor;
}

// Without an ACTION, takes as much as the file's permissions allow.
int open_named_file(Unit& unit, const std::string& path, Status status, std::optional<Action> wanted) {
  int first_error = 0;
  for (const Action action : {Action::ReadWrite, Action::Read, Action::Write}) {
    if (wanted && action != *wanted) continue;
    int flags = kStatusFlags[static_cast<int>(status)];
    if (action == Action::Read && status == Status::Unknown) flags = 0;
    const int descriptor =
        open(path.c_str(), flags | kActionFlags[static_cast<int>(action)] | O_CLOEXEC, 0666);
    if (descriptor >= 0) {
      unit.action = action;
      return descriptor;
    }
    if (first_error == 0) first_error = errno;
    if (first_error != EACCES && first_error != EPERM && first_error != EROFS) break;
  }
  throw system_error(first_error, fmt::format("Cannot open file '{}': ", unit.name));
}

// ACCESS='APPEND' is the older spelling of POSITION='APPEND'.
bool has_append_access(const Specifiers& given) {
  return given.has(Keyword::Access) && to_upper(given.text(Keyword::Access)) == "APPEND";
}

std::optional<Access> access_of(const Specifiers& given) {
  return has_append_access(given) ? Access::Sequential : given.choice<Access>(Keyword::Access, kAccessNames);
}

Position position_of(const Specifiers& given) {
  if (has_append_access(given)) return Position::Append;
  return given.choice<Position>(Keyword::Position, kPositionNames).value_or(Position::AsIs);
}

void move_to(Unit& unit, Position position) {
  unit.opened_at = position;
  if (position == Position::AsIs || !unit.stream.seekable()) return;
  unit.finish_record();
  unit.stream.seek(position == Position::Append ? unit.stream.size() : 0);
  unit.place = Unit::Place::Inside;
}

void reopen(Unit& unit, const Specifiers& given, Status status) {
  const auto keep = [](bool same, std::string_view what) {
    if (!same) throw Error{kBadOption, fmt::format("Cannot change {} parameter in OPEN statement", what)};
  };
  keep(status <= Status::Old || unit.preconnected || (status == Status::Scratch && unit.name.empty()),
       "STATUS");
  keep(access_of(given).value_or(unit.access) == unit.access, "ACCESS");
  keep(given.choice<Form>(Keyword::Form, kFormNames).value_or(unit.form) == unit.form, "FORM");
  keep(given.choice<Action>(Keyword::Action, kActionNames).value_or(unit.action) == unit.action, "ACTION");
  keep(!given.has(Keyword::Recl) || unit.preconnected || given.number(Keyword::Recl) == unit.record_length,
       "RECL");
  given.apply_to(unit.modes);
  move_to(unit, position_of(given));
}

void set_layout(Unit& unit, const Specifiers& given) {
  unit.access = access_of(given).value_or(Access::Sequential);
  unit.form = given.choice<Form>(Keyword::Form, kFormNames)
                  .value_or(unit.access == Access::Sequential ? Form::Formatted : Form::Unformatted);
  unit.swap_bytes = given.choice<Convert>(Keyword::Convert, kConvertNames) >= Convert::BigEndian;
  if (given.has(Keyword::Recl)) {
    unit.record_length = given.number(Keyword::Recl);
    if (unit.record_length <= 0) throw Error{kBadOption, "RECL parameter is non-positive in OPEN statement"};
  } else if (unit.access == Access::Direct) {
    throw Error{kMissingOption, "Missing RECL parameter in OPEN statement"};
  }
}

std::shared_ptr<Unit> connect(const Units& units, int64_t number, const Specifiers& given, Status status) {
  auto unit = std::make_shared<Unit>();
  unit->number = number;
  set_layout(*unit, given);
  given.apply_to(unit->modes);
  const Position position = position_of(given);
  const std::optional<Action> action = given.choice<Action>(Keyword::Action, kActionNames);
  if (status == Status::Scratch) {
    if (given.has(Keyword::File)) {
      throw Error{kBadOption, "FILE parameter must not be present in OPEN statement"};
    }
    unit->action = action.value_or(Action::ReadWrite);
    unit->stream.attach(open_scratch_file());
  } else {
    unit->name = given.has(Keyword::File) ? given.text(Keyword::File) : default_name(number);
    const bool only_reads = action == Action::Read && status <= Status::Old;
    unit->stream.attach(open_named_file(*unit, units.path_of(unit->name, !only_reads), status, action));
  }
  move_to(*unit, position);
  return unit;
}

}  // namespace

void open_unit(Statement& statement, Units& units) {
  const Specifiers& given = statement.specifiers;
  const Status status = given.choice<Status>(Keyword::Status, kStatusNames).value_or(Status::Unknown);
  if (given.has(Keyword::Newunit)) {
    statement.unit_number = units.unused_negative_number();
  } else if (const auto unit = units.find(statement.unit_number)) {
    if (!given.has(Keyword::File) || units.find_file(given.text(Keyword::File)) == unit) {
      statement.unit = unit;
      return reopen(*unit, given, status);
    }
    units.close(statement.unit_number);
  } else {
    check_number(statement.unit_number);
  }
  // Another unit may hold bytes of the same file.
  units.flush_all();
  units.add(connect(units, statement.unit_number, given, status));
  given.store_integer(Keyword::Newunit, statement.unit_number);
}

void close_unit(Statement& statement, Units& units) {
  const auto disposal = statement.specifiers.choice<Disposal>(Keyword::Status, kDisposalNames);
  statement.unit = units.find(statement.unit_number);
  if (!statement.unit) return;
  const Unit& unit = *statement.unit;
  units.close(unit.number);
  if (disposal == Disposal::Delete && !unit.preconnected && !unit.name.empty() &&
      unlink(units.path_of(unit.name, true).c_str()) != 0) {
    throw system_error(errno, "File cannot be deleted: ");
  }
}

std::shared_ptr<Unit> find_or_open(Units& units, int64_t number) {
  if (auto unit = units.find(number)) return unit;
  check_number(number);
  std::shared_ptr<Unit> unit = connect(units, number, Specifiers{}, Status::Unknown);
  unit->form_is_settled = false;
  units.add(unit);
  return unit;
}

}  // namespace fortvec::runtime::io
