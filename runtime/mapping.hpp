#pragma once

#include <cstddef>
#include <cstdint>

namespace fortvec::runtime {

// Zeroed pages, which take memory only once they are touched. A page of slack on each side lets old code that
// strays a little past an array behave as it does in an ordinary executable.
class Mapping {
 public:
  Mapping() = default;
  // Code reaches the lowest 2 GB with no base register, but there is not always room there.
  enum class Place : uint8_t { Anywhere, PreferLow };

  // Throws std::bad_alloc.
  explicit Mapping(int64_t size, Place place = Place::Anywhere);
  Mapping(Mapping&& other) noexcept;
  Mapping& operator=(Mapping&& other) noexcept;
  ~Mapping();

  std::byte* data() const { return data_; }
  int64_t size() const { return size_; }

 private:
  std::byte* data_ = nullptr;
  int64_t size_ = 0;
};

}  // namespace fortvec::runtime
