#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <utility>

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

  Operands(const Operands& other) : size_(other.size_), few_(other.few_) {
    if (size_ > kInPlace) many_ = copied(other, std::bit_ceil(size_));
  }
  Operands(Operands&& other) noexcept
      : size_(std::exchange(other.size_, 0)), few_(other.few_), many_(std::move(other.many_)) {}
  Operands& operator=(Operands other) noexcept {
    size_ = other.size_;
    few_ = other.few_;
    many_ = std::move(other.many_);
    return *this;
  }

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Value* begin() { return size_ <= kInPlace ? few_.data() : many_.get(); }
  Value* end() { return begin() + size_; }
  const Value* begin() const { return size_ <= kInPlace ? few_.data() : many_.get(); }
  const Value* end() const { return begin() + size_; }
  Value& operator[](size_t index) { return begin()[index]; }
  Value operator[](size_t index) const { return begin()[index]; }
  Value back() const { return begin()[size_ - 1]; }

  void push_back(Value value) {
    if (size_ < kInPlace) {
      few_[size_++] = value;
      return;
    }
    if (size_ == kInPlace || std::has_single_bit(size_)) many_ = copied(*this, std::bit_ceil(size_ + 1));
    many_[size_++] = value;
  }

  void erase(size_t index) {
    std::copy(begin() + index + 1, end(), begin() + index);
    if (--size_ == kInPlace) std::copy_n(many_.get(), kInPlace, few_.begin());
  }

  bool operator==(const Operands& other) const {
    return std::equal(begin(), end(), other.begin(), other.end());
  }

 private:
  static constexpr uint32_t kInPlace = 3;
  static std::unique_ptr<Value[]> copied(const Operands& from, size_t room) {
    auto values = std::make_unique<Value[]>(room);
    std::copy(from.begin(), from.end(), values.get());
    return values;
  }

  uint32_t size_ = 0;
  std::array<Value, kInPlace> few_{};
  std::unique_ptr<Value[]> many_;  // with room for the next power of two
};

}  // namespace fortvec::ir
