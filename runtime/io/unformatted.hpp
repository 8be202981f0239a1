// Unformatted files, laid out as gfortran's. A sequential record lies between two 32-bit copies of its
// length. One too long for that is split into subrecords: a negative first marker says that another follows,
// and a negative last marker that another came before.
#pragma once

#include "runtime/io/statement.hpp"

namespace fortvec::runtime::io {

std::unique_ptr<Transfer> start_unformatted_read(Unit& unit);
std::unique_ptr<Transfer> start_unformatted_write(Unit& unit);
void back_over_unformatted_record(Unit& unit);

}  // namespace fortvec::runtime::io
