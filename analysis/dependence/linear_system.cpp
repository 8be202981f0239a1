#include "analysis/dependence/linear_system.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>

namespace fortvec::analysis::dependence {
namespace {

constexpr int kMostColumns = 31;
constexpr size_t kMostRows = 160;
constexpr int64_t kLargestEntry = int64_t{1} << 61;

struct Row {
  std::array<int64_t, kMostColumns> at{};
  int64_t constant = 0;
};

int64_t floor_divide(int64_t dividend, int64_t divisor) {
  return dividend / divisor - (dividend % divisor < 0 ? 1 : 0);
}

class Eliminator {
 public:
  explicit Eliminator(const LinearSystem& system) {
    equations_.reserve(system.zero.size());
    rows_.reserve(system.nonnegative.size() + 4);
    for (const Form& form : system.zero) load(form, equations_);
    for (const Form& form : system.nonnegative) load(form, rows_);
  }

  bool may_be_solvable() {
    while (!equations_.empty()) {
      if (!solve_last_equation()) return overflowed_;
      if (overflowed_) return true;
    }
    while (!overflowed_) {
      if (!tighten()) return false;
      if (rows_.size() < 2) break;
      eliminate(cheapest_unknown());
    }
    return true;
  }

 private:
  // A constraint with no room for its unknowns is left out, which can only add solutions.
  void load(const Form& form, std::vector<Row>& rows) {
    Row row;
    row.constant = form.constant;
    for (const Form::Term& term : form.terms) {
      const auto column = std::find(names_.begin(), names_.begin() + width_, term.unknown) - names_.begin();
      if (column == kMostColumns) return;
      if (column == width_) names_[width_++] = term.unknown;
      row.at[column] = term.coefficient;
    }
    rows.push_back(row);
  }

  int64_t combine(int64_t a, int64_t x, int64_t b, int64_t y) {
    const __int128_t sum = static_cast<__int128_t>(a) * x + static_cast<__int128_t>(b) * y;
    if (sum > -kLargestEntry && sum < kLargestEntry) return static_cast<int64_t>(sum);
    overflowed_ = true;
    return 0;
  }

  int smallest_column(const Row& row) const {
    int best = -1;
    for (int i = 0; i < width_; ++i) {
      if (row.at[i] != 0 && (best < 0 || std::abs(row.at[i]) < std::abs(row.at[best]))) best = i;
    }
    return best;
  }

  template <class Visit>
  void for_each_row(Visit visit) {
    for (Row& row : equations_) visit(row);
    for (Row& row : rows_) visit(row);
  }

  // Euclid's algorithm as changes of unknowns, until one unknown is left in the equation; that is then fixed.
  bool solve_last_equation() {
    const Row& equation = equations_.back();
    int pivot = smallest_column(equation);
    for (bool alone = pivot < 0; !alone && !overflowed_;) {
      alone = true;
      for (int i = 0; i < width_ && !overflowed_; ++i) {
        if (i == pivot || equation.at[i] == 0) continue;
        const int64_t times = equation.at[i] / equation.at[pivot];
        for_each_row([&](Row& row) { row.at[i] = combine(1, row.at[i], -times, row.at[pivot]); });
        alone = alone && equation.at[i] == 0;
      }
      pivot = smallest_column(equation);
    }
    if (overflowed_) return true;
    if (pivot < 0 ? equation.constant != 0 : equation.constant % equation.at[pivot] != 0) return false;
    const int64_t value = pivot < 0 ? 0 : -equation.constant / equation.at[pivot];
    equations_.pop_back();
    if (pivot < 0) return true;
    for_each_row([&](Row& row) {
      row.constant = combine(1, row.constant, value, row.at[pivot]);
      row.at[pivot] = 0;
    });
    return true;
  }

  // Divides each row by its GCD and drops those that say nothing new. False on a contradiction.
  bool tighten() {
    size_t kept = 0;
    for (Row& row : rows_) {
      int64_t divisor = 0;
      for (int i = 0; i < width_ && divisor != 1; ++i) divisor = std::gcd(divisor, row.at[i]);
      if (divisor == 0 && row.constant < 0) return false;
      if (divisor == 0) continue;
      if (divisor > 1) {
        for (int i = 0; i < width_; ++i) row.at[i] /= divisor;
        row.constant = floor_divide(row.constant, divisor);
      }
      const auto twin = std::find_if(rows_.begin(), rows_.begin() + kept, [&](const Row& other) {
        return std::equal(row.at.begin(), row.at.begin() + width_, other.at.begin());
      });
      if (twin == rows_.begin() + kept) {
        rows_[kept++] = row;
      } else {
        twin->constant = std::min(twin->constant, row.constant);
      }
    }
    rows_.resize(kept);
    return true;
  }

  int cheapest_unknown() const {
    int best = -1;
    int best_growth = 0;
    for (int i = 0; i < width_; ++i) {
      int lower = 0;
      int upper = 0;
      for (const Row& row : rows_) {
        lower += row.at[i] > 0 ? 1 : 0;
        upper += row.at[i] < 0 ? 1 : 0;
      }
      const int growth = lower * upper - lower - upper;
      if (lower + upper > 0 && (best < 0 || growth < best_growth)) {
        best = i;
        best_growth = growth;
      }
    }
    return best;
  }

  void eliminate(int column) {
    const size_t count = rows_.size();
    for (size_t lower = 0; lower < count; ++lower) {
      for (size_t upper = 0; upper < count && rows_[lower].at[column] > 0; ++upper) {
        if (rows_[upper].at[column] >= 0 || rows_.size() >= kMostRows) continue;
        const int64_t a = -rows_[upper].at[column];
        const int64_t b = rows_[lower].at[column];
        Row sum;
        for (int i = 0; i < width_; ++i) sum.at[i] = combine(a, rows_[lower].at[i], b, rows_[upper].at[i]);
        sum.constant = combine(a, rows_[lower].constant, b, rows_[upper].constant);
        rows_.push_back(sum);
      }
    }
    std::erase_if(rows_, [&](const Row& row) { return row.at[column] != 0; });
  }

  std::array<uint64_t, kMostColumns> names_{};
  int width_ = 0;
  std::vector<Row> equations_;
  std::vector<Row> rows_;
  bool overflowed_ = false;
};

}  // namespace

int64_t Form::coefficient_of(uint64_t unknown) const {
  for (const Term& term : terms) {
    if (term.unknown == unknown) return term.coefficient;
  }
  return 0;
}

void Form::add(uint64_t unknown, int64_t coefficient) {
  if (coefficient == 0) return;
  auto place = terms.begin();
  while (place != terms.end() && place->unknown < unknown) ++place;
  if (place == terms.end() || place->unknown != unknown) {
    terms.insert(place, {unknown, coefficient});
    return;
  }
  place->coefficient += coefficient;
  if (place->coefficient == 0) terms.erase(place);
}

Form Form::plus(const Form& other, int64_t times) const {
  Form sum;
  sum.terms.reserve(terms.size() + other.terms.size());
  sum.terms = terms;
  sum.constant = constant + times * other.constant;
  for (const Term& term : other.terms) sum.add(term.unknown, times * term.coefficient);
  return sum;
}

bool may_be_solvable(const LinearSystem& system) { return Eliminator(system).may_be_solvable(); }

}  // namespace fortvec::analysis::dependence
