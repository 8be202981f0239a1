#include "api/measure/agreement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "frontend/fold.hpp"

namespace fortvec::api {
namespace {

constexpr double kReorderingTolerance = 1e-3;

// Takes the next run of characters that could be a real number, or else one character, and skips blanks.
std::string_view next_token(std::string_view& text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
  size_t length = text.empty() ? 0 : 1;
  const auto continues = [&](size_t at) {
    const bool after_letter = std::string_view("EeDd").find(text[at - 1]) != std::string_view::npos;
    return std::string_view(after_letter ? "0123456789+-" : "0123456789.EeDd").find(text[at]) !=
           std::string_view::npos;
  };
  if (text.substr(0, 1).find_first_of("0123456789+-.") == 0) {
    while (length < text.size() && continues(length)) ++length;
  }
  const std::string_view token = text.substr(0, length);
  text.remove_prefix(length);
  return token;
}

std::optional<double> real_in(std::string_view token) {
  if (token.find('.') == std::string_view::npos) return std::nullopt;
  std::string spelled(token.substr(token[0] == '+' ? 1 : 0));
  std::replace_if(
      spelled.begin(), spelled.end(), [](char letter) { return letter == 'D' || letter == 'd'; }, 'E');
  double value = 0;
  const std::from_chars_result read = std::from_chars(spelled.data(), spelled.data() + spelled.size(), value);
  return read.ec == std::errc{} ? std::optional(value) : std::nullopt;
}

class Judge {
 public:
  explicit Judge(bool reordered) : reordered_(reordered) {}

  Agreement agreement;

  void differ(const std::string& how, bool tolerable = false) {
    if (is_news(tolerable)) agreement.first_difference = how;
    agreement.same = agreement.same && tolerable;
  }

  void compare(const std::string& name, const Result& scalar, const Result& vector) {
    if (scalar.bytes == vector.bytes) return;
    if (scalar.kind == Result::Kind::Numbers) return compare_numbers(name, scalar, vector);
    if (scalar.kind == Result::Kind::Text && scalar.bytes.find('\0') == std::string::npos) {
      return compare_text(name, scalar.bytes, vector.bytes);
    }
    const auto at =
        std::mismatch(scalar.bytes.begin(), scalar.bytes.end(), vector.bytes.begin(), vector.bytes.end());
    differ(fmt::format("{}, byte {}", name, at.first - scalar.bytes.begin() + 1),
           reordered_ && scalar.bytes.size() == vector.bytes.size());
  }

 private:
  bool tolerates(double scalar, double vector) {
    const double relative =
        scalar == vector ? 0 : std::abs(scalar - vector) / std::max(std::abs(scalar), std::abs(vector));
    if (std::isfinite(relative))
      agreement.largest_difference = std::max(agreement.largest_difference, relative);
    return reordered_ && relative <= kReorderingTolerance;
  }

  // Words are made only for a difference that will be kept.
  bool is_news(bool tolerable) const {
    return agreement.first_difference.empty() || (agreement.same && !tolerable);
  }

  void compare_numbers(const std::string& name, const Result& scalar, const Result& vector) {
    const bool real = scalar.type.is(Category::Real) || scalar.type.is(Category::Complex);
    const Type part{real ? Category::Real : Category::Integer, scalar.type.kind};
    for (size_t at = 0; at < scalar.bytes.size(); at += part.kind) {
      const std::string_view one = std::string_view(scalar.bytes).substr(at, part.kind);
      const std::string_view other = std::string_view(vector.bytes).substr(at, part.kind);
      if (one == other) continue;
      const Expr x = constant_from_bytes(one, part);
      const Expr y = constant_from_bytes(other, part);
      if (std::isnan(x.real) && std::isnan(y.real)) continue;
      const bool tolerable = real && tolerates(x.real, y.real);
      if (!is_news(tolerable)) continue;
      const std::string values = real ? fmt::format("{} against {}", x.real, y.real)
                                      : fmt::format("{} against {}", x.integer, y.integer);
      differ(fmt::format("{}, element {}: {}", name, at / scalar.type.bytes() + 1, values), tolerable);
    }
  }

  void compare_text(const std::string& name, std::string_view scalar, std::string_view vector) {
    bool found = false;
    for (int64_t line = 1; !scalar.empty() || !vector.empty();) {
      const std::string_view one = next_token(scalar);
      const std::string_view other = next_token(vector);
      if (one != other) {
        found = true;
        const std::optional<double> x = real_in(one);
        const std::optional<double> y = real_in(other);
        const bool tolerable = x && y && tolerates(*x, *y);
        if (is_news(tolerable))
          differ(fmt::format("{}, line {}: '{}' against '{}'", name, line, one, other), tolerable);
        // From here the two are out of step.
        if (!x || !y) return;
      }
      if (one == "\n") ++line;
    }
    if (!found) differ(name + ", in its blanks");
  }

  bool reordered_;
};

}  // namespace

Agreement agreement_of(const Results& scalar, const Results& vector, bool reordered) {
  Judge judge(reordered);
  for (const auto& [name, result] : scalar) {
    if (vector.contains(name)) judge.compare(name, result, vector.at(name));
    if (!vector.contains(name)) judge.differ(name + ", which only the scalar code leaves");
  }
  for (const auto& [name, result] : vector) {
    if (!scalar.contains(name)) judge.differ(name + ", which only the vector code leaves");
  }
  return judge.agreement;
}

}  // namespace fortvec::api
