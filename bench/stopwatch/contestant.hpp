#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "bench/stopwatch/workspace.hpp"

namespace fortvec::api {
class Executable;
}

namespace fortvec::bench {

// One compiler's build of a file of kernels.
class Contestant {
 public:
  // A shared library, by gfortran's names.
  static Contestant from_library(const std::string& path);
  // Compiled here as a library for any caller, so that overlap guards are paid for.
  static Contestant from_source(const std::string& path, const std::string& isa, bool fast_math, bool scalar);

  // Null if it has no such kernel.
  const void* find(const std::string& kernel) const;
  void call(const void* entry, const Arguments& arguments, int64_t times) const;

 private:
  std::string path_;
  std::shared_ptr<void> library_;
  std::shared_ptr<api::Executable> executable_;
};

}  // namespace fortvec::bench
