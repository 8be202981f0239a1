#include "runtime/io/transfers.hpp"

#include <utility>

#include "runtime/io/connection.hpp"
#include "runtime/io/unformatted.hpp"

namespace fortvec::runtime::io {
namespace {

Form form_of(const Statement& statement) {
  const bool formatted =
      statement.format || (statement.flags & kListDirected) != 0 || statement.specifiers.has(Keyword::Group);
  return formatted ? Form::Formatted : Form::Unformatted;
}

void check_connection(const Statement& statement, const Unit& unit) {
  const bool reading = statement.verb() == Verb::Read;
  if (reading && unit.action == Action::Write) {
    throw Error{kBadAction, "Cannot read from file opened for WRITE"};
  }
  if (!reading && unit.action == Action::Read)
    throw Error{kBadAction, "Cannot write to file opened for READ"};
  if (form_of(statement) != unit.form) {
    throw Error{kOptionConflict, unit.form == Form::Formatted
                                     ? "Missing format for FORMATTED data transfer"
                                     : "Format present for UNFORMATTED data transfer"};
  }
  const bool numbered = statement.specifiers.has(Keyword::Rec);
  if (unit.access == Access::Direct && !numbered) {
    throw Error{kMissingOption, "Direct access data transfer requires record number"};
  }
  if (unit.access != Access::Direct && numbered) {
    throw Error{kOptionConflict, "Record number not allowed for sequential access data transfer"};
  }
  if (unit.access != Access::Stream && statement.specifiers.has(Keyword::Pos)) {
    throw Error{kBadOption, "POS=specifier not allowed, Try OPEN with ACCESS='stream'"};
  }
}

void position_for_transfer(const Statement& statement, Unit& unit) {
  const Specifiers& given = statement.specifiers;
  if (given.has(Keyword::Rec)) {
    if (given.number(Keyword::Rec) <= 0) throw Error{kBadOption, "Record number must be positive"};
    unit.next_record = given.number(Keyword::Rec);
  }
  if (given.has(Keyword::Pos)) {
    if (given.number(Keyword::Pos) <= 0) throw Error{kBadOption, "POS=specifier must be positive"};
    unit.partly_read.reset();
    unit.stream.seek(given.number(Keyword::Pos) - 1);
    unit.place = Unit::Place::Inside;
  }
  if (statement.verb() == Verb::Read) return;
  if (unit.stream.seekable()) unit.stream.seek(unit.position());
  unit.partly_read.reset();
  // A sequential WRITE makes its record the last.
  if (unit.access == Access::Sequential) unit.end_here();
}

}  // namespace

std::unique_ptr<Transfer> start_transfer(Statement& statement, Units& units, FormatCache& formats) {
  const bool reading = statement.verb() == Verb::Read;
  if (!statement.specifiers.has(Keyword::InternalFile)) {
    statement.unit = find_or_open(units, statement.unit_number);
    if (!std::exchange(statement.unit->form_is_settled, true)) statement.unit->form = form_of(statement);
    check_connection(statement, *statement.unit);
    units.before_transfer(*statement.unit);
    position_for_transfer(statement, *statement.unit);
    statement.modes = statement.unit->modes;
  }
  statement.specifiers.apply_to(statement.modes);
  if (statement.format) {
    return (reading ? start_formatted_read : start_formatted_write)(statement,
                                                                    formats.parse(*statement.format));
  }
  if (statement.specifiers.has(Keyword::Group)) {
    return (reading ? start_namelist_read : start_namelist_write)(statement);
  }
  if ((statement.flags & kListDirected) != 0)
    return (reading ? start_list_read : start_list_write)(statement);
  if (!statement.unit) throw Error{kOptionConflict, "An internal file needs a format"};
  return (reading ? start_unformatted_read : start_unformatted_write)(*statement.unit);
}

}  // namespace fortvec::runtime::io
