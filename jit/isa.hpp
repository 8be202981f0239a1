// The x86-64 instruction sets that we generate, and what the host has.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "ir/target.hpp"

namespace fortvec::jit {

// Each includes those before it. Avx2 brings FMA, BMI1, BMI2, LZCNT and POPCNT; Avx512 is F, VL, DQ and BW.
enum class Isa : uint8_t { Sse2, Avx2, Avx512 };

inline constexpr Isa kAllIsas[] = {Isa::Sse2, Isa::Avx2, Isa::Avx512};

// "sse2", "avx2" or "avx512".
std::string_view name_of(Isa isa);
std::optional<Isa> isa_named(std::string_view name);

Isa best_host_isa();
inline bool host_supports(Isa isa) { return isa <= best_host_isa(); }
bool host_gathers_quickly();

// With the cache sizes of the host.
ir::Target target_for(Isa isa);

}  // namespace fortvec::jit
