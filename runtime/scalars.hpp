// Integers, logicals and reals whose size is known only at run time. COMMON may leave them unaligned.
#pragma once

#include <cstdint>
#include <cstring>

namespace fortvec::runtime {

template <class T>
T load_as(const void* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

template <class T>
void store_as(void* address, T value) {
  std::memcpy(address, &value, sizeof value);
}

inline int64_t load_integer(const void* address, int64_t bytes) {
  if (bytes >= 8) return load_as<int64_t>(address);
  if (bytes >= 4) return load_as<int32_t>(address);
  if (bytes >= 2) return load_as<int16_t>(address);
  return bytes == 1 ? load_as<int8_t>(address) : 0;
}

inline void store_integer(void* address, int64_t bytes, int64_t value) {
  if (bytes == 4) return store_as(address, static_cast<int32_t>(value));
  // The low bytes come first on every host that we run on.
  std::memcpy(address, &value, bytes < 8 ? bytes : 8);
}

constexpr int64_t largest_integer(int64_t bytes) {
  return bytes >= 8 ? INT64_MAX : (1LL << (8 * bytes - 1)) - 1;
}

inline double load_real(const void* address, int64_t bytes) {
  return bytes == 4 ? load_as<float>(address) : load_as<double>(address);
}

inline void store_real(void* address, int64_t bytes, double value) {
  if (bytes == 4) {
    store_as(address, static_cast<float>(value));
  } else {
    store_as(address, value);
  }
}

}  // namespace fortvec::runtime
