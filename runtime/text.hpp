// CHARACTER operations and block moves. A negative length counts as zero.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fortvec::runtime {

void copy_memory(char* to, const char* from, int64_t bytes);
void fill_memory(char* to, int32_t byte, int64_t bytes);
void assign_text(char* to, int64_t to_length, const char* from, int64_t from_length);
int32_t compare_text(const char* a, int64_t a_length, const char* b, int64_t b_length);
int64_t index_text(const char* text, int64_t length, const char* part, int64_t part_length, int32_t back);
int64_t scan_text(const char* text, int64_t length, const char* set, int64_t set_length, int32_t back);
int64_t verify_text(const char* text, int64_t length, const char* set, int64_t set_length, int32_t back);
int64_t trimmed_length(const char* text, int64_t length);
void adjust_left(char* to, const char* from, int64_t length);
void adjust_right(char* to, const char* from, int64_t length);
void repeat_text(char* to, const char* from, int64_t length, int64_t copies);

inline std::string_view text_view(const char* text, int64_t length) {
  return {text, static_cast<size_t>(length < 0 ? 0 : length)};
}
inline std::string_view trimmed_view(const char* text, int64_t length) {
  return text_view(text, trimmed_length(text, length));
}

// These do not depend on the host's locale.
constexpr bool is_digit(int c) { return c >= '0' && c <= '9'; }
constexpr char to_upper(char c) { return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c; }
constexpr bool is_letter(char c) { return to_upper(c) >= 'A' && to_upper(c) <= 'Z'; }
std::string to_upper(std::string_view text);

}  // namespace fortvec::runtime
