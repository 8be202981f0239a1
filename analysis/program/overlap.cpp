#include "analysis/program/overlap.hpp"

#include "analysis/polynomial.hpp"
#include "analysis/program/extent.hpp"
#include "frontend/shape.hpp"

namespace fortvec::analysis {
namespace {

using OverlapsByUnit = std::unordered_map<const Unit*, Overlaps>;
using CommonTypes = std::unordered_map<const Storage*, std::vector<Type>>;

CommonTypes find_common_types(const Program& program) {
  CommonTypes types;
  for (const auto& unit : program.units) {
    for (const Symbol& symbol : unit->symbols) {
      if (!symbol.lives_in(Residence::Common)) continue;
      std::vector<Type>& known = types[symbol.storage];
      if (std::find(known.begin(), known.end(), symbol.type) == known.end()) known.push_back(symbol.type);
    }
  }
  return types;
}

bool is_control_scalar(const Symbol& dummy) {
  return !dummy.is_array() && (dummy.type.is(Category::Integer) || dummy.type.is(Category::Logical));
}

ExprRef actual_for(const CallSite& site, const Symbol* dummy) {
  const std::vector<const Symbol*>& dummies = site.entry->dummies;
  const size_t position = std::find(dummies.begin(), dummies.end(), dummy) - dummies.begin();
  return position < std::min(dummies.size(), site.arguments.size()) ? site.arguments[position] : nullptr;
}

// The overlaps of one unit: a row for each dummy, and a column for each dummy and COMMON block.
class OverlapTable {
 public:
  OverlapTable(const Program& program, const Unit& unit, const Summary& summary) : summary_(summary) {
    for (const Symbol& symbol : unit.symbols) {
      if (symbol.kind != SymbolKind::Variable || !symbol.lives_in(Residence::Dummy)) continue;
      if (!summary.mentioned.contains(symbol.storage)) continue;
      dummies_.push_back(&symbol);
      columns_.push_back({symbol.storage});
    }
    for (const Storage& common : program.commons) {
      if (summary.mentioned.contains(&common)) columns_.push_back({&common});
    }
    for (size_t row = 0; row < dummies_.size(); ++row) {
      for (size_t column = row + 1; column < columns_.size(); ++column) {
        if (is_written(row) || is_written(column)) cells_.push_back({row, column});
      }
    }
  }

  void add_unknown_call() {
    for (Cell& cell : cells_) cell.overlap = std::max(cell.overlap, Overlap::Possible);
  }

  // `caller` is null round a cycle of calls.
  void add_call(const CallSite& site, const Overlaps* caller) {
    std::vector<Extent> passed = columns_;
    for (size_t row = 0; row < dummies_.size(); ++row) {
      const ExprRef actual = actual_for(site, dummies_[row]);
      passed[row] = extent_passed(actual, *dummies_[row]);
      // A scalar dummy that is handed on as an array reaches further than its own callers were checked for.
      const Symbol* variable = designated(actual);
      if (variable && variable->lives_in(Residence::Dummy) && !variable->is_array() &&
          dummies_[row]->is_array()) {
        add_unknown_call();
      }
    }
    for (Cell& cell : cells_) {
      cell.overlap = std::max(cell.overlap, overlap_at_call(passed[cell.row], passed[cell.column], caller));
    }
  }

  Overlaps result(const CommonTypes& common_types) const {
    Overlaps overlaps;
    for (const Cell& cell : cells_) {
      if (cell.overlap == Overlap::Seen ||
          (cell.overlap == Overlap::Possible && types_allow(cell, common_types))) {
        overlaps.add(columns_[cell.row].storage, columns_[cell.column].storage, cell.overlap);
      }
    }
    return overlaps;
  }

 private:
  struct Cell {
    size_t row = 0;
    size_t column = 0;
    Overlap overlap = Overlap::None;
  };

  bool is_written(size_t column) const { return summary_.written.contains(columns_[column].storage); }

  static Overlap overlap_at_call(const Extent& first, const Extent& second, const Overlaps* caller) {
    if (first.storage == nullptr || second.storage == nullptr) return Overlap::None;
    if (first.storage == second.storage) return first.intersects(second) ? Overlap::Seen : Overlap::None;
    return caller == nullptr ? Overlap::Possible : caller->between(first.storage, second.storage);
  }

  bool types_allow(const Cell& cell, const CommonTypes& common_types) const {
    const Symbol& dummy = *dummies_[cell.row];
    if (cell.column < dummies_.size()) {
      const Symbol& other = *dummies_[cell.column];
      return dummy.type == other.type || (!is_control_scalar(dummy) && !is_control_scalar(other));
    }
    const auto found = common_types.find(columns_[cell.column].storage);
    if (!is_control_scalar(dummy) || found == common_types.end()) return true;
    return std::find(found->second.begin(), found->second.end(), dummy.type) != found->second.end();
  }

