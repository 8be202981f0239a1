// Seeded loop nests in the form that the vectorizer takes, for the lockstep machine.
#pragma once

#include <fmt/core.h>

#include <random>
#include <string>
#include <vector>

namespace fortvec::testing {

class RandomLoops {
 public:
  // With `affine_only` there are no scalars, tests or exits, and the subscripts are richer.
  RandomLoops(unsigned seed, bool affine_only) : random_(seed), affine_only_(affine_only) {}

  // The program's first statement is the nest. n, m, lag, inc and ld are small, and the nest does not change
  // them.
  std::string program() {
    arrays_ = 1 + below(4);
    simplicity_ = affine_only_ ? 1 : 1 + below(8);
    std::string text =
        "program nest\n"
        "integer a(-150:150), b(-150:150), c(-150:150), d(-150:150), e(-150:150), p(-150:150)\n"
        "integer g(-30:30, -30:30), h(-30:30, -30:30), s, t, u, k, w, i, j, l, n, m, lag, inc, ld\n"
        "real x(-150:150), y(-150:150), r\n";
    if (one_in(6)) text += fmt::format("equivalence (a(0), b({}))\n", between(-5, 5));
    if (one_in(12)) text += fmt::format("equivalence (c({}), u)\n", between(0, 5));
    if (one_in(12)) text += fmt::format("equivalence (d(0), g({}, 1))\n", between(-2, 2));
    return text + loop() + "99 continue\nend\n";
  }

 private:
  int below(int limit) { return static_cast<int>(random_() % limit); }
  int between(int low, int high) { return low + below(high - low + 1); }
  bool one_in(int odds) { return below(odds) == 0; }
  std::string any_of(const std::vector<std::string>& choices) { return choices[random_() % choices.size()]; }
  std::string index() { return one_in(2) ? indices_.back() : any_of(indices_); }
  std::string offset() {
    return one_in(2) ? "" : fmt::format("{:+}", one_in(5) ? between(-6, 6) : between(-1, 1));
  }
  std::string scalar() { return any_of({"s", "t", "t", "u"}); }

  std::string subscript() {
    std::string text = index();
    switch (below(14 * simplicity_)) {
      case 0: text = fmt::format("({})*{}", between(-3, 3), text); break;
      case 1: text += any_of({"+", "-"}) + any_of(indices_); break;
      case 2: text = "n-" + text; break;
      case 3: text += "+lag"; break;
      case 4: text += "*inc"; break;
      case 5: text = any_of({"1", "3", "m", "lag"}); break;
      case 6: text += "+ld*" + indices_.front(); break;
      case 7:
        text = any_of({text + "/2", "mod(" + text + ",3)", "min(" + text + ",m)", text + "+n/2"});
        break;
      case 8: text = affine_only_ ? text + "+(ld+1)*" + indices_.front() : "p(" + text + ")"; break;
      case 9: text = affine_only_ ? "2*" + text + "-3*" + indices_.front() : "k"; break;
      default: break;
    }
    return text + offset();
  }

  std::string element() {
    if (one_in(indices_.size() > 1 ? 2 : 8)) {
      const std::string row = (one_in(8) ? "m" : index()) + offset();
      const std::string column = (one_in(8)   ? "lag"
                                  : one_in(2) ? indices_.front()
                                              : any_of(indices_)) +
                                 offset();
      return fmt::format("{}({},{})", below(arrays_) == 0 ? "g" : "h", row, column);
    }
    const char name = static_cast<char>('a' + below(arrays_));
    return fmt::format("{}({})", name, subscript());
  }

  std::string value(int depth = 0) {
    if (depth < 2 && !one_in(3)) {
      const std::string left = value(depth + 1) + any_of({" + ", " - ", " * "});
      return left + value(depth + 1);
    }
    if (one_in(4)) return one_in(2) ? index() : "e(" + index() + ")";
    return !affine_only_ && one_in(5) ? scalar() : element();
  }

  std::string condition() {
    if (one_in(5)) return index() + any_of({" > 3", " /= m", " < lag"});
    return one_in(8) ? "m > 4" : "mod(" + value(1) + ", 3) > 0";
  }

  std::string idiom() {
    const std::string i = index();
    const std::string x = "x(" + i + ")";
    const std::string order = any_of({" > ", " < ", " >= ", " <= "});
    const std::string place = any_of({"s", "c(m)", "d(2)"});
    const std::string term = value(1);
    switch (below(11)) {
      case 0: return place + " = " + place + " + " + term + "\n";
      case 1: return "s = " + term + " + s - e(" + i + ")\n";
      case 2:
        return any_of({"r = max(r, " + x + ")\n", "r = min(" + x + ", r)\n", "s = max(" + term + ", s)\n"});
      case 3: return "if (" + x + order + "r) then\nr = " + x + "\nw = " + i + "\nend if\n";
      case 4: return "if (.not. r" + order + x + ") then\nw = " + i + "\nr = " + x + "\nend if\n";
      case 5: return "if (" + x + order + "x(w)) w = " + i + "\n";
      case 6: return "if (" + condition() + ") then\nk = k + 1\nd(k) = " + term + "\nend if\n";
      case 7: return "if (" + condition() + ") then\nd(k) = " + term + "\nk = k + 1\nend if\n";
      case 8: return "if (" + term + order + place + ") " + place + " = " + term + "\n";
      case 9: return "k = p(" + i + ")\n";
      default: return "y(" + i + ") = " + x + " + r\n";
    }
  }

  std::string statement(int branches) {
    if (indices_.size() < 3 && one_in(affine_only_ ? 3 : 7)) return loop();
    const int choice = affine_only_ ? 12 : below(14);
    if (choice < 2 && branches < 2) {
      std::string text = "if (" + condition() + ") then\n";
      text += block(2, branches + 1);
      if (one_in(2)) text += "else\n" + block(2, branches + 1);
      return text + "end if\n";
    }
    if (choice == 2 && branches == 0 && one_in(3))
      return "if (mod(" + value(1) + ", 17) == 0) then\nw = t\ngo to 99\nend if\n";
    if (choice == 3 || choice == 4) return idiom();
    const std::string target = choice < 8 ? scalar() : element();
    return target + " = " + value() + "\n";
  }

  std::string block(int most, int branches) {
    std::string text;
    for (int count = 1 + below(most); count > 0; --count) text += statement(branches);
    return text;
  }

  std::string loop() {
    const bool is_triangle = !indices_.empty() && one_in(4);
    std::string low = any_of({"1", "1", "2", "0", "lag"});
    std::string high = any_of({"n", "n", "m", "7", "n/2", "n+9", "min(n,m)"});
    if (is_triangle) (one_in(2) ? low : high) = any_of({"", "", "n-"}) + any_of(indices_) + offset();
    if (!affine_only_ && one_in(40)) high = "k";
    const std::string step = one_in(4) ? any_of({"-1", "-1", "2", "-3", "ld", "-ld"}) : "1";
    if (step[0] == '-') std::swap(low, high);
    indices_.emplace_back(1, "ijl"[indices_.size()]);
    std::string text = fmt::format("do {} = {}, {}, {}\n", indices_.back(), low, high, step);
    text += indices_.size() == 1 && one_in(4) ? loop() : block(affine_only_ ? 2 : 4, 0);
    indices_.pop_back();
    return text + "end do\n";
  }

  std::mt19937 random_;
  bool affine_only_;
  int arrays_ = 1;
  int simplicity_ = 1;
  std::vector<std::string> indices_;
};

}  // namespace fortvec::testing
