// Any bytes, in either source form, must end in a tree or in messages. A tree must print, and what it prints
// must parse.
#include <cctype>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "frontend/parse.hpp"
#include "frontend/print.hpp"

namespace {

// A text that names a file could make the reader open anything on this machine.
bool may_include(const std::string& text) {
  std::string letters;
  for (const char c : text) {
    if (std::isalpha(static_cast<unsigned char>(c)) != 0) letters += static_cast<char>(std::tolower(c));
  }
  return letters.find("incl") != std::string::npos || letters.find("lude") != std::string::npos;
}

void check(const std::string& text, fortvec::SourceForm form) {
  fortvec::Sources sources;
  fortvec::Diagnostics diagnostics;
  const fortvec::Program program =
      fortvec::parse({{"text", text}}, {.form = form, .keep_comments = true}, sources, diagnostics);
  render(diagnostics, sources);
  if (diagnostics.has_errors()) return;
  const std::string printed = print(program);
  fortvec::parse({{"printed", printed}}, {.form = fortvec::SourceForm::Free}, sources, diagnostics);
  const std::string messages = render(diagnostics, sources);
  // Printing adds parentheses and conversions, which may take a text past a limit.
  if (!diagnostics.has_errors() || messages.find("at most") != std::string::npos) return;
  std::fputs((printed + messages).c_str(), stderr);
  std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string text(reinterpret_cast<const char*>(data), size);
  if (may_include(text)) return -1;
  check(text, fortvec::SourceForm::Fixed);
  check(text, fortvec::SourceForm::Free);
  return 0;
}
