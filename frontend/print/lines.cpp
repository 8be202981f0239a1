#include "frontend/print/lines.hpp"

#include <algorithm>
#include <climits>

#include "frontend/diagnostics.hpp"
#include "frontend/read/statement.hpp"

namespace fortvec::frontend {
namespace {

constexpr size_t kWidth = 100;
constexpr int kDeepestIndent = 20;

bool may_hold_text(std::string_view statement) {
  return statement.find('\'') != std::string_view::npos ||
         std::adjacent_find(statement.begin(), statement.end(),
                            [](char a, char b) { return is_digit(a) && b == 'h'; }) != statement.end();
}

// How much to put on this line: up to the last of the blanks and commas in its second half that lie in the
// fewest parentheses, or else all that fits.
size_t find_break(std::string_view fits) {
  size_t best = fits.size();
  int best_depth = INT_MAX;
  int depth = 0;
  for (size_t at = 0; at + 1 < fits.size(); ++at) {
    depth += fits[at] == '(' ? 1 : fits[at] == ')' ? -1 : 0;
    const bool parts = fits[at] == ' ' || (fits[at] == ',' && fits[at + 1] != ' ');
    const bool precedes_sign = std::string_view("=+-").find(fits[at + 1]) != std::string_view::npos;
    if (!parts || precedes_sign || at < fits.size() / 2 || depth > best_depth) continue;
    best = at + 1;
    best_depth = depth;
  }
  return best;
}

}  // namespace

std::string Lines::margin() const { return std::string(2 * std::min(depth_, kDeepestIndent), ' '); }

// With '&' on both sides, a line may be broken anywhere, even within a word or a constant.
void Lines::statement(std::string_view text) {
  std::string start = margin();
  const bool is_delicate = wraps_ && start.size() + text.size() > kWidth && may_hold_text(text);
  while (wraps_ && start.size() + text.size() > kWidth) {
    const size_t length = find_break(text.substr(0, kWidth - start.size() - 1));
    text_.append(start).append(text.substr(0, length)).append("&\n");
    start = margin() + (is_delicate || text[length - 1] != ' ' ? "    &" : "    ");
    text.remove_prefix(length);
  }
  text_.append(start).append(text).append("\n");
}

void Lines::comment(std::string_view text) {
  text_.append(margin()).append("!").append(printable(text)).append("\n");
}

}  // namespace fortvec::frontend
