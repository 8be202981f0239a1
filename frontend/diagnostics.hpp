// Errors and warnings about a user's source, and the one way in which they are shown.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/location.hpp"
#include "frontend/sources.hpp"

namespace fortvec {

// Thrown by any pass for input that is wrong or that it does not support.
struct SourceError : std::runtime_error {
  SourceError(Location where, const std::string& message) : std::runtime_error(message), location(where) {}
  Location location;
};

enum class Severity : uint8_t { Warning, Error };

struct Diagnostic {
  Severity severity = Severity::Error;
  Location location;
  std::string message;
};

class Diagnostics {
 public:
  void error(Location location, std::string message);
  void error(const SourceError& thrown) { error(thrown.location, thrown.what()); }
  void warning(Location location, std::string message);

  bool has_errors() const { return errors_ > 0; }
  // All errors count, but only the first few are kept.
  int error_count() const { return errors_; }
  // So many errors that reading on is pointless.
  bool hopeless() const;
  const std::vector<Diagnostic>& all() const { return all_; }

 private:
  std::vector<Diagnostic> all_;
  int errors_ = 0;
  int warnings_ = 0;
};

// `file:line:column: error: message`, then the line and a caret; ends with a newline.
std::string render(const Diagnostic& diagnostic, const Sources& sources);
// All of them, in the order of the source.
std::string render(const Diagnostics& diagnostics, const Sources& sources);

// The text as UTF-8, with '?' for each control character, so that a terminal obeys none of it. A byte that is
// not UTF-8 is taken for Latin-1, and a tab becomes a blank.
std::string printable(std::string_view text);

}  // namespace fortvec
