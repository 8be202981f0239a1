#include "analysis/program/liveness.hpp"

#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis {
namespace {

constexpr size_t kMostWords = size_t{1} << 22;
constexpr int kMostPasses = 64;

bool is_tracked(const Symbol& symbol) {
  return symbol.kind == SymbolKind::Variable && symbol.storage != nullptr && !symbol.is_array() &&
         !symbol.lives_in(Residence::Common);
}

bool fills_storage(const Symbol& symbol) {
  return !symbol.storage->shared || (!symbol.is_array() && symbol.type.bytes() == symbol.storage->size);
}

bool surely_runs(const Do& loop) {
  const std::optional<int64_t> first = integer_value(loop.first);
  const std::optional<int64_t> last = integer_value(loop.last);
  const std::optional<int64_t> step = integer_value(loop.step);
  return first && last && step && (*step > 0 ? *first <= *last : *first >= *last);
}

bool falls_through(const Stmt& stmt) {
  if (const auto* stop = stmt.as<Stop>()) return stop->kind == Stop::Kind::Pause;
  return !stmt.is<GoTo>() && !stmt.is<AssignedGoTo>() && !stmt.is<ArithmeticIf>() && !stmt.is<Return>();
}

}  // namespace

class Liveness::Builder final : public AccessVisitor {
 public:
  Builder(Liveness& liveness, const Summaries& summaries)
      : liveness_(liveness), summaries_(summaries), defined_in_(liveness.bits_.size(), -1) {}

  std::vector<Node> build(const Unit& unit) {
    nodes_.resize(2);
    current_ = kReturn;
    for (const Entry& entry : unit.entries) {
      if (entry.result != nullptr) access(*entry.result, AccessKind::Read);
      for (const Symbol* dummy : entry.dummies) {
        if (dummy != nullptr) access(*dummy, AccessKind::Read);
      }
    }
    current_ = kEntry;
    visit_entry_accesses(unit, summaries_, *this);
    follow(kEntry);
    add_block(unit.body);
    link(current_, kReturn);
    for (const Entry& entry : unit.entries) {
      if (entry.label != 0) jumps_.emplace_back(kEntry, entry.label);
    }
    for (const auto& [from, label] : jumps_) link(from, liveness_.labels_.at(label));
    return std::move(nodes_);
  }

  void access(const Symbol& variable, AccessKind how) override {
    if (how == AccessKind::Write || (variable.is_array() && !variable.storage->shared)) return;
    const auto found = liveness_.bits_.find(variable.storage);
    if (found == liveness_.bits_.end() || defined_in_[found->second] == current_) return;
    if (how == AccessKind::Read) {
      nodes_[current_].reads.push_back(found->second);
    } else if (fills_storage(variable)) {
      pending_.push_back(found->second);
    }
  }

 private:
  void link(Point from, Point to) { nodes_[from].successors.push_back(to); }

  Point start_node() {
    nodes_.emplace_back();
    return current_ = static_cast<Point>(nodes_.size()) - 1;
  }

  Point follow(Point from) {
    link(from, start_node());
    return current_;
  }

  void add_accesses(const Stmt& stmt) {
    visit_accesses(stmt, summaries_, *this);
    for (const int bit : pending_) {
      defined_in_[bit] = current_;
      nodes_[current_].defines.push_back(bit);
    }
    pending_.clear();
  }

  void add_block(const Block& block) {
    for (const Stmt& stmt : block) {
      if (const auto* label = stmt.as<Label>()) {
        liveness_.labels_[label->id] = follow(current_);
      } else if (stmt.is<Assign>()) {
        add_accesses(stmt);
      } else {
        add_control(stmt);
        liveness_.after_[&stmt] = current_;
      }
    }
  }

  void add_control(const Stmt& stmt) {
    if (const auto* loop = stmt.as<While>()) {
      const Point head = follow(current_);
      add_accesses(stmt);
      follow(head);
      add_block(loop->body);
      link(current_, head);
      logical_value(loop->condition) == true ? start_node() : follow(head);
      return;
    }
    add_accesses(stmt);
    const Point start = current_;
    if (const auto* loop = stmt.as<Do>()) {
      const Point top = follow(start);
      add_block(loop->body);
      link(current_, top);
      follow(current_);
      if (!surely_runs(*loop)) link(start, current_);
      return;
    }
    std::vector<Point> ends;
    for_each_block(stmt, [&](const Block& arm) {
      follow(start);
      add_block(arm);
      ends.push_back(current_);
    });
    for_each_jump(stmt, [&](LabelId label) { jumps_.emplace_back(start, label); });
    if (stmt.is<Return>()) link(start, kReturn);
    if (ends.empty() && falls_through(stmt)) ends.push_back(start);
    start_node();
    for (const Point end : ends) link(end, current_);
  }

  Liveness& liveness_;
  const Summaries& summaries_;
  std::vector<Node> nodes_;
  std::vector<std::pair<Point, LabelId>> jumps_;
  std::vector<Point> defined_in_;  // the last node to define each bit
  std::vector<int> pending_;       // defined by the statement being read
  Point current_ = kEntry;
};

Liveness::Liveness(const Unit& unit, const Summaries& summaries) {
  for (const Symbol& symbol : unit.symbols) {
    if (is_tracked(symbol)) bits_.try_emplace(symbol.storage, static_cast<int>(bits_.size()));
  }
  words_ = bits_.size() / 64 + 1;
  solve(Builder(*this, summaries).build(unit));
}

void Liveness::solve(const std::vector<Node>& nodes) {
  if (nodes.size() * words_ > kMostWords) return;
  live_in_.assign(nodes.size() * words_, 0);
  std::vector<uint64_t> live(words_);
  const auto update = [&](size_t point) {
    std::fill(live.begin(), live.end(), 0);
    for (const Point successor : nodes[point].successors) {
      for (size_t w = 0; w < words_; ++w) live[w] |= live_in_[successor * words_ + w];
    }
    for (const int bit : nodes[point].defines) live[bit / 64] &= ~(uint64_t{1} << (bit % 64));
    for (const int bit : nodes[point].reads) live[bit / 64] |= uint64_t{1} << (bit % 64);
    uint64_t* stored = &live_in_[point * words_];
    if (std::equal(live.begin(), live.end(), stored)) return false;
    std::copy(live.begin(), live.end(), stored);
    return true;
  };
  update(kReturn);
  for (int pass = 0; pass < kMostPasses; ++pass) {
    bool changed = false;
    for (size_t point = nodes.size(); point-- > 0;) changed = update(point) || changed;
    if (!changed) return;
  }
  live_in_.clear();
}

bool Liveness::is_set(int bit, Point point) const {
  return live_in_.empty() || ((live_in_[point * words_ + bit / 64] >> (bit % 64)) & 1) != 0;
}

bool Liveness::is_live(const Symbol& symbol, Point point) const {
  if (!symbol.lives_in(Residence::Local) || symbol.storage->shared || symbol.is_array()) return true;
  const auto found = bits_.find(symbol.storage);
  return found != bits_.end() && is_set(found->second, point);
}

StorageSet Liveness::live_on_entry() const {
  StorageSet live;
  for (const auto& [storage, bit] : bits_) {
    if (is_set(bit, kEntry)) live.insert(storage);
  }
  return live;
}

}  // namespace fortvec::analysis
