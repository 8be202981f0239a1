// The extent of a dimension, in a form that can be worked out from the arguments of a call.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "api/include/fortvec.h"
#include "frontend/symbol.hpp"

namespace fortvec::api {

using CommonAddresses = std::unordered_map<const Storage*, std::byte*>;

// What a formula may read.
struct CallValues {
  const fortvec_value* arguments = nullptr;  // null before any call, when only constants are known
  const CommonAddresses* commons = nullptr;
};

class Formula {
 public:
  // Unknown.
  Formula() = default;
  // `passed` has the variable at each position of the call, or null. The formula is unknown if the bounds
  // depend on anything but those, COMMON and constants.
  Formula(const Dimension& dimension, std::span<const Symbol* const> passed);

  // FORTVEC_UNKNOWN, or the extent; one too large for the address space is kept large.
  size_t evaluate(const CallValues& values) const;
  bool operator==(const Formula&) const = default;

 private:
  // In postfix order. A Variable is an argument, or else lies in a COMMON block.
  struct Step {
    Op op = Op::Constant;
    int64_t number = 0;  // the constant, the position or the offset
    int bytes = 0;
    const Storage* block = nullptr;

    bool operator==(const Step&) const = default;
  };

  size_t evaluate_steps(const CallValues& values) const;
  bool append(const Expr& expr, std::span<const Symbol* const> passed);
  bool append_variable(const Symbol& symbol, std::span<const Symbol* const> passed);
  static std::optional<int64_t> read(const Step& step, const CallValues& values);

  std::vector<Step> steps_;
};

}  // namespace fortvec::api
