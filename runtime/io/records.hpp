// The formatted records of a statement, whether of a sequential, a direct or an internal file. Columns count
// from 0 at the place where the statement began.
#pragma once

#include <string>
#include <string_view>

#include "runtime/io/statement.hpp"

namespace fortvec::runtime::io {

// The records of an internal file that are still to come.
struct InternalFile {
  char* next = nullptr;
  int64_t record_length = 0;
  int64_t records_left = 0;

  explicit InternalFile(const Specifiers& given);
  // Throws at the end of the file.
  char* take_record();
};

class RecordWriter {
 public:
  explicit RecordWriter(const Statement& statement);

  int64_t column() const { return column_; }
  // Moving writes nothing. Columns that were passed over become blanks once something follows them.
  void move_to(int64_t column) { column_ = column < 0 ? 0 : column; }
  bool fits(int64_t width) const { return column_ + width <= limit_; }
  // Moves past a field, which the caller must fill.
  char* take_field(int64_t width);
  void put(std::string_view text);
  // At the right of the field; asterisks if it does not fit. A width of 0 is as wide as the text.
  void put_right(std::string_view text, int64_t width);

  void next_record();
  // Passes on what there is, and leaves the record open.
  void leave_open();

 private:
  Unit* unit_;
  InternalFile internal_;
  std::string text_;
  int64_t column_ = 0;
  int64_t limit_;
};

class RecordReader {
 public:
  explicit RecordReader(const Statement& statement);

  int64_t column() const { return column_ - left_limit_; }
  void move_to(int64_t column) { column_ = left_limit_ + (column < 0 ? 0 : column); }
  void advance(int64_t count) { column_ += count; }
  // From the column to the end of the record, which is fetched when it is first needed.
  std::string_view rest();

  void next_record();
  void leave_open();

 private:
  void fetch();

  Unit* unit_;
  InternalFile internal_;
  bool fetched_ = false;
  std::string buffer_;
  std::string_view record_;
  int64_t start_ = 0;  // of the record in its file
  int64_t column_ = 0;
  int64_t left_limit_ = 0;
};

}  // namespace fortvec::runtime::io
