// List-directed and NAMELIST input. An input is a line that picks the items, and data. What is read is
// written.
#include "tests/fuzz/io_harness.hpp"

namespace {

using namespace fortvec::fuzz;

// The names are those of tests/programs/io/namelist.f90, whose data are seeds.
void transfer_namelist(std::string_view data) {
  using enum io::ItemType;
  std::vector<std::vector<char>> storage;
  std::vector<io::NamelistVariable> group;
  const auto add = [&](std::string_view name, io::ItemType type, int64_t bytes,
                       std::initializer_list<io::NamelistVariable::Bounds> bounds) {
    io::NamelistVariable variable{name.data(), std::ssize(name),  nullptr, static_cast<int64_t>(type),
                                  bytes,       std::ssize(bounds)};
    std::copy(bounds.begin(), bounds.end(), variable.bounds);
    variable.address = storage.emplace_back(bytes * variable.element_count()).data();
    group.push_back(variable);
  };
  add("n", Integer, 4, {});
  add("k", Integer, 2, {{1, 2}, {0, 3}});
  add("x", Real, 4, {{1, 4}});
  add("c", Complex, 16, {});
  add("f", Logical, 4, {{1, 2}});
  add("s", Character, 5, {});
  add("names", Character, 5, {{1, 2}});
  std::string name = "setup";
  IoHarness harness(data);
  for (const io::Verb verb : {io::Verb::Read, io::Verb::Write}) {
    harness.perform(verb, 0, {}, [&](fortvec::runtime::Instance* instance) {
      io::specify(instance, io::Keyword::Group, name.data(), std::ssize(name));
      for (const io::NamelistVariable& variable : group) io::add_to_namelist(instance, &variable);
    });
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  std::string_view data(reinterpret_cast<const char*>(bytes), size);
  std::vector<IoItem> items = io_items(take_line(data).substr(0, 16));
  IoHarness harness(data);
  harness.transfer(io::Verb::Read, io::kListDirected, {}, items);
  harness.transfer(io::Verb::Write, io::kListDirected, {}, items);
  transfer_namelist(data);
  return 0;
}
