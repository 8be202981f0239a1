#include "api/library/program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <new>

#include "api/library/errors.hpp"

namespace fortvec::api {
namespace {

// An option as the caller gave it.
struct OptionSetting {
  std::string name;
  std::string value;

  [[noreturn]] void refuse(std::string_view wanted) const {
    throw BadUse(fmt::format("the option '{}' takes {}, not '{}'", name, wanted, value));
  }
  // True for the second.
  bool either(std::string_view first, std::string_view second) const {
    if (value != first && value != second) refuse(fmt::format("'{}' or '{}'", first, second));
    return value == second;
  }
  bool is_on() const { return either("0", "1"); }
  int count() const {
    int number = -1;
    const char* end = value.data() + value.size();
    if (std::from_chars(value.data(), end, number).ptr != end || number < 0) refuse("a whole number");
    return number;
  }
  jit::Isa isa() const {
    if (const auto named = jit::isa_named(value)) return *named;
    refuse("'avx512', 'avx2' or 'sse2'");
  }
};

struct OptionRow {
  std::string_view name;
  void (*apply)(fortvec_program&, const OptionSetting&);
};

#define FORTVEC_OPTION(name, effect) {name, [](fortvec_program& p, const OptionSetting& s) { effect; }}
const OptionRow kOptions[] = {
    FORTVEC_OPTION("scalar", p.options.scalar = s.is_on()),
    FORTVEC_OPTION("fp", p.options.fast_math = s.either("strict", "fast")),
    FORTVEC_OPTION("isa", p.options.isa = s.isa()),
    FORTVEC_OPTION("theta", p.options.theta = s.count()),
    FORTVEC_OPTION("assume-no-alias", p.options.assume_no_alias = s.is_on()),
    FORTVEC_OPTION("check-bounds", p.options.check_bounds = s.is_on()),
    FORTVEC_OPTION("form",
                   p.options.source.form = s.either("fixed", "free") ? SourceForm::Free : SourceForm::Fixed),
    FORTVEC_OPTION("line-length", p.options.source.line_length = s.count()),
    FORTVEC_OPTION("include", p.options.source.include_directories.push_back(s.value)),
    FORTVEC_OPTION("real8", p.options.source.real8 = s.is_on()),
    FORTVEC_OPTION("save-locals", p.options.source.save_locals = s.is_on()),
    FORTVEC_OPTION("one-trip", p.options.source.one_trip = s.is_on()),
    FORTVEC_OPTION("library", p.link.libraries.push_back(s.value)),
    FORTVEC_OPTION("allow-missing", p.link.allow_missing = s.is_on()),
    FORTVEC_OPTION("dialect", p.dialect = s.either("f90", "8x") ? Dialect::Fortran8x : Dialect::Fortran90),
    FORTVEC_OPTION("entry", p.options.entry = lower_case(s.value)),
    FORTVEC_OPTION("arg", p.entry_values.push_back(s.value)),
    FORTVEC_OPTION("size", p.entry_sizes.push_back(s.value)),
};
#undef FORTVEC_OPTION

void set_option(fortvec_program& program, const OptionSetting& setting) {
  std::string known;
  for (const OptionRow& option : kOptions) {
    if (option.name == setting.name) return option.apply(program, setting);
    known.append(known.empty() ? "" : ", ").append(option.name);
  }
  throw BadUse(fmt::format("'{}' is not an option; there are {}", setting.name, known));
}

// Whether the line could not be a card of fixed form.
bool is_free_form(std::string_view line) {
  constexpr size_t kLabelColumns = 5;
  constexpr size_t kLastColumn = 72;
  if (line.empty() || std::string_view("cC*").find(line[0]) != std::string_view::npos) return false;
  const std::string_view code = line.substr(0, line.find('!'));
  const std::string_view label = code.substr(0, std::min(code.find('\t'), kLabelColumns));
  if (label.find_first_not_of(" 0123456789\r") != std::string_view::npos) return true;
  const size_t last = code.find_last_not_of(" \t\r");
  return last > kLabelColumns && last < kLastColumn && code[last] == '&';
}

std::string name_by_layout(std::string_view text, size_t files_before) {
  const std::string stem = files_before == 0 ? "text" : fmt::format("text{}", files_before + 1);
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    if (is_free_form(line)) return stem + ".f90";
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return stem + ".f";
}

}  // namespace

HostProcedure host_procedure(const fortvec_value& value) {
  if (value.address != nullptr && value.type == FORTVEC_PROCEDURE) return value.address;
  if (value.address != nullptr && value.type == FORTVEC_CALLBACK) {
    const auto& callback = *static_cast<const fortvec_callback*>(value.address);
    if (callback.function != nullptr) return callback;
  }
  throw BadUse("a function or a callback is needed");
}

}  // namespace fortvec::api

using namespace fortvec::api;
using fortvec::lower_case;

const char* fortvec_version() { return FORTVEC_VERSION; }

fortvec_program* fortvec_program_new() { return new (std::nothrow) fortvec_program; }

void fortvec_program_free(fortvec_program* program) { delete program; }

fortvec_error* fortvec_add_file(fortvec_program* program, const char* path) {
  return catching([&] {
    required(program, "the program").files.push_back(std::move(read_files({&required(path, "the path")})[0]));
  });
}

fortvec_error* fortvec_add_text(fortvec_program* program, const char* name, const char* text, size_t length) {
  return catching([&] {
    auto& files = required(program, "the program").files;
    const std::string bytes(&required(text, "the text"), length);
    files.push_back({name != nullptr ? name : name_by_layout(bytes, files.size()), bytes});
  });
}

fortvec_error* fortvec_set_option(fortvec_program* program, const char* name, const char* value) {
  return catching([&] {
    set_option(required(program, "the program"),
               {&required(name, "the name"), &required(value, "the value")});
  });
}

fortvec_error* fortvec_define(fortvec_program* program, const char* name, fortvec_value procedure) {
  return catching([&] {
    const HostProcedure supplied = host_procedure(procedure);
    required(program, "the program").externals[lower_case(&required(name, "the name"))] = supplied;
  });
}
