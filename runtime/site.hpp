#pragma once

#include <cstdint>

namespace fortvec::runtime {

// A line of source, as generated code passes it. The file is an index into Instance::file_names.
enum class Site : int64_t { Nowhere = 0 };

constexpr Site make_site(int64_t file, int64_t line) { return static_cast<Site>(file << 32 | line); }
constexpr uint32_t file_of(Site site) { return static_cast<uint64_t>(site) >> 32; }
constexpr uint32_t line_of(Site site) { return static_cast<uint32_t>(site); }

}  // namespace fortvec::runtime
