// A C++ function that can be called through a plain pointer in gfortran's convention. Only this sees libffi.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>

#include "api/library/catalogue.hpp"

namespace fortvec::api {

// The bytes of a function's value, as they lie in memory. An integer fills the first word.
struct ResultBytes {
  uint64_t words[2] = {};
};

class Closure {
 public:
  // `words` are the addresses and lengths. The body may leave by longjmp, but not by an exception.
  using Body = std::function<ResultBytes(std::span<const uint64_t> words)>;

  // Throws std::bad_alloc.
  Closure(const Signature& signature, Body body);
  ~Closure();
  Closure(const Closure&) = delete;
  Closure& operator=(const Closure&) = delete;

  const void* address() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace fortvec::api
