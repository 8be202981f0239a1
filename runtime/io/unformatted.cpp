#include "runtime/io/unformatted.hpp"

#include <algorithm>
#include <cstdlib>

namespace fortvec::runtime::io {
namespace {

constexpr int64_t kMarkerBytes = 4;
constexpr int64_t kLongestSubrecord = INT32_MAX - 2 * kMarkerBytes;

Error corrupt_file() { return {kCorruptFile, "Unformatted file structure has been corrupted"}; }

int32_t in_file_order(const Unit& unit, int32_t marker) {
  return unit.swap_bytes ? static_cast<int32_t>(__builtin_bswap32(marker)) : marker;
}

// Nothing at the end of the file.
std::optional<int64_t> read_marker(Unit& unit) {
  int32_t marker = 0;
  const int64_t bytes = unit.stream.read(reinterpret_cast<char*>(&marker), kMarkerBytes);
  if (bytes == 0) return std::nullopt;
  if (bytes != kMarkerBytes) throw Error{kBadUnformattedFile, "Corrupt unformatted sequential file"};
  return in_file_order(unit, marker);
}

void write_marker(Unit& unit, int64_t length) {
  const int32_t marker = in_file_order(unit, static_cast<int32_t>(length));
  unit.stream.write({reinterpret_cast<const char*>(&marker), kMarkerBytes});
}

void reverse_each_number(Item first, int64_t count) {
  if (first.type == ItemType::Character) return;
  const int64_t bytes = first.type == ItemType::Complex ? first.bytes / 2 : first.bytes;
  for (int64_t at = 0; at < first.bytes * count; at += bytes) {
    std::reverse(first.address + at, first.address + at + bytes);
  }
}

class Reader final : public Transfer {
 public:
  explicit Reader(Unit& unit) : unit_(unit) {
    if (unit.access == Access::Sequential) begin_subrecord();
    if (unit.access == Access::Direct) {
      unit.seek_next_record(true);
      left_ = unit.record_length;
    }
  }

  void move(Item first, int64_t count) override {
    read(first.address, first.bytes * count);
    if (unit_.swap_bytes) reverse_each_number(first, count);
  }

  void finish() override {
    if (unit_.access != Access::Sequential) return;
    end_subrecord();
    while (continued_) {
      begin_subrecord();
      end_subrecord();
    }
  }

 private:
  void begin_subrecord() {
    const std::optional<int64_t> marker = read_marker(unit_);
    if (!marker) unit_.meet_end_of_file();
    continued_ = *marker < 0;
    left_ = std::abs(*marker);
  }

  void end_subrecord() { unit_.stream.skip(left_ + kMarkerBytes); }

  void read(char* to, int64_t bytes) {
    while (true) {
      const int64_t part = std::min(bytes, left_);
      if (unit_.stream.read(to, part) != part) {
        throw unit_.access == Access::Sequential ? corrupt_file() : end_of_file();
      }
      left_ -= part;
      to += part;
      bytes -= part;
      if (bytes == 0) return;
      if (!continued_) {
        finish();
        throw Error{kShortRecord, "I/O past end of record on unformatted file"};
      }
      end_subrecord();
      begin_subrecord();
    }
  }

  Unit& unit_;
  int64_t left_ = INT64_MAX;  // of the record or subrecord
  bool continued_ = false;
};

class Writer final : public Transfer {
 public:
  explicit Writer(Unit& unit) : unit_(unit) {
    if (unit.access == Access::Sequential) begin_subrecord();
    if (unit.access == Access::Direct) unit.seek_next_record(false);
  }

  void move(Item first, int64_t count) override {
    if (!unit_.swap_bytes) return write({first.address, static_cast<size_t>(first.bytes * count)});
    for (int64_t index = 0; index < count; ++index) {
      std::string copy(first.address + index * first.bytes, first.bytes);
      reverse_each_number({first.type, copy.data(), first.bytes}, 1);
      write(copy);
    }
  }

  void finish() override {
    if (unit_.access == Access::Sequential) end_subrecord(false);
    if (unit_.access == Access::Direct) unit_.stream.fill('\0', unit_.record_length - length_);
  }

 private:
  // The first marker is written again once the length is known.
  void begin_subrecord() {
    length_ = 0;
    write_marker(unit_, 0);
  }

  void end_subrecord(bool continued) {
    const int64_t end = unit_.stream.position();
    unit_.stream.seek(end - length_ - kMarkerBytes);
    write_marker(unit_, continued ? -length_ : length_);
    unit_.stream.seek(end);
    write_marker(unit_, is_continuation_ ? -length_ : length_);
    is_continuation_ = continued;
  }

  void write(std::string_view bytes) {
    if (unit_.access == Access::Direct && length_ + std::ssize(bytes) > unit_.record_length) {
      throw Error{kDirectRecordFull, "Write exceeds length of DIRECT access record"};
    }
    while (unit_.access == Access::Sequential && length_ + std::ssize(bytes) > kLongestSubrecord) {
      const int64_t part = kLongestSubrecord - length_;
      unit_.stream.write(bytes.substr(0, part));
      bytes.remove_prefix(part);
      length_ += part;
      end_subrecord(true);
      begin_subrecord();
    }
    unit_.stream.write(bytes);
    length_ += std::ssize(bytes);
  }

  Unit& unit_;
  int64_t length_ = 0;  // of the record or subrecord so far
  bool is_continuation_ = false;
};

}  // namespace

std::unique_ptr<Transfer> start_unformatted_read(Unit& unit) { return std::make_unique<Reader>(unit); }

std::unique_ptr<Transfer> start_unformatted_write(Unit& unit) { return std::make_unique<Writer>(unit); }

void back_over_unformatted_record(Unit& unit) {
  std::optional<int64_t> marker;
  do {
    const int64_t end = unit.stream.position();
    if (end < 2 * kMarkerBytes) throw corrupt_file();
    unit.stream.seek(end - kMarkerBytes);
    marker = read_marker(unit);
    if (!marker || std::abs(*marker) + 2 * kMarkerBytes > end) throw corrupt_file();
    unit.stream.seek(end - std::abs(*marker) - 2 * kMarkerBytes);
  } while (*marker < 0);
}

}  // namespace fortvec::runtime::io
