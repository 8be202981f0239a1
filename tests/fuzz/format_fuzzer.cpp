// The format interpreter. An input is a format, a line that picks the items, and data. The data is read under
// the format; then it is taken as the items' bits, and written.
#include "tests/fuzz/io_harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  using namespace fortvec::fuzz;
  std::string_view data(reinterpret_cast<const char*>(bytes), size);
  const std::string_view format = take_line(data);
  std::vector<IoItem> items = io_items(take_line(data).substr(0, 8));
  IoHarness harness(data);
  harness.transfer(io::Verb::Read, 0, format, items);
  for (IoItem& item : items) data.remove_prefix(data.copy(item.bytes.data(), item.bytes.size()));
  harness.transfer(io::Verb::Write, 0, format, items);
  return 0;
}
