// FORTVEC_LOOPS=N runs N seeds of each test instead of the usual few hundred.
#include "tests/analysis/random_loops.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <cstring>
#include <set>

#include "analysis/dependence/dependence.hpp"
#include "analysis/vectorize/vectorize.hpp"
#include "frontend/parse.hpp"
#include "frontend/print.hpp"
#include "tests/analysis/lockstep_machine.hpp"

namespace fortvec::testing {
namespace {

using analysis::Dependence;

unsigned seed_count(unsigned usual) {
  const char* asked = std::getenv("FORTVEC_LOOPS");
  return asked != nullptr ? std::stoul(asked) : usual;
}

void fill(LockstepMachine& machine, const Unit& unit, unsigned seed) {
  uint64_t state = seed;
  const std::map<std::string, std::pair<int, int>> ranges{{"n", {-1, 13}},  {"m", {0, 9}},  {"lag", {-4, 5}},
                                                          {"inc", {-2, 2}}, {"ld", {1, 8}}, {"p", {0, 9}}};
  const bool has_nan = seed % 3 == 0;
  for (const Symbol& symbol : unit.symbols) {
    if (symbol.generated || symbol.storage == nullptr) continue;
    const auto [low, high] = ranges.contains(symbol.name) ? ranges.at(symbol.name) : std::pair(-9, 9);
    machine.cell(&symbol);
    std::vector<double>& cells = machine.memory[symbol.storage];
    const bool may_be_nan = has_nan && symbol.type.is(Category::Real);
    for (double *cell = cells.data(), *end = cell + cells.size(); cell != end; ++cell) {
      state = state * 6364136223846793005U + 1442695040888963407U;
      *cell = may_be_nan && state >> 61 == 0 ? NAN : low + static_cast<int>((state >> 33) % (high - low + 1));
    }
  }
}

struct Touch {
  const Stmt* stmt;
  const Expr* expr;
  bool is_store;
  std::vector<LockstepMachine::Trip> trips;
};

bool covers(const Dependence& dependence, const Touch& source, const Touch& sink) {
  if (dependence.source.expr.get() != source.expr || dependence.sink.expr.get() != sink.expr) return false;
  for (size_t i = 0; i < dependence.loops.size(); ++i) {
    const analysis::LoopRelation& relation = dependence.loops[i];
    const int64_t step = integer_value(relation.loop->step).value_or(0);
    const int64_t distance = std::abs(step) == 1 ? (sink.trips[i].index - source.trips[i].index) * step
                                                 : sink.trips[i].number - source.trips[i].number;
    const int direction = distance == 0  ? analysis::kSame
                          : distance > 0 ? analysis::kBefore
                                         : analysis::kAfter;
    if ((relation.directions & direction) == 0 || relation.distance.value_or(distance) != distance)
      return false;
  }
  return true;
}

bool is_one_execution(const Touch& first, const Touch& second) {
  const auto same_trip = [](const auto& a, const auto& b) { return a.number == b.number; };
  return first.stmt == second.stmt &&
         std::equal(first.trips.begin(), first.trips.end(), second.trips.begin(), same_trip);
}

TEST(Dependences, IncludeAllThatEnumerationFinds) {
  int64_t checked = 0;
  for (unsigned seed = 0; seed < seed_count(250); ++seed) {
    const std::string text = RandomLoops(seed, true).program();
    const Program program = parse_text(text);
    const Unit& unit = *program.units[0];
    const std::vector<Dependence> found = analysis::find_dependences(unit.body[0]).value();
    std::map<const double*, std::vector<Touch>> touches;
    LockstepMachine machine(0, 0);
    fill(machine, unit, seed);
    machine.watcher = [&](const Stmt& stmt, const ExprRef& expr, const double* cell, bool is_store,
                          const auto& trips) {
      // Thinning the touches of a much used element keeps the pairs few.
      std::vector<Touch>& list = touches[cell];
      if (list.size() == 16) list.erase(list.begin() + (checked++ * 7) % 16);
      list.push_back({&stmt, expr.get(), is_store, trips});
    };
    try {
      machine.run(unit.body);
    } catch (const OutOfBounds&) {
      continue;
    }
    for (const auto& [cell, list] : touches) {
      for (auto sink = list.begin(); sink != list.end(); ++sink) {
        for (auto source = list.begin(); source != sink; ++source) {
          if ((!source->is_store && !sink->is_store) || is_one_execution(*source, *sink)) continue;
          ++checked;
          ASSERT_TRUE(std::any_of(found.begin(), found.end(),
                                  [&](const Dependence& each) { return covers(each, *source, *sink); }))
              << "seed " << seed << ", from line " << source->stmt->location.line << " to "
              << sink->stmt->location.line << "\n"
              << text;
        }
      }
    }
  }
  EXPECT_GT(checked, 10000);
}

// The name of a variable that differs; empty if none does.
std::string first_difference(const Unit& unit, LockstepMachine& serial, LockstepMachine& vector,
                             const std::set<const Symbol*>& dead) {
  for (const Symbol& symbol : unit.symbols) {
    if (symbol.generated || symbol.storage == nullptr || dead.contains(&symbol)) continue;
    const std::vector<double>& expected = serial.memory[symbol.storage];
    if (std::memcmp(expected.data(), vector.memory[symbol.storage].data(),
                    expected.size() * sizeof(double)) != 0)
      return symbol.name;
  }
  return "";
}

TEST(VectorLoops, MatchTheSerialLoopsAtAnyWidths) {
  unsigned vectorized = 0;
  const unsigned seeds = seed_count(300);
  for (unsigned seed = 0; seed < seeds; ++seed) {
    const std::string text = RandomLoops(seed, seed % 8 == 0).program();
    Program program = parse_text(text);
    Unit& unit = *program.units[0];
    std::set<const Symbol*> dead;
    std::mt19937 random(seed);
    for (const Symbol& symbol : unit.symbols) {
      if (symbol.storage != nullptr && !symbol.is_array() && !symbol.storage->shared && random() % 3 != 0)
        dead.insert(&symbol);
    }
    const analysis::Options options{.for_printing = seed % 5 == 0};
    analysis::NestContext context{unit, options,
                                  [&](const Symbol* symbol) { return !dead.contains(symbol); }};
    std::optional<Block> code = analysis::vectorize_nest(unit.body[0], context);
    if (!code) continue;
    ++vectorized;
    code->insert(code->end(), unit.body.begin() + 1, unit.body.end());
    for (const int widest : {0, 3, 16}) {
      LockstepMachine serial(0, 0);
      fill(serial, unit, seed + widest);
      LockstepMachine vector(widest, seed);
      vector.memory = serial.memory;
      if (context.provided && serial.evaluate(context.provided) == 0) continue;
      try {
        serial.run(unit.body);
      } catch (const OutOfBounds&) {
        continue;
      }
      std::string fault;
      try {
        vector.run(*code);
        fault = first_difference(unit, serial, vector, dead);
      } catch (const std::exception& error) {
        fault = error.what();
      }
      ASSERT_EQ(fault, "") << "seed " << seed << ", width " << widest << "\n" << text << to_text(*code);
    }
  }
  EXPECT_GT(vectorized, seeds / 3);
}

}  // namespace
}  // namespace fortvec::testing
