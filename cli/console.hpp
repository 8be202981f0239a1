// What every command prints and writes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "api/pipeline.hpp"
#include "runtime/instance.hpp"

namespace fortvec::cli {

// Both throw api::Rejection if the bytes cannot be written. A file appears whole or not at all, and is never
// one of `inputs`.
void print_result(std::string_view text);
void write_file(const std::string& path, std::string_view bytes, const std::vector<std::string>& inputs);

void print_message(std::string_view text);
void print_warnings(const api::Compilation& compilation);
// Tells of a STOP or a failure, and gives the exit status.
int report(const runtime::Outcome& outcome);

}  // namespace fortvec::cli
