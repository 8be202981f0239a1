// The values of list-directed and NAMELIST input: separators, null values, repeat counts and constants.
#pragma once

#include <string>

#include "runtime/io/records.hpp"

namespace fortvec::runtime::io {

class ListScanner {
 public:
  // In a NAMELIST, `!` begins a comment, and `&` and `$` end a value.
  ListScanner(const Statement& statement, bool in_namelist) : record_(statement), in_namelist_(in_namelist) {}

  RecordReader& record() { return record_; }

  // Passes blanks and ends of records, and gives the rest of the record, which is not empty.
  std::string_view skip_blanks();
  // Also passes the separator that the last value left behind.
  std::string_view skip_to_value();
  bool repeats_pending() const { return repeats_left_ > 0; }
  // The next comma stands for a null value.
  void begin_values() { after_value_ = false; }

  // Gives the item the next value; a null value leaves it as it is. `number` is for messages.
  void read(Item item, int64_t number);

 private:
  bool ends_value(char c) const;
  void scan_value(Item item, int64_t number);
  void scan_repeat_count(int64_t number);
  void scan_quoted(char quote);
  void scan_complex(int64_t number);
  std::string scan_word(std::string_view also_ends = "");
  void store(Item item, int64_t number) const;

  enum class Kind : uint8_t { Null, Word, Quoted, Complex };

  RecordReader record_;
  bool in_namelist_;
  bool after_value_ = false;
  int64_t repeats_left_ = 0;
  Kind kind_ = Kind::Null;
  std::string text_;
  std::string imaginary_text_;
};

}  // namespace fortvec::runtime::io
