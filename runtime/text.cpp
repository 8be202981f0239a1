#include "runtime/text.hpp"

#include <algorithm>
#include <cstring>

namespace fortvec::runtime {
namespace {

int32_t compare_with_blanks(std::string_view tail) {
  const size_t at = tail.find_first_not_of(' ');
  if (at == std::string_view::npos) return 0;
  return static_cast<unsigned char>(tail[at]) > ' ' ? 1 : -1;
}

int64_t position_of(size_t found) {
  return found == std::string_view::npos ? 0 : static_cast<int64_t>(found) + 1;
}

}  // namespace

void copy_memory(char* to, const char* from, int64_t bytes) {
  if (bytes > 0) std::memmove(to, from, bytes);
}

void fill_memory(char* to, int32_t byte, int64_t bytes) {
  if (bytes > 0) std::memset(to, byte, bytes);
}

void assign_text(char* to, int64_t to_length, const char* from, int64_t from_length) {
  const int64_t copied = std::max<int64_t>(std::min(to_length, from_length), 0);
  copy_memory(to, from, copied);
  fill_memory(to + copied, ' ', to_length - copied);
}

int32_t compare_text(const char* a, int64_t a_length, const char* b, int64_t b_length) {
  const std::string_view left = text_view(a, a_length);
  const std::string_view right = text_view(b, b_length);
  const size_t shared = std::min(left.size(), right.size());
  if (const int order = left.substr(0, shared).compare(right.substr(0, shared))) return order;
  return compare_with_blanks(left.substr(shared)) - compare_with_blanks(right.substr(shared));
}

int64_t index_text(const char* text, int64_t length, const char* part, int64_t part_length, int32_t back) {
  const std::string_view whole = text_view(text, length);
  const std::string_view wanted = text_view(part, part_length);
  return position_of(back != 0 ? whole.rfind(wanted) : whole.find(wanted));
}

int64_t scan_text(const char* text, int64_t length, const char* set, int64_t set_length, int32_t back) {
  const std::string_view whole = text_view(text, length);
  const std::string_view wanted = text_view(set, set_length);
  return position_of(back != 0 ? whole.find_last_of(wanted) : whole.find_first_of(wanted));
}

int64_t verify_text(const char* text, int64_t length, const char* set, int64_t set_length, int32_t back) {
  const std::string_view whole = text_view(text, length);
  const std::string_view allowed = text_view(set, set_length);
  return position_of(back != 0 ? whole.find_last_not_of(allowed) : whole.find_first_not_of(allowed));
}

int64_t trimmed_length(const char* text, int64_t length) {
  while (length > 0 && text[length - 1] == ' ') --length;
  return std::max<int64_t>(length, 0);
}

void adjust_left(char* to, const char* from, int64_t length) {
  int64_t blanks = 0;
  while (blanks < length && from[blanks] == ' ') ++blanks;
  assign_text(to, length, from + blanks, length - blanks);
}

void adjust_right(char* to, const char* from, int64_t length) {
  if (length <= 0) return;
  const int64_t kept = trimmed_length(from, length);
  copy_memory(to + (length - kept), from, kept);
  fill_memory(to, ' ', length - kept);
}

void repeat_text(char* to, const char* from, int64_t length, int64_t copies) {
  if (length <= 0) return;
  for (int64_t copy = 0; copy < copies; ++copy) copy_memory(to + copy * length, from, length);
}

std::string to_upper(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = to_upper(c);
  return upper;
}

}  // namespace fortvec::runtime
