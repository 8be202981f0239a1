// One I/O statement in progress.
#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/io/error.hpp"
#include "runtime/io/protocol.hpp"
#include "runtime/io/units.hpp"

namespace fortvec::runtime::io {

// One scalar of an I/O list.
struct Item {
  ItemType type = ItemType::Integer;
  char* address = nullptr;
  int64_t bytes = 0;

  // Of a complex: 0 for the real part and 1 for the imaginary.
  Item part(int which) const { return {ItemType::Real, address + which * (bytes / 2), bytes / 2}; }
};

// One way of moving the items of a READ or a WRITE.
class Transfer {
 public:
  virtual ~Transfer() = default;
  // The item, and those that follow it in storage.
  virtual void move(Item first, int64_t count) = 0;
  virtual void finish() = 0;
  // After an error: passes on what was written before it.
  virtual void abandon() {}
};

class Specifiers {
 public:
  void set(Keyword keyword, char* address, int64_t number);
  bool has(Keyword keyword) const { return (given_ >> static_cast<int>(keyword) & 1) != 0; }
  char* address(Keyword keyword) const { return at(keyword).address; }
  int64_t number(Keyword keyword) const { return at(keyword).number; }
  // Without trailing blanks.
  std::string text(Keyword keyword) const;

  // The enumerator whose spelling the specifier holds, if it is given.
  template <class Enum>
  std::optional<Enum> choice(Keyword keyword, std::span<const std::string_view> names) const {
    return has(keyword) ? std::optional(static_cast<Enum>(find_choice(keyword, names))) : std::nullopt;
  }

  // Takes over BLANK, DELIM and PAD where they are given.
  void apply_to(Modes& modes) const;

  // These do nothing to a specifier that is not given.
  void store_text(Keyword keyword, std::string_view text) const;
  void store_integer(Keyword keyword, int64_t value) const;

 private:
  struct Value {
    char* address;
    int64_t number;
  };
  const Value& at(Keyword keyword) const { return values_[static_cast<int>(keyword)]; }
  size_t find_choice(Keyword keyword, std::span<const std::string_view> names) const;

  uint64_t given_ = 0;
  std::array<Value, static_cast<int>(Keyword::Count)> values_;  // set only where given
};

struct Statement {
  std::unique_lock<std::recursive_mutex> lock;
  Site site = Site::Nowhere;
  int32_t flags = 0;
  int64_t unit_number = 0;
  std::optional<std::string_view> format;
  Specifiers specifiers;
  std::vector<NamelistVariable> namelist;

  std::shared_ptr<Unit> unit;  // null for an internal file
  Modes modes;
  std::unique_ptr<Transfer> transfer;
  std::optional<Error> error;

  Verb verb() const { return static_cast<Verb>(flags & kVerbMask); }
};

}  // namespace fortvec::runtime::io
