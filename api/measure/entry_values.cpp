#include "api/measure/entry_values.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/fold.hpp"
#include "frontend/parse.hpp"

namespace fortvec::api {
namespace {

ExprRef logical_named(const std::string& word) {
  if (word == "t" || word == "true" || word == ".true." || word == "1") return logical_constant(true);
  return word == "f" || word == "false" || word == ".false." || word == "0" ? logical_constant(false)
                                                                            : nullptr;
}

// Makes each whole number 64 bits wide, so that 10**12 does not wrap.
std::string with_wide_integers(const std::string& text) {
  const auto is_in_token = [](char symbol) {
    return std::isalnum(static_cast<unsigned char>(symbol)) != 0 || symbol == '_' || symbol == '.';
  };
  std::string wide;
  for (auto next = text.begin(); next != text.end();) {
    const std::string token(next, std::max(std::find_if_not(next, text.end(), is_in_token), next + 1));
    wide += token.find_first_not_of("0123456789") == std::string::npos ? token + "_8" : token;
    next += std::ssize(token);
  }
  return wide;
}

// The front end does the work, on a program of one assignment.
ExprRef number_from(const std::string& text, const Integers& names) {
  if (text.find_first_of("\n;!&") != std::string::npos) return nullptr;
  std::string source = "implicit integer*8 (a-z)\n";
  for (const auto& [name, value] : names) source += fmt::format("parameter ({} = {}_8)\n", name, value);
  source += fmt::format("print *, {}\nend\n", text);
  Sources sources;
  Diagnostics diagnostics;
  const Program program =
      parse({{"", source}}, {.form = SourceForm::Free, .real8 = true}, sources, diagnostics);
  if (diagnostics.has_errors()) return nullptr;
  const std::vector<ExprRef>& items = program.units[0]->body[0].as<Io>()->items;
  if (items.size() != 1 || items[0]->op != Op::Constant) return nullptr;
  // A copy that holds nothing of the program.
  return std::make_shared<Expr>(Expr{.type = items[0]->type,
                                     .integer = items[0]->integer,
                                     .real = items[0]->real,
                                     .imaginary = items[0]->imaginary});
}

}  // namespace

std::optional<Setting> split_setting(const std::string& setting) {
  const size_t equals = setting.find('=');
  if (equals == std::string::npos || equals == 0) return std::nullopt;
  return Setting{lower_case(setting.substr(0, equals)), setting.substr(equals + 1)};
}

ExprRef evaluate(const std::string& text, Type type, const Integers& names) {
  if (type.is(Category::Character)) {
    const bool quoted = text.size() >= 2 && (text[0] == '\'' || text[0] == '"') && text.back() == text[0];
    return character_constant(quoted ? text.substr(1, text.size() - 2) : text);
  }
  const std::string number = type.is(Category::Integer) ? with_wide_integers(text) : text;
  const ExprRef value =
      type.is(Category::Logical) ? logical_named(lower_case(text)) : number_from(number, names);
  // An integer suits a real, and a real a complex, but not the other way round.
  if (!value || value->type.category > type.category) return nullptr;
  if (type.is(Category::Integer) && wrap_integer(value->integer, type.kind) != value->integer) return nullptr;
  const ExprRef converted = convert(value, type);
  return converted->op == Op::Constant ? converted : nullptr;
}

}  // namespace fortvec::api
