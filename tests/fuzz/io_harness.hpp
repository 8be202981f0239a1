// One I/O statement on an instance of its own, with items of every type. Each item is a separate allocation,
// so that AddressSanitizer sees a step past it.
#pragma once

#include <algorithm>
#include <cerrno>
#include <string_view>
#include <vector>

#include "runtime/call.hpp"
#include "runtime/io/protocol.hpp"

namespace fortvec::fuzz {

namespace io = runtime::io;

struct IoItem {
  io::ItemType type;
  std::vector<char> bytes;
};

// Each byte picks a type and a size.
inline std::vector<IoItem> io_items(std::string_view choices) {
  using enum io::ItemType;
  constexpr std::pair<io::ItemType, int> kKinds[] = {
      {Integer, 4},  {Real, 8},    {Real, 4},    {Character, 5}, {Logical, 4},   {Complex, 8},
      {Complex, 16}, {Integer, 1}, {Integer, 2}, {Integer, 8},   {Character, 1}, {Logical, 1}};
  std::vector<IoItem> items;
  for (const unsigned char choice : choices) {
    const auto [type, size] = kKinds[choice % std::size(kKinds)];
    items.push_back({type, std::vector<char>(size)});
  }
  return items;
}

// Takes a line off the front of the text.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

class IoHarness {
 public:
  explicit IoHarness(std::string_view input) : input_(input) {
    instance_.set_input([this](char* buffer, size_t capacity) {
      const size_t bytes = input_.copy(buffer, capacity);
      input_.remove_prefix(bytes);
      return static_cast<int64_t>(bytes);
    });
    // A short format may rightly print gigabytes; this disk is small.
    instance_.set_output(
        [this](std::string_view bytes) { return (room_ -= std::ssize(bytes)) < 0 ? ENOSPC : 0; });
  }

  // `add_items` is given the instance, between the beginning and the end of the statement.
  template <class AddItems>
  void perform(io::Verb verb, int32_t flags, std::string_view format, AddItems add_items) {
    runtime::guard(instance_, [&] {
      runtime::shield([&] {
        io::begin(&instance_, runtime::Site::Nowhere, static_cast<int32_t>(verb) | flags,
                  verb == io::Verb::Read ? io::kInputUnit : io::kOutputUnit, format.data(),
                  std::ssize(format));
        add_items(&instance_);
        io::end(&instance_);
      });
    });
  }

  void transfer(io::Verb verb, int32_t flags, std::string_view format, std::vector<IoItem>& items) {
    perform(verb, flags, format, [&](runtime::Instance* instance) {
      for (IoItem& item : items)
        io::transfer(instance, item.type, item.bytes.data(), std::ssize(item.bytes), 1);
    });
  }

 private:
  std::string_view input_;
  int64_t room_ = 1 << 16;
  runtime::Instance instance_{0, {}};
};

}  // namespace fortvec::fuzz
