#include "ir/lower/math/real_format.hpp"

#include <numbers>

namespace fortvec::ir {

// Interpolates at the Chebyshev nodes, by divided differences.
std::vector<double> fit_series(const std::function<long double(int)>& coefficient, long double low,
                               long double high, int terms) {
  constexpr int kFurtherTerms = 8;  // which settle each series that we use
  std::vector<long double> nodes(terms);
  std::vector<long double> differences(terms);
  for (int at = 0; at < terms; ++at) {
    nodes[at] = (low + high + (high - low) * std::cos(std::numbers::pi * (at + 0.5) / terms)) / 2;
    for (int power = terms + kFurtherTerms; power >= 0; --power)
      differences[at] = differences[at] * nodes[at] + coefficient(power);
  }
  for (int order = 1; order < terms; ++order) {
    for (int at = terms - 1; at >= order; --at)
      differences[at] = (differences[at] - differences[at - 1]) / (nodes[at] - nodes[at - order]);
  }
  for (int order = terms - 2; order >= 0; --order) {
    for (int at = order; at < terms - 1; ++at) differences[at] -= nodes[order] * differences[at + 1];
  }
  return {differences.begin(), differences.end()};
}

Value RealFormat::polynomial(Value x, const std::vector<double>& coefficients) const {
  constexpr int kLongestSingleChain = 4;
  const int terms = static_cast<int>(coefficients.size());
  const auto chain = [&](Value power, int first, int step) {
    int term = first + (terms - 1 - first) / step * step;
    Value sum = real(coefficients[term]);
    for (term -= step; term >= 0; term -= step) sum = mul_add(sum, power, real(coefficients[term]));
    return sum;
  };
  if (terms <= kLongestSingleChain) return chain(x, 0, 1);
  const Value square = exact(b.mul(x, x));
  const Value odd = chain(square, 1, 2);
  return mul_add(odd, x, chain(square, 0, 2));
}

Value RealFormat::unless_unusual(Value usual, Value is_usual, const std::function<Value()>& otherwise) const {
  const int result = b.new_variable(real_);
  b.write(result, usual);
  const BlockId rare = b.new_block();
  const BlockId after = b.new_block();
  b.function().blocks[rare].cold = true;
  const Value all = b.i64((int64_t{1} << real_.lanes) - 1);
  b.branch(
      real_.is_vector() ? b.compare(Relation::Equal, b.emit(Op::MaskBits, kI64, {is_usual}), all) : is_usual,
      after, rare);
  b.move_to(rare);
  b.write(result, otherwise());
  b.jump(after);
  b.move_to(after);
  return b.read(result);
}

}  // namespace fortvec::ir
