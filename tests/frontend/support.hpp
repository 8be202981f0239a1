#pragma once

#include <gtest/gtest.h>

#include <string>

#include "frontend/parse.hpp"
#include "frontend/print.hpp"

namespace fortvec::testing {

inline const ParseOptions kFixedForm{.form = SourceForm::Fixed};
inline const ParseOptions kFreeForm{.form = SourceForm::Free};

// The statements of the first unit, as the printer gives them.
inline std::string statements(const std::string& source, const ParseOptions& options = kFreeForm) {
  return to_text(parse_text(source, options).units.at(0)->body);
}

inline std::string messages(const std::string& source, const ParseOptions& options = kFreeForm) {
  Sources sources;
  Diagnostics diagnostics;
  parse({{"t", source}}, options, sources, diagnostics);
  return render(diagnostics, sources);
}

inline const Symbol& symbol(const Program& program, std::string_view name, size_t unit = 0) {
  for (const Symbol& each : program.units.at(unit)->symbols) {
    if (each.name == name) return each;
  }
  throw std::out_of_range(std::string(name));
}

inline std::string repeated(const std::string& text, int count) {
  std::string result;
  for (int i = 0; i < count; ++i) result += text;
  return result;
}

#define EXPECT_CONTAINS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)

}  // namespace fortvec::testing
