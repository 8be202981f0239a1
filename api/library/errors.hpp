// Errors and diagnostics in the shapes that fortvec.h gives them.
#pragma once

#include <deque>
#include <stdexcept>
#include <string>
#include <vector>

#include "api/include/fortvec.h"
#include "frontend/diagnostics.hpp"
#include "runtime/instance.hpp"

namespace fortvec::api {

// The caller gave a wrong option or argument.
struct BadUse : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Owns the texts that C structures point to. They never move.
class TextPool {
 public:
  const char* keep(std::string text) { return texts_.emplace_back(std::move(text)).c_str(); }

 private:
  std::deque<std::string> texts_;
};

class DiagnosticList {
 public:
  DiagnosticList(const std::vector<Diagnostic>& diagnostics, const std::vector<std::string>& file_names);
  DiagnosticList(const DiagnosticList&) = delete;

  // Ends with null.
  const fortvec_diagnostic* const* data() const { return pointers_.data(); }

 private:
  TextPool texts_;
  std::deque<fortvec_diagnostic> diagnostics_;
  std::vector<const fortvec_diagnostic*> pointers_;
};

// Null for a call that finished.
fortvec_error* error_of(const runtime::Outcome& outcome) noexcept;
// Inside a handler.
fortvec_error* error_of_exception() noexcept;

// No exception may reach a caller in C.
template <class Body>
fortvec_error* catching(Body body) noexcept {
  try {
    if constexpr (std::is_void_v<decltype(body())>) {
      body();
      return nullptr;
    } else {
      return body();
    }
  } catch (...) {
    return error_of_exception();
  }
}

template <class T>
T& required(T* pointer, const char* what) {
  if (pointer == nullptr) throw BadUse(std::string(what) + " is NULL");
  return *pointer;
}

}  // namespace fortvec::api
