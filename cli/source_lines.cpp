#include "cli/source_lines.hpp"

#include "frontend/diagnostics.hpp"

namespace fortvec::cli {
namespace {

// Sequence numbers start after this column.
constexpr size_t kColumnsQuoted = 72;

}  // namespace

SourceLines::SourceLines(const Sources& sources) : files_(sources.size()) {
  for (size_t file = 0; file < files_.size(); ++file) {
    std::string_view rest = sources.text(file);
    for (size_t end = rest.find('\n'); end != std::string_view::npos; end = rest.find('\n')) {
      files_[file].push_back(rest.substr(0, end));
      rest.remove_prefix(end + 1);
    }
  }
}

std::string_view SourceLines::line(Location location) const {
  if (location.line == 0 || location.line > files_.at(location.file).size()) return {};
  return files_[location.file][location.line - 1];
}

std::string SourceLines::excerpt(Location location) const {
  return closed_up(line(location).substr(0, kColumnsQuoted));
}

std::string closed_up(std::string_view text) {
  std::string closed;
  for (const char character : printable(text)) {
    if (character != ' ' || (!closed.empty() && closed.back() != ' ')) closed += character;
  }
  if (closed.ends_with(' ')) closed.pop_back();
  return closed;
}

}  // namespace fortvec::cli
