#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

namespace fortvec::bench {

inline constexpr size_t kMostArguments = 8;
using Arguments = std::array<void*, kMostArguments>;

// The arguments of one call of a kernel, filled alike on every run.
//
// A scalar is `i=7`, `s=0.5` or `d=0.5`. An array is a letter and a count, such as `D1000`: D and S are reals
// in [0.5, 1.5), U doubles in [-1, 1), I integers from 0 to 999, and P a permutation of one cycle.
class Workspace {
 public:
  // Arrays start on cache lines or, if unaligned, a few elements past them.
  Workspace(const std::vector<std::string>& descriptions, bool unaligned);

  const Arguments& arguments() const { return arguments_; }
  void reset();
  // Keeps the present contents as the right answer.
  void remember();
  // From the right answer, relative to values of at least 1 and in units of the type's epsilon.
  // Zero only if all bits agree; infinite if an integer or a byte between the arrays differs.
  double largest_error() const;

 private:
  struct Item {
    char kind;
    size_t offset;
    size_t count;
    double value;
  };

  void fill(const Item& item);

  std::vector<Item> items_;
  size_t size_ = 0;
  std::vector<std::byte> storage_;
  std::byte* start_ = nullptr;
  std::vector<std::byte> initial_;
  std::vector<std::byte> expected_;
  Arguments arguments_{};
};

}  // namespace fortvec::bench
