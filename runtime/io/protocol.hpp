// How generated code performs one I/O statement:
//
//   begin; specify, for each specifier; transfer or add_to_namelist, for each item; end
//
// A condition that the statement has no handler for ends the call. After one that it does handle, further
// items are ignored, and end gives the IOSTAT value.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime/instance.hpp"

namespace fortvec::runtime::io {

enum class Verb : uint8_t { Read, Write, Open, Close, Inquire, Rewind, Backspace, EndFile, Flush };

// Added to the verb.
enum StatementFlags : uint16_t {
  kVerbMask = 15,
  kListDirected = 16,
  kHasErrorLabel = 32,
  kHasEndLabel = 64,
};

constexpr int64_t kErrorUnit = 0;
constexpr int64_t kInputUnit = 5;
constexpr int64_t kOutputUnit = 6;

// clang-format off
#define FORTVEC_IO_KEYWORDS(X)                                                                               \
  X(Access) X(Action) X(Advance) X(Blank) X(Convert) X(Delim) X(Direct) X(Exist) X(File) X(Form)             \
  X(Formatted) X(Iomsg) X(Iostat) X(Name) X(Named) X(Newunit) X(Nextrec) X(Number) X(Opened) X(Pad) X(Pos)   \
  X(Position) X(Read) X(Readwrite) X(Rec) X(Recl) X(Sequential) X(Size) X(Status) X(Stream) X(Unformatted)   \
  X(Write)

enum class Keyword : int32_t {
#define FORTVEC_ENUMERATOR(name) name,
  FORTVEC_IO_KEYWORDS(FORTVEC_ENUMERATOR)
#undef FORTVEC_ENUMERATOR
  // These have no spelling.
  InternalFile,     // text: its first record
  InternalRecords,  // value: how many it has, if it is an array
  Group,            // text: the name of the NAMELIST
  Count,
};
// clang-format on

// In either letter case.
std::optional<Keyword> find_keyword(std::string_view spelling);
// Whether the statement stores into the specifier.
bool is_result(Verb verb, Keyword keyword);

enum class ItemType : int32_t { Integer, Real, Complex, Logical, Character };

// A variable of a NAMELIST, in I64 words.
struct NamelistVariable {
  static constexpr int kMaxRank = 15;
  struct Bounds {
    int64_t lower;
    int64_t extent;
  };
  const char* name;
  int64_t name_length;
  char* address;
  int64_t type;   // an ItemType
  int64_t bytes;  // of one element
  int64_t rank;
  Bounds bounds[kMaxRank];

  int64_t element_count() const {
    int64_t count = 1;
    for (int64_t dimension = 0; dimension < rank; ++dimension) count *= bounds[dimension].extent;
    return count;
  }
};

// The format is null unless there is one.
void begin(Instance* instance, Site site, int32_t flags, int64_t unit, const char* format, int64_t length);
// Text is an address and a length; an integer value is null and the value; an integer or logical result is an
// address and a size.
void specify(Instance* instance, Keyword keyword, char* address, int64_t number);
void add_to_namelist(Instance* instance, const NamelistVariable* variable);
// Contiguous elements of so many bytes each. Gives nonzero once the statement has met a condition.
int32_t transfer(Instance* instance, ItemType type, char* address, int64_t bytes, int64_t count);
// Gives 0, -1 at the end of the file, -2 at the end of a record, or an error's positive number.
int32_t end(Instance* instance);

}  // namespace fortvec::runtime::io
