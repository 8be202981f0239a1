// Calls from Fortran to the host.
#pragma once

#include <list>
#include <span>

#include "api/library/module.hpp"

namespace fortvec::api {

// What Fortran calls to reach the procedure. A callback needs a closure, which is added to the list.
const void* address_of(const HostProcedure& procedure, fortvec_module& module, const Signature& signature,
                       std::list<Closure>& closures);

// Stands in for a procedure that is missing, and fails the call.
const void* address_of_missing(const std::string& name, fortvec_module& module, std::list<Closure>& closures);

// While it lives, these are the arrays that this thread's innermost call was given. One that comes back to a
// callback with no declared length reaches to the end of the array that it lies in.
class LentArrays {
 public:
  explicit LentArrays(std::span<const fortvec_value> values);
  ~LentArrays() { current_ = outer_; }
  LentArrays(const LentArrays&) = delete;
  LentArrays& operator=(const LentArrays&) = delete;

 private:
  using Values = std::span<const fortvec_value>;

  Values values_;
  const Values*& current_;  // the thread's
  const Values* outer_;
};

}  // namespace fortvec::api
