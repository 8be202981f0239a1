#include "bench/stopwatch/workspace.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <numeric>
#include <random>
#include <stdexcept>

namespace fortvec::bench {
namespace {

constexpr size_t kLine = 64;
constexpr size_t kPage = 4096;
constexpr double kWrong = std::numeric_limits<double>::infinity();

size_t round_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }
bool is_double(char kind) { return kind == 'D' || kind == 'U' || kind == 'd'; }
bool is_single(char kind) { return kind == 'S' || kind == 's'; }
size_t bytes_of(char kind) { return is_double(kind) ? 8 : 4; }

template <typename Real>
double largest_difference(const std::byte* actual, const std::byte* expected, size_t count) {
  double largest = 0;
  for (size_t offset = 0; offset < count * sizeof(Real); offset += sizeof(Real)) {
    if (std::memcmp(actual + offset, expected + offset, sizeof(Real)) == 0) continue;
    Real got = 0;
    Real wanted = 0;
    std::memcpy(&got, actual + offset, sizeof got);
    std::memcpy(&wanted, expected + offset, sizeof wanted);
    const double error = std::fabs(got - wanted) / std::max<Real>(std::fabs(wanted), 1);
    if (std::isnan(error)) return kWrong;
    largest = std::max({largest, error / std::numeric_limits<Real>::epsilon(), 1.0});
  }
  return largest;
}

}  // namespace

Workspace::Workspace(const std::vector<std::string>& descriptions, bool unaligned) {
  if (descriptions.size() > kMostArguments) throw std::invalid_argument("a kernel has too many arguments");
  for (const std::string& text : descriptions) {
    const char kind = text.at(0);
    const bool is_scalar = text.at(1) == '=';
    const size_t count = is_scalar ? 1 : std::stoul(text.substr(1));
    const size_t skew = unaligned && !is_scalar ? (1 + items_.size() % 3) * bytes_of(kind) : 0;
    items_.push_back({kind, size_ + skew, count, is_scalar ? std::stod(text.substr(2)) : 0});
    // Arrays follow one another as in a COMMON block, with a gap that shows a stray store.
    size_ = round_up(size_ + skew + count * bytes_of(kind), kLine) + kLine;
  }
  storage_.resize(size_ + kPage);
  const auto address = reinterpret_cast<uintptr_t>(storage_.data());
  start_ = storage_.data() + (round_up(address, kPage) - address);
  for (size_t index = 0; index < items_.size(); ++index) {
    fill(items_[index]);
    arguments_[index] = start_ + items_[index].offset;
  }
  initial_.assign(start_, start_ + size_);
}

void Workspace::fill(const Item& item) {
  std::mt19937_64 random(item.offset);
  const auto fraction = [&] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  auto* const doubles = reinterpret_cast<double*>(start_ + item.offset);
  auto* const singles = reinterpret_cast<float*>(doubles);
  auto* const integers = reinterpret_cast<int32_t*>(doubles);
  switch (item.kind) {
    case 'd': *doubles = item.value; break;
    case 's': *singles = static_cast<float>(item.value); break;
    case 'i': *integers = static_cast<int32_t>(item.value); break;
    case 'D': std::generate_n(doubles, item.count, [&] { return 0.5 + fraction(); }); break;
    case 'U': std::generate_n(doubles, item.count, [&] { return 2 * fraction() - 1; }); break;
    case 'S':
      std::generate_n(singles, item.count, [&] { return static_cast<float>(0.5 + fraction()); });
      break;
    case 'I':
      std::generate_n(integers, item.count, [&] { return static_cast<int32_t>(random() % 1000); });
      break;
    case 'P':
      std::iota(integers, integers + item.count, 1);
      for (size_t last = item.count; last-- > 1;) std::swap(integers[last], integers[random() % last]);
      break;
    default: throw std::invalid_argument(std::string("unknown kind of argument: ") + item.kind);
  }
}

void Workspace::reset() { std::copy(initial_.begin(), initial_.end(), start_); }

void Workspace::remember() { expected_.assign(start_, start_ + size_); }

double Workspace::largest_error() const {
  double largest = 0;
  size_t checked = 0;
  const auto same_up_to = [&](size_t end) {
    return std::equal(start_ + checked, start_ + end, expected_.data() + checked);
  };
  for (const Item& item : items_) {
    if (!is_double(item.kind) && !is_single(item.kind)) continue;
    if (!same_up_to(item.offset)) return kWrong;
    const auto difference = is_double(item.kind) ? largest_difference<double> : largest_difference<float>;
    largest = std::max(largest, difference(start_ + item.offset, expected_.data() + item.offset, item.count));
    checked = item.offset + item.count * bytes_of(item.kind);
  }
  return same_up_to(size_) ? largest : kWrong;
}

}  // namespace fortvec::bench
