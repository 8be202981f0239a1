// Rearranges the lanes of one or two vectors, by the cheapest instruction that fits the pattern.
#include <algorithm>

#include "jit/select/operations.hpp"

namespace fortvec::jit {
namespace {

class Shuffler {
 public:
  Shuffler(Writer& out, Type type, const Operand& a, const Operand& b, const Pattern& pattern)
      : out_(out),
        type_(type),
        lanes_(type.lanes),
        size_(bytes_of(type)),
        per_xmm_(16 / type.element_bytes()),
        a_(a),
        b_(b),
        pattern_(pattern) {}

  // Needs the first lane to come from `a`.
  Operand emit() {
    if (follows([](int lane) { return lane; })) return a_;
    if (const Operand result = within_xmm_parts()) return result;
    if (all_lanes_satisfy([&](int lane) { return pattern_[lane] < lanes_; })) return permute(a_, pattern_);
    if (all_lanes_satisfy([&](int lane) { return pattern_[lane] % lanes_ == lane; }) && out_.avx())
      return merge(a_, b_);
    if (follows([&](int lane) { return pattern_[0] + lane; }) && out_.avx()) return slide(pattern_[0]);
    if (size_ == 16) return any_four_lanes();
    if (out_.avx512()) return out_.update(by_width(M::permt2ps, type_), a_, indices(pattern_), b_);
    return in_ymm();
  }

 private:
  template <class Test>
  bool all_lanes_satisfy(Test test) const {
    for (int lane = 0; lane < lanes_; ++lane) {
      if (!test(lane)) return false;
    }
    return true;
  }
  template <class Source>
  bool follows(Source source) const {
    return all_lanes_satisfy([&](int lane) { return pattern_[lane] == source(lane); });
  }
  const Operand& source_of(int lane) const { return pattern_[lane] < lanes_ ? a_ : b_; }

  Operand indices(const Pattern& pattern) {
    int64_t numbers[16];
    std::copy(pattern.begin(), pattern.end(), numbers);
    return out_.table(type_, numbers);
  }

  // The quickest kind: no lane leaves its 16 bytes.
  Operand within_xmm_parts() {
    if (!all_lanes_satisfy([&](int lane) { return pattern_[lane] % lanes_ / per_xmm_ == lane / per_xmm_; }))
      return {};
    int control = 0;
    if (per_xmm_ == 2) {
      if (!all_lanes_satisfy([&](int lane) { return &source_of(lane) == &source_of(lane % 2); })) return {};
      for (int lane = 0; lane < lanes_; ++lane) control |= (pattern_[lane] % 2) << lane;
      return out_.packed(M::shufpd, size_, a_, source_of(1), immediate(control));
    }
    if (!follows([&](int lane) { return pattern_[lane % 4] + lane / 4 * 4; })) return {};
    if (&source_of(1) == &a_ && &source_of(2) == &source_of(3)) {
      for (int lane = 0; lane < 4; ++lane) control |= (pattern_[lane] % 4) << (2 * lane);
      return out_.packed(M::shufps, size_, a_, source_of(2), immediate(control));
    }
    const int first = pattern_[0];
    const bool interleaves = first % 2 == 0 && pattern_[1] == first + lanes_ && pattern_[2] == first + 1 &&
                             pattern_[3] == first + lanes_ + 1;
    return interleaves ? out_.packed(first == 0 ? M::unpcklps : M::unpckhps, size_, a_, b_) : Operand{};
  }

  Operand permute(const Operand& source, const Pattern& pattern) {
    if (all_lanes_satisfy([&](int lane) { return pattern[lane] == lane; })) return source;
    if (lanes_ != 4) return out_.packed(by_width(M::permps, type_), size_, indices(pattern), source);
    int control = 0;
    for (int lane = 0; lane < 4; ++lane) control |= pattern[lane] << (2 * lane);
    return out_.packed_unary(M::permpd, size_, source, immediate(control));
  }

  // Each lane stays in place.
  Operand merge(const Operand& a, const Operand& b) {
    int from_b = 0;
    for (int lane = 0; lane < lanes_; ++lane) from_b |= (pattern_[lane] / lanes_) << lane;
    if (out_.avx512())
      return blend(out_, type_, immediate(from_b).holding(File::Mask, kMaskShape.size), b, a);
    return out_.packed(by_width(M::blendps, type_), size_, a, b, immediate(from_b));
  }

  // The lanes from `first` on, of a and then b.
  Operand slide(int first) {
    if (out_.avx512()) return out_.packed(by_width(M::alignd, type_), size_, b_, a_, immediate(first));
    const int bytes = first * type_.element_bytes();
    if (size_ == 16) return out_.packed(M::palignr, size_, b_, a_, immediate(bytes));
    const Operand middle = out_.packed(M::perm2f128, size_, a_, b_, immediate(0x21));
    if (bytes == 16) return middle;
    return bytes < 16 ? out_.packed(M::palignr, size_, middle, a_, immediate(bytes))
                      : out_.packed(M::palignr, size_, b_, middle, immediate(bytes - 16));
  }

