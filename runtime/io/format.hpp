// A FORMAT, parsed into a flat list of edit descriptors.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace fortvec::runtime::io {

// Above what any program needs, and small enough that no descriptor asks for much time or memory.
constexpr int kMaxFormatNesting = 64;
constexpr int kMaxFormatWidth = 1 << 24;  // of a field, a tab, and the digits of a number
constexpr int kUnlimited = INT32_MAX;     // the repeat count `*`

// clang-format off
enum class Descriptor : uint8_t {
  I, B, O, Z, F, E, ES, EN, D, G, L, A,  // these take an item
  Text, Skip, Tab, TabLeft, Slash, Colon, Dollar, Scale,
  SignPlus, SignSuppress, BlankNull, BlankZero, DecimalComma, DecimalPoint,
  RoundUp, RoundDown, RoundToZero, RoundToEven, RoundAway,
  GroupBegin, GroupEnd,
};
// clang-format on

struct Edit {
  static constexpr int kAbsent = -1;

  Descriptor descriptor = Descriptor::Text;
  int repeat = 1;
  int width = kAbsent;  // or the count of X and T, or the factor of P
  int digits = kAbsent;
  int exponent_digits = kAbsent;
  std::string text;

  bool takes_item() const { return descriptor <= Descriptor::A; }
};

struct Format {
  std::vector<Edit> edits;  // without the outer parentheses
  size_t reversion = 0;     // where to go on when items are left at the end
};

// Ignores what follows the closing parenthesis. Throws Error.
Format parse_format(std::string_view text);

class FormatCache {
 public:
  std::shared_ptr<const Format> parse(std::string_view text);

 private:
  std::map<std::string, std::shared_ptr<const Format>, std::less<>> formats_;
};

}  // namespace fortvec::runtime::io
