#include "runtime/io/records.hpp"

#include <algorithm>
#include <utility>

#include "runtime/text.hpp"

namespace fortvec::runtime::io {

InternalFile::InternalFile(const Specifiers& given) {
  if (!given.has(Keyword::InternalFile)) return;
  next = given.address(Keyword::InternalFile);
  record_length = std::max<int64_t>(given.number(Keyword::InternalFile), 0);
  records_left = given.has(Keyword::InternalRecords) ? given.number(Keyword::InternalRecords) : 1;
}

char* InternalFile::take_record() {
  if (records_left <= 0) throw end_of_file();
  --records_left;
  return std::exchange(next, next + record_length);
}

RecordWriter::RecordWriter(const Statement& statement)
    : unit_(statement.unit.get()),
      internal_(statement.specifiers),
      limit_(unit_ != nullptr ? unit_->record_length : internal_.record_length) {}

char* RecordWriter::take_field(int64_t width) {
  if (unit_ == nullptr && internal_.records_left <= 0) throw end_of_file();
  if (!fits(width)) throw end_of_record();
  column_ += width;
  if (column_ > std::ssize(text_)) text_.resize(column_, ' ');
  return text_.data() + (column_ - width);
}

void RecordWriter::put(std::string_view text) { text.copy(take_field(std::ssize(text)), text.size()); }

void RecordWriter::put_right(std::string_view text, int64_t width) {
  if (width == 0) return put(text);
  char* field = take_field(width);
  const int64_t blanks = width - std::ssize(text);
  if (blanks < 0) return fill_memory(field, '*', width);
  fill_memory(field, ' ', blanks);
  text.copy(field + blanks, text.size());
}

void RecordWriter::next_record() {
  std::string text = std::exchange(text_, {});
  column_ = 0;
  if (unit_ == nullptr) {
    assign_text(internal_.take_record(), limit_, text.data(), std::ssize(text));
  } else if (unit_->access == Access::Direct) {
    unit_->seek_next_record(false);
    unit_->stream.write(text);
    unit_->stream.fill(' ', limit_ - std::ssize(text));
  } else {
    text.push_back('\n');
    unit_->partly_written = false;
    unit_->stream.write(text);
    if (unit_->access == Access::Stream) unit_->end_here();
  }
  text.clear();
  text_ = std::move(text);
}

void RecordWriter::leave_open() {
  if (text_.empty()) return;
  if (unit_ == nullptr || unit_->access == Access::Direct) return next_record();
  unit_->stream.write(std::exchange(text_, {}));
}

RecordReader::RecordReader(const Statement& statement)
    : unit_(statement.unit.get()), internal_(statement.specifiers) {
  if (unit_ == nullptr || !unit_->partly_read) return;
  record_ = buffer_ = std::move(unit_->partly_read->text);
  column_ = left_limit_ = unit_->partly_read->column;
  start_ = unit_->partly_read->start;
  fetched_ = true;
  unit_->partly_read.reset();
}

void RecordReader::fetch() {
  fetched_ = true;
  if (unit_ == nullptr) {
    record_ = text_view(internal_.take_record(), internal_.record_length);
    return;
  }
  start_ = unit_->stream.position();
  if (unit_->access == Access::Direct) {
    unit_->seek_next_record(true);
    buffer_.resize(std::min(unit_->record_length, unit_->stream.size()));
    buffer_.resize(unit_->stream.read(buffer_.data(), std::ssize(buffer_)));
  } else if (!unit_->stream.read_line(buffer_)) {
    unit_->meet_end_of_file();
  }
  record_ = buffer_;
}

std::string_view RecordReader::rest() {
  if (!fetched_) fetch();
  return record_.substr(std::min<size_t>(column_, record_.size()));
}

void RecordReader::next_record() {
  // An internal file may end in a record that is passed over but not there.
  if (!fetched_ && (unit_ != nullptr || internal_.records_left > 0)) fetch();
  fetched_ = false;
  column_ = left_limit_ = 0;
}

void RecordReader::leave_open() {
  if (unit_ != nullptr && fetched_) unit_->partly_read = PartialRecord{std::move(buffer_), column_, start_};
}

}  // namespace fortvec::runtime::io