  const Summary& summary_;
  std::vector<const Symbol*> dummies_;
  std::vector<Extent> columns_;
  std::vector<Cell> cells_;
};

Polynomial subscript(const ExprRef& designator, size_t dimension) {
  if (designator->op == Op::Element) return Polynomial(designator->operands[dimension]);
  const ExprRef& lower = designator->symbol->dimensions[dimension].lower;
  return lower ? Polynomial(lower) : Polynomial(1);
}

// How many elements `second` starts after `first`, where both lie in one column of one array.
std::optional<int64_t> lag(const ExprRef& first, const ExprRef& second) {
  if (first->rank != 0 && first->op != Op::Variable) return {};
  if (second->rank != 0 && second->op != Op::Variable) return {};
  if (first->op == Op::Substring || second->op == Op::Substring) return {};
  if (!first->symbol->is_array()) return 0;
  for (int d = 1; d < first->symbol->rank(); ++d) {
    if (!(subscript(first, d) == subscript(second, d))) return {};
  }
  return (subscript(second, 0) - subscript(first, 0)).as_constant();
}

bool reaches(const Symbol& dummy, int64_t elements) {
  const std::optional<int64_t> count = element_count(dummy);
  return !count || elements < *count || (dummy.is_array() && count == 1);
}

bool plainly_overlaps(const CallSite& site, const Symbol& dummy, const Symbol& other) {
  const ExprRef actual = actual_for(site, &dummy);
  const Extent extent = extent_passed(actual, dummy);
  if (!other.lives_in(Residence::Dummy)) return extent.intersects(extent_of(other));
  const ExprRef other_actual = actual_for(site, &other);
  if (!extent.intersects(extent_passed(other_actual, other))) return false;
  if (designated(actual) != designated(other_actual)) return true;
  const std::optional<int64_t> elements = lag(actual, other_actual);
  return elements && (*elements >= 0 ? reaches(dummy, *elements) : reaches(other, -*elements));
}

}  // namespace

void Overlaps::add(const Storage* first, const Storage* second, Overlap overlap) {
  partners_[first].push_back({second, overlap});
  partners_[second].push_back({first, overlap});
  pairs_.emplace_back(first, second);
}

Overlap Overlaps::between(const Storage* first, const Storage* second) const {
  for (const Partner& partner : partners(first)) {
    if (partner.storage == second) return partner.overlap;
  }
  return Overlap::None;
}

const std::vector<Overlaps::Partner>& Overlaps::partners(const Storage* storage) const {
  if (storage->residence != Residence::Dummy && storage->residence != Residence::Common) return none_;
  const auto found = partners_.find(storage);
  return found == partners_.end() ? none_ : found->second;
}

OverlapsByUnit find_overlaps(const Program& program, const CallGraph& graph, const Summaries& summaries,
                             const Options& options) {
  OverlapsByUnit overlaps;
  const CommonTypes common_types = find_common_types(program);
  for (auto place = graph.bottom_up.rbegin(); place != graph.bottom_up.rend(); ++place) {
    const Unit* unit = *place;
    if (options.assume_no_alias || options.for_printing) {
      overlaps.try_emplace(unit);
      continue;
    }
    const Callers& callers = graph.callers.at(unit);
    OverlapTable table(program, *unit, summaries.at(unit));
    if (!options.whole_program || callers.unknown || callers.sites.empty()) table.add_unknown_call();
    for (const CallSite& site : callers.sites) {
      const auto caller = overlaps.find(site.caller);
      table.add_call(site, caller == overlaps.end() ? nullptr : &caller->second);
    }
    overlaps.emplace(unit, table.result(common_types));
  }
  return overlaps;
}

std::vector<OverlappingCall> find_overlapping_calls(const Callers& callers,
                                                    const std::vector<VariablePair>& pairs) {
  std::vector<OverlappingCall> calls;
  for (const CallSite& site : callers.sites) {
    const auto found = std::find_if(pairs.begin(), pairs.end(), [&](const VariablePair& pair) {
      return plainly_overlaps(site, *pair.first, *pair.second);
    });
    if (found == pairs.end()) continue;
    const Symbol& other = *found->second;
    const std::string second =
        other.lives_in(Residence::Common) ? '/' + other.storage->name + '/' : other.name;
    calls.push_back({site.location, site.entry->name, found->first->name, second});
  }
  return calls;
}

}  // namespace fortvec::analysis
