#include "analysis/normalize/writes.hpp"

#include "analysis/normalize/queries.hpp"

namespace fortvec::analysis::normalize {

class Writes::Collector final : public AccessVisitor {
 public:
  Collector(Writes& writes, const Overlaps& overlaps, const Symbol* target)
      : writes_(writes), overlaps_(overlaps), target_(target) {}

  void access(const Symbol& variable, AccessKind how) override {
    if (how == AccessKind::Read) return;
    // A callee may run on from its argument through the rest of the storage.
    if (how == AccessKind::Write && &variable != target_) return add_storage(variable.storage);
    writes_.add(&variable);
    add_partners(variable.storage);
  }

  void call(const Summary* callee) override {
    if (callee == nullptr || callee->calls_unknown) {
      if (writes_.all_common_) return;
      writes_.all_common_ = true;
      for (const auto& [dummy, other] : overlaps_.pairs()) {
        if (other->residence == Residence::Common) writes_.storages_.insert(dummy);
      }
      return;
    }
    for (const Storage* storage : callee->written) {
      if (storage->residence == Residence::Common) add_storage(storage);
    }
  }

 private:
  void add_storage(const Storage* storage) {
    writes_.storages_.insert(storage);
    add_partners(storage);
  }

  void add_partners(const Storage* storage) {
    for (const Overlaps::Partner& partner : overlaps_.partners(storage))
      writes_.storages_.insert(partner.storage);
  }

  Writes& writes_;
  const Overlaps& overlaps_;
  const Symbol* target_;
};

void Writes::add(const Symbol* symbol) {
  symbols_.insert(symbol);
  if (symbol->storage->shared) storages_.insert(symbol->storage);
}

void Writes::add(std::span<const Stmt> block) {
  for (const Stmt& stmt : block) {
    if (const auto* assign = stmt.as<Assign>()) {
      add(designated(assign->target));
    } else if (const auto* loop = stmt.as<Do>()) {
      add(loop->index);
      add(loop->body);
    } else if (const auto* branch = stmt.as<If>(); branch != nullptr && !is_exit(stmt)) {
      add(branch->then_block);
      add(branch->else_block);
    }
  }
}

void Writes::add_own(const Stmt& stmt, const Summaries& summaries, const Overlaps& overlaps) {
  const auto* assign = stmt.as<Assign>();
  Collector collector(*this, overlaps, assign != nullptr ? designated(assign->target) : nullptr);
  visit_accesses(stmt, summaries, collector);
}

bool Writes::changes(const Symbol* symbol) const {
  if (symbol->storage == nullptr) return false;
  return symbols_.contains(symbol) || storages_.contains(symbol->storage) ||
         (all_common_ && (symbol->lives_in(Residence::Common) || symbol->lives_in(Residence::Saved)));
}

bool Writes::changes(const ExprRef& expr) const {
  if (!expr) return false;
  if ((expr->op == Op::Variable || expr->op == Op::Element) && changes(expr->symbol)) return true;
  return std::any_of(expr->operands.begin(), expr->operands.end(),
                     [&](const ExprRef& operand) { return changes(operand); });
}

}  // namespace fortvec::analysis::normalize
