#include "frontend/parse.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "frontend/intrinsics.hpp"
#include "frontend/limits.hpp"
#include "frontend/print.hpp"
#include "frontend/read/statement.hpp"
#include "frontend/syntax/unit_parser.hpp"

namespace fortvec {
namespace {

using frontend::ProgramContext;

struct Definition {
  const Unit* unit = nullptr;
  const Entry* entry = nullptr;
};

const frontend::Intrinsic* find_intrinsic(std::string_view name, bool is_function) {
  return is_function ? frontend::find_intrinsic_function(name) : frontend::find_intrinsic_subroutine(name);
}

class Linker {
 public:
  Linker(ProgramContext& context, const Sources& sources) : context_(context), sources_(sources) {}

  void run() {
    for (const auto& unit : context_.program.units) define(*unit);
    for (const auto& unit : context_.program.units) {
      for (Symbol& symbol : unit->symbols) {
        if (symbol.kind == SymbolKind::Procedure && !symbol.intrinsic && !symbol.lives_in(Residence::Dummy))
          resolve(symbol);
      }
    }
  }

  // Returns whether a reference was parsed without knowing what the program turned out to define.
  bool learn() {
    frontend::Hindsight& hindsight = context_.hindsight;
    bool mistaken = lacked_interface_;
    for (const std::string& name : context_.assumed_intrinsic) {
      const auto found = definitions_.find(name);
      if (found == definitions_.end() ||
          find_intrinsic(name, found->second.entry->result != nullptr) == nullptr)
        continue;
      hindsight.user_procedures.insert(name);
      mistaken = true;
    }
    return mistaken;
  }

 private:
  std::string place(const Entry& entry) const {
    return fmt::format("{}:{}", sources_.name(entry.location.file), entry.location.line);
  }

  void define(const Unit& unit) {
    if (unit.kind == UnitKind::BlockData) return;
    if (unit.kind == UnitKind::Main) {
      const Entry& heading = unit.entries.front();
      // After another mistake, a second main program is most often what is left of a broken unit.
      if (main_ != nullptr && !context_.diagnostics.has_errors()) {
        context_.diagnostics.error(heading.location,
                                   fmt::format("there is already a main program, at {}", place(*main_)));
      }
      main_ = &heading;
      return;
    }
    for (const Entry& entry : unit.entries) {
      const auto [known, is_new] = definitions_.emplace(entry.name, Definition{&unit, &entry});
      if (!is_new) {
        context_.diagnostics.error(entry.location, fmt::format("'{}' is already defined, at {}", entry.name,
                                                               place(*known->second.entry)));
      }
    }
  }

  void resolve(Symbol& symbol) {
    const auto found = definitions_.find(symbol.name);
    if (found == definitions_.end()) {
      if (context_.options.has_libraries) return;
      const frontend::Intrinsic* row = find_intrinsic(symbol.name, !symbol.type.is(Category::None));
      symbol.intrinsic =
          row != nullptr && row->op == Op::Call && row->standing != frontend::Standing::Unsupported;
      return;
    }
    symbol.definition = found->second.unit;
    const Symbol* result = found->second.entry->result;
    if (result == nullptr || symbol.type.is(Category::None)) return;
    lacked_interface_ = lacked_interface_ || result->rank() > symbol.rank();
    if (context_.diagnostics.has_errors() || (result->rank() == symbol.rank() && result->type == symbol.type))
      return;
    const auto describe = [](const Symbol& value) {
      return to_text(value.type) + (value.is_array() ? fmt::format(" of rank {}", value.rank()) : "");
    };
    std::string message = fmt::format("'{}' is {} here, but {} at {}", symbol.name, describe(symbol),
                                      describe(*result), place(*found->second.entry));
    if (result->rank() != symbol.rank())
      return context_.diagnostics.error(symbol.location, std::move(message));
    context_.diagnostics.warning(symbol.location, std::move(message));
  }

  ProgramContext& context_;
  const Sources& sources_;
  std::unordered_map<std::string_view, Definition> definitions_;
  const Entry* main_ = nullptr;
  bool lacked_interface_ = false;
};

bool is_binary(std::string_view text) {
  const std::string_view start = text.substr(0, 256);
  return std::count(start.begin(), start.end(), '\0') > 8;
}

// A procedure may be defined after a reference has been taken for an intrinsic or a scalar. That is rare, so
// we parse hopefully and start again if it happens.
Program parse_and_link(const std::vector<uint16_t>& files, const ParseOptions& options, Sources& sources,
                       Diagnostics& diagnostics) {
  constexpr int kMostReadings = 4;  // a mistake can hide a later reference in its statement
  frontend::IncludedFiles included;
  frontend::Hindsight hindsight;
  for (int readings = 1;; ++readings) {
    ProgramContext context{.options = options, .hindsight = hindsight, .diagnostics = diagnostics};
    for (const uint16_t file : files) {
      frontend::Reader reader(file, options, sources, included, context.diagnostics);
      frontend::parse_units(reader, context);
    }
    Linker linker(context, sources);
    linker.run();
    if (!linker.learn() || readings == kMostReadings) {
      diagnostics = std::move(context.diagnostics);
      return std::move(context.program);
    }
  }
}

}  // namespace

std::string lower_case(std::string name) {
  for (char& c : name) c = frontend::to_lower(c);
  return name;
}

SourceText read_source(const std::string& path) {
  const auto fail = [&](const std::string& cause) {
    throw SourceError({}, fmt::format("cannot read '{}': {}", path, cause));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  if (!file) fail(std::generic_category().message(errno));
  SourceText source{path};
  std::array<char, 1 << 14> chunk;
  while (const size_t size = std::fread(chunk.data(), 1, chunk.size(), file.get())) {
    source.bytes.append(chunk.data(), size);
    if (source.bytes.size() > limits::kFileBytes)
      fail(fmt::format("a source file may have at most {} MiB", limits::kFileBytes >> 20));
  }
  if (std::ferror(file.get()) != 0) fail(std::generic_category().message(errno));
  return source;
}

Program parse(std::vector<SourceText> files, const ParseOptions& options, Sources& sources,
              Diagnostics& diagnostics) {
  std::vector<uint16_t> numbers;
  for (SourceText& file : files) {
    try {
      const uint16_t number = sources.add(std::move(file.name), std::move(file.bytes));
      if (is_binary(sources.text(number)))
        throw SourceError({number, 1, 1}, "this is a binary file, not Fortran source");
      numbers.push_back(number);
    } catch (const SourceError& error) {
      diagnostics.error(error);
    }
  }
  return parse_and_link(numbers, options, sources, diagnostics);
}

Program parse_text(std::string_view text, const ParseOptions& options) {
  Sources sources;
  Diagnostics diagnostics;
  Program program = parse({{"text", std::string(text)}}, options, sources, diagnostics);
  if (diagnostics.has_errors()) throw std::runtime_error(render(diagnostics, sources));
  return program;
}

}  // namespace fortvec
