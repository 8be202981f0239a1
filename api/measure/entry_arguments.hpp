// Generated arguments for one call of a procedure that has no main program: `--entry`, `--arg` and `--size`.
//
//   EntryArguments arguments(compilation, "daxpy", {{"n=100", "incx=1", "incy=1"}, {"dx=n", "dy=n"}});
//   jit::call(executable.find("daxpy"), arguments.words());
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "api/pipeline.hpp"

namespace fortvec::api {

// Values and sizes are Fortran constant expressions, in which the integer arguments may be named.
struct EntrySettings {
  std::vector<std::string> values;  // NAME=VALUE: a scalar, or every element of an array
  std::vector<std::string> sizes;   // NAME=EXPR: the number of elements of an array, in all its dimensions
};

// Reals that are not given lie in [0.5, 1.5), the same on every run; an integer array counts 1, 2, 3...
// Far around each argument there is no memory, so a stray subscript cannot reach another.
class EntryArguments {
 public:
  struct Argument {
    std::string name;
    Type type;
    bool is_array = false;
    int64_t count = 1;
    int64_t element_bytes = 0;
    std::string given;  // one element's bytes, if the settings have it
    std::byte* data = nullptr;

    int64_t bytes() const { return count * element_bytes; }
  };

  // Throws Rejection, with the option to add or mend, if the settings do not suit the procedure.
  EntryArguments(Compilation& compilation, const std::string& entry, const EntrySettings& settings);

  const std::vector<Argument>& arguments() const { return arguments_; }
  // None for a subroutine.
  Type result_type() const { return result_type_; }
  // In gfortran's convention: the addresses, then the lengths of the character arguments.
  std::span<const uint64_t> words() const { return words_; }
  // Gives every argument its first value again.
  void reset();
  // Says which array a stray address belongs to, if any.
  std::string describe(uint64_t address) const;

 private:
  void allocate(Compilation& compilation);

  Type result_type_;
  std::vector<Argument> arguments_;
  std::vector<uint64_t> words_;
  std::shared_ptr<void> storage_;
};

}  // namespace fortvec::api