  Operand any_four_lanes() {
    // Gives a source, and the control that picks the two lanes from it.
    const auto pair = [&](int lane) -> std::pair<Operand, int> {
      const int first = pattern_[lane] % 4;
      const int second = pattern_[lane + 1] % 4;
      if (&source_of(lane) == &source_of(lane + 1)) return {source_of(lane), first | second << 2};
      return {
          out_.packed(M::shufps, 16, source_of(lane), source_of(lane + 1), immediate(first | second << 4)),
          0b10'00};
    };
    const auto [lower, lower_control] = pair(0);
    const auto [upper, upper_control] = pair(2);
    return out_.packed(M::shufps, 16, lower, upper, immediate(lower_control | upper_control << 4));
  }

  Operand in_ymm() {
    for (const int start : {0, per_xmm_}) {
      if (follows([&](int lane) { return start + lane % per_xmm_ + lane / per_xmm_ * lanes_; }))
        return halves_of(a_, b_, start != 0);
    }
    if (const Operand result = from_alternate_lanes()) return result;
    if (const Operand result = interleaved()) return result;
    if (const Operand result = one_from_each_half()) return result;
    Pattern from_a(lanes_);
    Pattern from_b(lanes_);
    for (int lane = 0; lane < lanes_; ++lane) {
      from_a[lane] = pattern_[lane] < lanes_ ? pattern_[lane] : lane;
      from_b[lane] = pattern_[lane] < lanes_ ? lane : pattern_[lane] - lanes_;
    }
    const Operand first = permute(a_, from_a);
    return merge(first, permute(b_, from_b));
  }

  // Of four lanes, if each half of each source gives one.
  Operand one_from_each_half() {
    if (lanes_ != 4) return {};
    Pattern places(lanes_);
    int control = 0;
    int taken = 0;
    for (int lane = 0; lane < lanes_; ++lane) {
      places[lane] = (pattern_[lane] & 2) + pattern_[lane] / lanes_;
      control |= (pattern_[lane] % 2) << places[lane];
      taken |= 1 << places[lane];
    }
    if (taken != all_lanes(lanes_)) return {};
    return permute(out_.packed(M::shufpd, size_, a_, b_, immediate(control)), places);
  }

  // The lower halves of both, or the upper ones.
  Operand halves_of(const Operand& a, const Operand& b, bool upper) {
    return out_.shared(upper ? out_.packed(M::perm2f128, size_, a, b, immediate(0x31))
                             : join_halves(out_, a.sized(16), b.sized(16)));
  }

  // The even lanes or the odd ones, of a and then b. Both are usually wanted, and share their first steps.
  Operand from_alternate_lanes() {
    const bool odd = pattern_[0] != 0;
    if (!follows([&](int lane) { return 2 * lane + (odd ? 1 : 0); })) return {};
    const Operand lower = halves_of(a_, b_, false);
    const Operand upper = halves_of(a_, b_, true);
    return per_xmm_ == 2 ? out_.packed(odd ? M::unpckhpd : M::unpcklpd, size_, lower, upper)
                         : out_.packed(M::shufps, size_, lower, upper, immediate(odd ? 0xdd : 0x88));
  }

  // The reverse of that.
  Operand interleaved() {
    const bool upper = pattern_[0] != 0;
    if (!follows([&](int lane) { return (upper ? per_xmm_ : 0) + lane / 2 + lane % 2 * lanes_; })) return {};
    const Operand first = out_.shared(out_.packed(by_width(M::unpcklps, type_), size_, a_, b_));
    return halves_of(first, out_.shared(out_.packed(by_width(M::unpckhps, type_), size_, a_, b_)), upper);
  }

  Writer& out_;
  const Type type_;
  const int lanes_;
  const int size_;
  const int per_xmm_;
  const Operand a_;
  const Operand b_;
  const Pattern& pattern_;
};

Operand shuffle_masks(Writer& out, Type type, const Operand& a, const Operand& b, const Pattern& pattern) {
  if (!out.avx512()) return shuffle(out, out.mask_as_integers(type.lanes), a, b, pattern);
  const Type spread = (type.lanes == 2 ? ir::kI64 : ir::kI32).with_lanes(type.lanes);
  const auto to_vector = [&](const Operand& mask) {
    return out.define(by_width(M::pmovm2d, spread), out.shape(spread), out.reg(mask));
  };
  const Operand first = to_vector(a);
  return out.define(by_width(M::pmovd2m, spread), kMaskShape,
                    shuffle(out, spread, first, to_vector(b), pattern));
}

}  // namespace

Operand shuffle(Writer& out, Type type, Operand a, Operand b, Pattern pattern) {
  if (is_mask(type)) return shuffle_masks(out, type, a, b, pattern);
  a = out.reg(a);
  b = out.reg(b);
  const int lanes = type.lanes;
  if (bytes_of(type) == 8) {
    const auto widened = [](uint8_t source) {
      return static_cast<uint8_t>(source < 2 ? source : source + 2);
    };
    pattern = {widened(pattern[0]), widened(pattern[1]), widened(pattern[0]), widened(pattern[0])};
    return shuffle(out, type.with_lanes(4), a.sized(16), b.sized(16), pattern).sized(8);
  }
  if (pattern[0] >= lanes) {
    std::swap(a, b);
    for (uint8_t& source : pattern) source ^= lanes;
  }
  if (a.reg == b.reg) {
    for (uint8_t& source : pattern) source %= lanes;
  }
  return Shuffler(out, type, a, b, pattern).emit();
}

}  // namespace fortvec::jit
