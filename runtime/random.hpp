// The two generators behind gfortran's intrinsics, so that a seeded program draws the same numbers.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace fortvec::runtime {

// Park and Miller's generator, for RAND, IRAND and SRAND.
class MinimalStandard {
 public:
  void seed(int32_t value) { state_ = value != 0 ? value : kRestart; }

  // A flag of 0 goes on, 1 restarts, and any other is a new seed.
  int32_t next_integer(int32_t flag) {
    if (flag != 0) seed(flag == 1 ? 0 : flag);
    state_ = 16807 * state_ % 2147483647;
    return static_cast<int32_t>(state_);
  }
  float next_real(int32_t flag) {
    return static_cast<float>(static_cast<uint32_t>(next_integer(flag) - 1) & ~511U) * 0x1p-31F;
  }

 private:
  static constexpr int32_t kRestart = 123459876;
  uint64_t state_ = 1;
};

// Blackman and Vigna's xoshiro256**, for RANDOM_NUMBER and RANDOM_SEED.
class Xoshiro {
 public:
  using Seed = std::array<uint64_t, 4>;

  void set_seed(const Seed& seed) { state_ = whitened(seed); }
  Seed seed() const { return whitened(state_); }

  // In [0, 1), with as many bits as a real of that size holds.
  double next_real(int64_t bytes) {
    const uint64_t bits = next();
    return bytes == 4 ? static_cast<double>(bits >> 40) * 0x1p-24 : static_cast<double>(bits >> 11) * 0x1p-53;
  }

 private:
  // Small seeds would make a poor state.
  static constexpr Seed kWhitening = {0xbd0c5b6e50c2df49, 0xd46061cd46e1df38, 0xbb4f4d4ed6103544,
                                      0x114a583d0756ad39};

  static Seed whitened(Seed words) {
    for (size_t i = 0; i < words.size(); ++i) words[i] ^= kWhitening[i];
    return words;
  }

  uint64_t next() {
    auto& [a, b, c, d] = state_;
    const uint64_t result = std::rotl(b * 5, 7) * 9;
    const uint64_t shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

  Seed state_ = kWhitening;
};

}  // namespace fortvec::runtime
