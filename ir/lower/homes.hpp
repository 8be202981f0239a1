// Where each variable lives, and the code that sets that up on entry and takes it down on return.
#pragma once

#include "ir/lower/context.hpp"

namespace fortvec::ir {

// Local scalars that share no storage live in cells, up to a limit for those kept between calls;
// everything else in memory.
Home& home_of(Context& cx, const Symbol* symbol);
Access access_of(Context& cx, const Symbol* symbol);

// Of a variable in memory, or the target of a dummy procedure.
Value base_address(Context& cx, const Symbol* symbol);
// All I64; dimensions count from 0.
Value lower_bound(Context& cx, const Symbol* array, int dimension);
Value upper_bound(Context& cx, const Symbol* array, int dimension);  // none for `*`
Value byte_stride(Context& cx, const Symbol* array, int dimension);
Value element_count(Context& cx, const Symbol* array);  // throws SourceError for an assumed size

Cell new_cell(Context& cx, TreeType type, int lanes);
Number read_cell(Context& cx, Cell cell);
void write_cell(Context& cx, Cell cell, Number value);

void lower_allocate(Context& cx, const Allocate& allocate);
void lower_deallocate(Context& cx, const Symbol* array);
// On return: saves Remembered scalars, and frees automatic and allocatable storage.
void leave_homes(Context& cx);

}  // namespace fortvec::ir
