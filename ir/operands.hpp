#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <initializer_list>
#include <vector>

namespace fortvec::ir {

// An instruction, and its result.
using Value = uint32_t;
inline constexpr Value kNoValue = 0;

// A list of values that needs the heap only for long calls and wide phis.
class Operands {
 public:
  Operands() = default;
  Operands(std::initializer_list<Value> values) {
    for (Value value : values) push_back(value);
  }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Value* begin() { return size_ <= kInPlace ? few_.data() : many_.data(); }
  Value* end() { return begin() + size_; }
  const Value* begin() const { return size_ <= kInPlace ? few_.data() : many_.data(); }
  const Value* end() const { return begin() + size_; }
  Value& operator[](size_t index) { return begin()[index]; }
  Value operator[](size_t index) const { return begin()[index]; }
  Value back() const { return begin()[size_ - 1]; }

  void push_back(Value value) {
    if (size_ < kInPlace) {
      few_[size_++] = value;
      return;
    }
    if (size_ == kInPlace) many_.assign(few_.begin(), few_.end());
    many_.push_back(value);
    ++size_;
  }

  void erase(size_t index) {
    std::copy(begin() + index + 1, end(), begin() + index);
    if (size_ > kInPlace) many_.pop_back();
    if (--size_ == kInPlace) std::copy(many_.begin(), many_.end(), few_.begin());
  }

  bool operator==(const Operands& other) const {
    return std::equal(begin(), end(), other.begin(), other.end());
  }

 private:
  static constexpr uint32_t kInPlace = 3;
  uint32_t size_ = 0;
  std::array<Value, kInPlace> few_{};
  std::vector<Value> many_;
};

}  // namespace fortvec::ir
