#include <algorithm>
#include <cerrno>

#include "runtime/io/connection.hpp"
#include "runtime/io/unformatted.hpp"

namespace fortvec::runtime::io {
namespace {

void back_over_line(Stream& stream) {
  constexpr int64_t kStep = 1024;
  char buffer[kStep];
  // The byte before the position ends the line that is wanted.
  for (int64_t end = stream.position() - 1; end > 0;) {
    const int64_t start = std::max<int64_t>(end - kStep, 0);
    stream.seek(start);
    const size_t at = std::string_view(buffer, stream.read(buffer, end - start)).rfind('\n');
    if (at != std::string_view::npos) return stream.seek(start + static_cast<int64_t>(at) + 1);
    end = start;
  }
  stream.seek(0);
}

void rewind(Unit& unit) {
  if (unit.access == Access::Direct) throw Error{kBadOption, "Cannot REWIND a file opened for DIRECT access"};
  unit.finish_record();
  if (!unit.stream.seekable()) {
    // Old programs rewind the printer and the card reader before they begin.
    if (unit.action == Action::Read && unit.stream.position() != 0) throw system_error(ESPIPE);
    return;
  }
  unit.stream.seek(0);
  unit.place = Unit::Place::Inside;
  unit.opened_at = Position::Rewind;
}

void backspace(Unit& unit) {
  if (unit.access == Access::Direct) {
    throw Error{kOptionConflict, "Cannot BACKSPACE a file opened for DIRECT access"};
  }
  if (unit.access == Access::Stream && unit.form == Form::Unformatted) {
    throw Error{kOptionConflict, "Cannot BACKSPACE an unformatted stream file"};
  }
  unit.finish_record();
  if (unit.place == Unit::Place::PastEndFile) {
    unit.place = Unit::Place::AtEnd;
    return;
  }
  if (unit.stream.position() == 0) return;
  if (unit.form == Form::Formatted) {
    back_over_line(unit.stream);
  } else {
    back_over_unformatted_record(unit);
  }
  unit.place = Unit::Place::Inside;
}

void end_file(Unit& unit) {
  if (unit.access == Access::Direct) {
    throw Error{kOptionConflict, "Cannot perform ENDFILE on a file opened for DIRECT access"};
  }
  if (unit.place == Unit::Place::PastEndFile) {
    throw Error{kOptionConflict, "Cannot perform ENDFILE on a file already positioned after the EOF marker"};
  }
  if (unit.action == Action::Read) throw Error{kBadAction, "Cannot write to file opened for READ"};
  unit.finish_record();
  unit.stream.truncate();
  if (unit.access == Access::Sequential) unit.place = Unit::Place::PastEndFile;
}

}  // namespace

void position_unit(Statement& statement, Units& units) {
  const Verb verb = statement.verb();
  statement.unit =
      verb == Verb::EndFile ? find_or_open(units, statement.unit_number) : units.find(statement.unit_number);
  if (!statement.unit) {
    if (verb == Verb::Rewind) return;
    throw Error{kBadUnit, "Unattached unit"};
  }
  Unit& unit = *statement.unit;
  if (verb == Verb::Rewind) rewind(unit);
  if (verb == Verb::Backspace) backspace(unit);
  if (verb == Verb::EndFile) end_file(unit);
  unit.stream.flush();
}

}  // namespace fortvec::runtime::io
