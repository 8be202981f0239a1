#include "frontend/sources.hpp"

#include <limits>

#include "frontend/diagnostics.hpp"

namespace fortvec {
namespace {

void append_utf8(std::string& text, uint32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((0xFF80U >> trailing) | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit_at = [&](size_t at) {
    const auto high = static_cast<unsigned char>(bytes[big_endian ? at : at + 1]);
    const auto low = static_cast<unsigned char>(bytes[big_endian ? at + 1 : at]);
    return static_cast<uint32_t>(high << 8 | low);
  };
  std::string text;
  for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
    uint32_t code = unit_at(at);
    if ((code & 0xFC00) == 0xD800 && at + 3 < bytes.size()) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit_at(at) & 0x3FF);
    }
    append_utf8(text, code);
  }
  return text;
}

// Source begins with ASCII, so UTF-16 shows itself by its zero bytes even without a mark.
void decode(std::string& bytes) {
  const auto zeros_at = [&](size_t first) {
    return bytes.size() >= 4 && bytes[first] == 0 && bytes[first + 2] == 0 && bytes[1 - first] != 0;
  };
  if (bytes.starts_with("\xFF\xFE") || zeros_at(1)) {
    bytes = from_utf16(bytes, false);
  } else if (bytes.starts_with("\xFE\xFF") || zeros_at(0)) {
    bytes = from_utf16(bytes, true);
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  size_t kept = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

}  // namespace

uint16_t Sources::add(std::string name, std::string bytes) {
  if (files_.size() > std::numeric_limits<uint16_t>::max()) {
    throw SourceError({}, "a program may have at most 65536 source files");
  }
  decode(bytes);
  unify_line_ends(bytes);
  bytes.resize(bytes.find_last_not_of(std::string_view("\x1A\n\0", 3)) + 1);
  bytes += '\n';
  files_.push_back({std::move(name), std::move(bytes)});
  return static_cast<uint16_t>(files_.size() - 1);
}

std::vector<std::string> Sources::names() const {
  std::vector<std::string> all;
  all.reserve(files_.size());
  for (const File& file : files_) all.push_back(file.name);
  return all;
}

std::string_view Sources::line(Location location) const {
  if (location.line == 0 || location.file >= files_.size()) return {};
  std::string_view rest = text(location.file);
  for (uint32_t line = 1; line < location.line && !rest.empty(); ++line)
    rest.remove_prefix(rest.find('\n') + 1);
  return rest.substr(0, rest.find('\n'));
}

}  // namespace fortvec
