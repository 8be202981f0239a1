// Turns the lines of a file into statements. Only this knows about columns, continuation, comments and
// INCLUDE.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/parse.hpp"
#include "frontend/read/squeezer.hpp"

namespace fortvec::frontend {

// The Location::file of each path included so far.
using IncludedFiles = std::map<std::string, uint16_t>;

class Reader {
 public:
  Reader(uint16_t file, const ParseOptions& options, Sources& sources, IncludedFiles& included,
         Diagnostics& diagnostics);

  // False at the end of the file. A statement that cannot be read is reported and passed over.
  bool next(SourceStatement& statement);
  // Hands over the comments met so far on lines up to `last_line`.
  std::vector<Comment> take_comments(uint32_t last_line);

 private:
  // A line that is not a comment, or what follows a semicolon.
  struct Line {
    Piece label;  // fixed form only
    Piece code;
    std::string_view cut;  // past the last column
    size_t padding = 0;    // columns left before the last
    bool continues = false;
  };
  struct OpenFile {
    uint16_t file = 0;
    std::string_view unread;
    uint32_t lines_read = 0;
    std::optional<Line> ahead;
  };

  const Line* peek();
  Line take();
  std::optional<Line> fixed_line(Piece line);
  std::optional<Line> free_line(const Piece& line);
  void note_comment(const Piece& comment);
  void note_comment_line(const Piece& comment);
  void warn_if_cut(const Line& line, bool in_constant);

  void read_fixed(SourceStatement& statement);
  void read_free(SourceStatement& statement);
  void end_line(const Line& line, size_t taken);
  void include(const SourceStatement& statement);
  uint16_t find_include(const std::string& name, Location location);

  const ParseOptions& options_;
  Sources& sources_;
  IncludedFiles& included_;
  Diagnostics& diagnostics_;
  bool free_form_;
  std::vector<OpenFile> open_;
  int64_t bytes_opened_ = 0;
  LoopDirective directive_ = LoopDirective::None;
  std::vector<Comment> comments_;
};

}  // namespace fortvec::frontend
