// From source text to a linked, typed Program.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/diagnostics.hpp"
#include "frontend/sources.hpp"
#include "frontend/tree.hpp"

namespace fortvec {

enum class SourceForm : uint8_t { BySuffix, Fixed, Free };

struct ParseOptions {
  SourceForm form = SourceForm::BySuffix;  // an unknown suffix means fixed form
  int line_length = 72;                    // of fixed form; 0 for no limit
  std::vector<std::string> include_directories;
  bool real8 = false;
  bool save_locals = false;
  bool one_trip = false;
  bool keep_comments = false;  // fill Unit::comments, for printing
  bool has_libraries = false;  // an EXTERNAL such as RAND may be in one, so it is not made `intrinsic`
};

struct SourceText {
  std::string name;
  std::string bytes;
};

// As names are in the tree, whatever the locale.
std::string lower_case(std::string name);

// Throws SourceError if the file cannot be read.
SourceText read_source(const std::string& path);

// Parses the files as one program: COMMON blocks are merged, and each Procedure has its `definition`, or is
// `intrinsic`, or is neither and must come from outside. Use the result only if `diagnostics` has no errors.
Program parse(std::vector<SourceText> files, const ParseOptions& options, Sources& sources,
              Diagnostics& diagnostics);

// One text, in free form unless told. Throws std::runtime_error with the rendered messages if it has errors.
Program parse_text(std::string_view text, const ParseOptions& options = {.form = SourceForm::Free});

}  // namespace fortvec
