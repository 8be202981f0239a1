#include "frontend/read/reader.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <utility>

#include "frontend/limits.hpp"

namespace fortvec::frontend {
namespace {

constexpr size_t kLabelColumns = 5;
constexpr size_t kCodeColumn = 6;  // counted from 0
constexpr size_t kNowhere = std::string_view::npos;

size_t first_nonblank(std::string_view text) {
  return std::find_if_not(text.begin(), text.end(), is_blank) - text.begin();
}

std::string_view trim_right(std::string_view text) {
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_without_blanks(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (!is_blank(c)) result += to_lower(c);
  }
  return result;
}

bool is_free_form(const std::string& name, SourceForm form) {
  if (form != SourceForm::BySuffix) return form == SourceForm::Free;
  const std::string suffix = lower_without_blanks(std::string_view(name).substr(name.rfind('.') + 1));
  return suffix == "f90" || suffix == "f95" || suffix == "f8x" || suffix == "f03" || suffix == "f08";
}

// A C or * in column 1, or a D that marks a debugging line.
bool opens_comment(std::string_view line) {
  const char first = to_lower(line[0]);
  if (first != 'd') return first == 'c' || first == '*';
  const std::string_view field = line.substr(1, std::min(line.find('\t'), kLabelColumns) - 1);
  return std::all_of(field.begin(), field.end(), [](char c) { return c == ' ' || is_digit(c); });
}

// What a preprocessor leaves behind: # 12 "file"
bool is_line_marker(std::string_view line) { return line.size() > 2 && line[1] == ' ' && is_digit(line[2]); }

void set_label(SourceStatement& statement, const Piece& field) {
  statement.label = 0;
  const size_t start = first_nonblank(field.text);
  if (start == field.text.size()) return;
  statement.label_location = field.at(start);
  for (size_t at = start; at < field.text.size() && statement.label <= limits::kLargestLabel; ++at) {
    const char c = field.text[at];
    if (is_blank(c)) continue;
    if (!is_digit(c)) {
      throw SourceError(field.at(at), "columns 1 to 5 may hold only a label; for free form, use --form free");
    }
    statement.label = 10 * statement.label + (c - '0');
  }
  if (statement.label == 0 || statement.label > limits::kLargestLabel) {
    throw SourceError(statement.label_location,
                      fmt::format("a label must be from 1 to {}", limits::kLargestLabel));
  }
}

}  // namespace

Reader::Reader(uint16_t file, const ParseOptions& options, Sources& sources, IncludedFiles& included,
               Diagnostics& diagnostics)
    : options_(options),
      sources_(sources),
      included_(included),
      diagnostics_(diagnostics),
      free_form_(is_free_form(sources.name(file), options.form)),
      open_{{file, sources.text(file)}} {}

bool Reader::next(SourceStatement& statement) {
  statement.free_form = free_form_;
  while (!open_.empty() && !diagnostics_.hopeless()) {
    if (peek() == nullptr) {
      open_.pop_back();
      continue;
    }
    statement.directive = std::exchange(directive_, LoopDirective::None);
    try {
      free_form_ ? read_free(statement) : read_fixed(statement);
      if (statement.text == "include'") {
        include(statement);
      } else if (!statement.text.empty()) {
        return true;
      } else if (statement.label != 0) {
        statement.text = "continue";
        statement.places.assign(statement.text.size(), statement.label_location);
        return true;
      }
    } catch (const SourceError& error) {
      diagnostics_.error(error);
    }
  }
  return false;
}

std::vector<Comment> Reader::take_comments(uint32_t last_line) {
  const auto end = std::find_if(comments_.begin(), comments_.end(),
                                [&](const Comment& comment) { return comment.location.line > last_line; });
  std::vector<Comment> taken(std::make_move_iterator(comments_.begin()), std::make_move_iterator(end));
  comments_.erase(comments_.begin(), end);
  return taken;
}

const Reader::Line* Reader::peek() {
  OpenFile& file = open_.back();
  while (!file.ahead && !file.unread.empty()) {
    const size_t end = file.unread.find('\n');
    const Piece line{file.unread.substr(0, end), {file.file, 1, ++file.lines_read}};
    file.unread.remove_prefix(end + 1);
    if (!line.text.starts_with('#')) {
      file.ahead = free_form_ ? free_line(line) : fixed_line(line);
    } else if (!is_line_marker(line.text)) {
      diagnostics_.error(line.start, "preprocessor lines are not supported; run the file through cpp first");
    }
  }
  return file.ahead ? &*file.ahead : nullptr;
}

Reader::Line Reader::take() { return *std::exchange(open_.back().ahead, std::nullopt); }

std::optional<Reader::Line> Reader::fixed_line(Piece line) {
  if (line.text.starts_with('\f')) line = line.from(1);
  if (line.text.empty()) return {};
  const size_t columns =
      options_.line_length > 0 ? std::max<size_t>(options_.line_length, kCodeColumn + 1) : kNowhere;
  if (opens_comment(line.text)) {
    note_comment_line(line);
    return {};
  }
  const size_t first = first_nonblank(line.text);
  const size_t tab = line.text.substr(0, kCodeColumn).find('\t');
  if (first == line.text.size() || (first >= columns && tab == kNowhere)) return {};
  if (line.text[first] == '!' && (first != kLabelColumns || tab != kNowhere)) {
    note_comment_line(line.from(first));
    return {};
  }
  // A tab ends the label field, and a digit straight after it marks a continuation.
  const size_t label_end = std::min({tab, kLabelColumns, line.text.size()});
  const size_t mark_at = tab == kNowhere ? kLabelColumns : tab + 1;
  const char mark = mark_at < line.text.size() ? line.text[mark_at] : ' ';
  Line result{.label = {line.text.substr(0, label_end), line.start}};
  result.continues = mark != '0' && (tab == kNowhere ? !is_blank(mark) : is_digit(mark));
  result.code =
      line.from(std::min(tab == kNowhere || result.continues ? mark_at + 1 : mark_at, line.text.size()));
  if (columns == kNowhere) return result;
  const size_t width = columns - kCodeColumn;
  if (result.code.text.size() > width) result.cut = result.code.text.substr(width);
  result.code.text = result.code.text.substr(0, width);
  result.padding = width - result.code.text.size();
  return result;
}

std::optional<Reader::Line> Reader::free_line(const Piece& line) {
  const size_t first = first_nonblank(line.text);
  if (first == line.text.size()) return {};
  if (line.text[first] != '!') return Line{.code = line};
  note_comment_line(line.from(first));
  return {};
}

void Reader::note_comment(const Piece& comment) {
  if (!options_.keep_comments || open_.size() > 1) return;
  comments_.push_back({comment.start, std::string(trim_right(comment.text.substr(1)))});
}

void Reader::note_comment_line(const Piece& comment) {
  constexpr size_t kDollar = 4;  // in CDIR$
  if (comment.text.size() > kDollar && comment.text[kDollar] == '$') {
    const std::string words = lower_without_blanks(comment.text.substr(1));
    const bool ignores = words.starts_with("dir$ivdep") || words.starts_with("gcc$ivdep");
    if (ignores || words.starts_with("dir$novector") || words.starts_with("gcc$novector") ||
        words.starts_with("dir$nextscalar")) {
      directive_ = ignores ? LoopDirective::IgnoreDependences : LoopDirective::NoVector;
      return;
    }
  }
  note_comment(comment);
}

// A sequence number is a word that fills the card or stands apart from the code.
void Reader::warn_if_cut(const Line& line, bool in_constant) {
  constexpr size_t kShortestSequenceField = 7;
  const std::string_view cut = trim_right(in_constant ? line.cut : line.cut.substr(0, line.cut.find('!')));
  if (cut.empty() || cut == "&") return;
  const bool fills_card = cut.size() >= kShortestSequenceField && cut.size() <= 8 && is_digit(cut.back());
  const bool abuts = !is_blank(line.code.text.back()) && !is_blank(cut.front());
  const bool has_code = cut.find_first_of(fills_card ? "(),='" : "(),='+-*/") != kNowhere;
  if (!has_code && (fills_card || !abuts)) return;
  diagnostics_.warning(
      line.code.at(line.code.text.size()),
      fmt::format("text past column {} is ignored; if it is code, use --line-length", options_.line_length));
}

// Keeps what follows the code of a line: a comment, or the next statement.
void Reader::end_line(const Line& line, size_t taken) {
  if (taken == line.code.text.size()) return;
  if (line.code.text[taken] == '!') {
    return note_comment({{line.code.text.data() + taken, line.code.text.size() - taken + line.cut.size()},
                         line.code.at(taken)});
  }
  open_.back().ahead = Line{.code = line.code.from(taken + 1), .cut = line.cut, .padding = line.padding};
}

void Reader::read_fixed(SourceStatement& statement) {
  Squeezer squeezer(statement);
  const Line first = take();
  statement.label = first_nonblank(first.label.text) < first.label.text.size() ? 1 : 0;
  for (Line line = first;; line = take()) {
    const size_t taken = squeezer.take(line.code);
    if (taken == line.code.text.size()) {
      if (taken > 0) warn_if_cut(line, squeezer.in_constant());
      squeezer.pad(line.padding);
    }
    end_line(line, taken);
    const Line* next = peek();
    // A line with words in its label field is a mistake of its own, and is reported as one.
    if (next == nullptr || !next->continues || first_nonblank(next->label.text) < next->label.text.size())
      break;
  }
  set_label(statement, first.label);
  if (first.continues) {
    throw SourceError(first.label.at(kLabelColumns),
                      statement.label != 0 ? "a continuation line may not have a label"
                                           : "column 6 marks a continuation, but no statement comes before");
  }
  squeezer.finish();
}

void Reader::read_free(SourceStatement& statement) {
  Squeezer squeezer(statement);
  Line line = take();
  size_t start = first_nonblank(line.code.text);
  while (start < line.code.text.size() && is_digit(line.code.text[start])) ++start;
  set_label(statement, {line.code.text.substr(0, start), line.code.start});
  for (;;) {
    line.code = line.code.from(start);
    const size_t taken = squeezer.take(line.code);
    if (!line.code.text.substr(taken).starts_with('&')) {
      end_line(line, taken);
      return squeezer.finish();
    }
    const Location ampersand = line.code.at(taken);
    const Piece rest = line.code.from(taken + 1 + first_nonblank(line.code.text.substr(taken + 1)));
    if (!rest.text.empty() && rest.text[0] != '!')
      throw SourceError(ampersand, "only a comment may follow this '&'");
    if (!rest.text.empty()) note_comment(rest);
    if (peek() == nullptr) throw SourceError(ampersand, "the file ends where this statement should continue");
    line = take();
    start = first_nonblank(line.code.text);
    if (line.code.text[start] == '&') ++start;
  }
}

void Reader::include(const SourceStatement& statement) {
  const Location location = statement.places.back();
  const std::string& name = statement.literals.front().text;
  const uint16_t file = find_include(name, location);
  if (std::any_of(open_.begin(), open_.end(), [&](const OpenFile& open) { return open.file == file; })) {
    throw SourceError(location, fmt::format("'{}' includes itself", name));
  }
  if (open_.size() > limits::kIncludeDepth) {
    throw SourceError(location, fmt::format("INCLUDE may nest at most {} deep", limits::kIncludeDepth));
  }
  constexpr int64_t kLeastCharge = 1024;  // so that the count of inclusions is bounded too
  bytes_opened_ += std::max<int64_t>(std::ssize(sources_.text(file)), kLeastCharge);
  if (bytes_opened_ > limits::kFileBytes) {
    open_.clear();
    throw SourceError(location,
                      fmt::format("a file may INCLUDE at most {} MiB in all", limits::kFileBytes >> 20));
  }
  open_.push_back({file, sources_.text(file)});
}

// Looks beside the including file, beside the outermost one, in each -I directory, then in the current one.
uint16_t Reader::find_include(const std::string& name, Location location) {
  std::vector<std::string> paths;
  if (!name.starts_with('/')) {
    for (const uint16_t file : {location.file, open_.front().file}) {
      const std::string& beside = sources_.name(file);
      paths.push_back(beside.substr(0, beside.rfind('/') + 1) + name);
    }
    for (const std::string& directory : options_.include_directories)
      paths.push_back(fmt::format("{}/{}", directory, name));
  }
  paths.push_back(name);
  for (const std::string& path : paths) {
    if (const auto known = included_.find(path); known != included_.end()) return known->second;
    struct stat status{};
    if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) continue;
    try {
      return included_[path] = sources_.add(path, read_source(path).bytes);
    } catch (const SourceError& error) {
      throw SourceError(location, error.what());
    }
  }
  throw SourceError(location,
                    fmt::format("cannot find the INCLUDE file '{}'; name its directory with -I", name));
}

}  // namespace fortvec::frontend
