#include "frontend/diagnostics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "frontend/limits.hpp"

namespace fortvec {
namespace {

struct Decoded {
  int code = 0;
  size_t bytes = 1;
};

// The UTF-8 character that starts the text, or else its first byte as Latin-1.
Decoded first_character(std::string_view text) {
  const auto byte = [&](size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0; };
  const int lead = byte(0);
  if (lead < 0xC2 || lead > 0xF4) return {lead};
  const size_t size = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  int code = lead & (0x7F >> size);
  for (size_t at = 1; at < size; ++at) {
    if ((byte(at) & 0xC0) != 0x80) return {lead};
    code = code << 6 | (byte(at) & 0x3F);
  }
  const int least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
  const bool is_character = code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  return code >= least && is_character ? Decoded{code, size} : Decoded{lead};
}

bool controls_terminal(int code) {
  const bool reorders_text = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return code < ' ' || (code >= 0x7F && code < 0xA0) || reorders_text;
}

std::string quote_line(std::string_view line, size_t column) {
  constexpr size_t kWidth = 160;
  size_t before = std::min(column > 0 ? column - 1 : 0, line.size());
  if (before > kWidth) {
    line.remove_prefix(before - kWidth / 2);
    before = kWidth / 2;
  }
  const std::string head = printable(line.substr(0, before));
  const auto indent = std::count_if(head.begin(), head.end(), [](char c) { return (c & 0xC0) != 0x80; });
  return printable(line.substr(0, kWidth + 1)) + '\n' + std::string(indent, ' ') + "^\n";
}

}  // namespace

void Diagnostics::error(Location location, std::string message) {
  if (++errors_ <= limits::kMessages) all_.push_back({Severity::Error, location, std::move(message)});
}

void Diagnostics::warning(Location location, std::string message) {
  if (++warnings_ <= limits::kMessages) all_.push_back({Severity::Warning, location, std::move(message)});
}

bool Diagnostics::hopeless() const { return errors_ >= limits::kErrors; }

std::string printable(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, bytes] = first_character(text);
    if (controls_terminal(code)) {
      result += code == '\t' ? ' ' : '?';
    } else if (bytes == 1 && code >= 0x80) {
      result += {static_cast<char>(0xC0 | code >> 6), static_cast<char>(0x80 | (code & 0x3F))};
    } else {
      result += text.substr(0, bytes);
    }
    text.remove_prefix(bytes);
  }
  return result;
}

std::string render(const Diagnostic& diagnostic, const Sources& sources) {
  const Location at = diagnostic.location;
  std::string message = fmt::format("{}: {}\n", diagnostic.severity == Severity::Error ? "error" : "warning",
                                    printable(diagnostic.message));
  if (at.line == 0 || at.file >= sources.size()) return message;
  return fmt::format("{}:{}:{}: {}{}", printable(sources.name(at.file)), at.line, std::max<int>(at.column, 1),
                     message, quote_line(sources.line(at), at.column));
}

std::string render(const Diagnostics& diagnostics, const Sources& sources) {
  std::vector<Diagnostic> sorted = diagnostics.all();
  std::sort(sorted.begin(), sorted.end(), [](const Diagnostic& a, const Diagnostic& b) {
    return std::tie(a.location, a.message) < std::tie(b.location, b.message);
  });
  std::string text;
  for (const Diagnostic& diagnostic : sorted) text += render(diagnostic, sources);
  if (diagnostics.error_count() > limits::kMessages)
    text += fmt::format("only the first {} errors are shown\n", limits::kMessages);
  return text;
}

}  // namespace fortvec
