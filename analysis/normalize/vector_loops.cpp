#include "analysis/normalize/vector_loops.hpp"

#include "analysis/normalize/dead_statements.hpp"
#include "analysis/normalize/queries.hpp"
#include "analysis/vectorize/vectorize.hpp"

namespace fortvec::analysis::normalize {
namespace {

class LoopVectorizer {
 public:
  LoopVectorizer(Block& block, const Normalization& normalization, int outer_depth, UnitRemarks* remarks)
      : normalization_(normalization),
        outer_depth_(outer_depth),
        remarks_(remarks),
        first_(block.empty() ? nullptr : &block.front()),
        live_after_(find_live_after_loops(block, normalization)) {}

  void run(Block& block, Facts facts) {
    Block result;
    for (Stmt& stmt : block) {
      std::optional<Block> vector = stmt.is<Do>() ? vectorize(stmt, facts) : std::nullopt;
      const Facts before = stmt.is<If>() ? facts : Facts();
      if (&stmt != &block.back()) facts.advance(stmt);
      if (stmt.is<If>() && has_loop({&stmt, 1})) run_arms(*stmt.as<If>(), before);
      vector ? append(result, std::move(*vector)) : result.push_back(std::move(stmt));
    }
    block = std::move(result);
  }

  bool any_vector = false;
  ExprRef provided;

 private:
  void run_arms(If& branch, const Facts& facts) {
    for (const bool truth : {true, false}) {
      Facts inside = facts;
      inside.assume(branch.condition, truth);
      run(truth ? branch.then_block : branch.else_block, inside);
    }
  }

  std::optional<Block> vectorize(const Stmt& loop, Facts facts) {
    facts.forget(Writes(loop));
    const SymbolSet& live = live_after_.at(&loop);
    const auto is_live = [&](const Symbol* symbol) { return live.contains(symbol); };
    NestContext context{normalization_.unit, normalization_.options, is_live,
                        facts.conditions(),  outer_depth_,           remarks_};
    std::optional<Block> vector = vectorize_nest(loop, context);
    any_vector = any_vector || vector;
    if (!vector || !context.provided) return vector;
    if (&loop != first_) return Block{{loop.location, If{context.provided, std::move(*vector), {loop}}}};
    provided = context.provided;
    return vector;
  }

  const Normalization& normalization_;
  int outer_depth_;
  UnitRemarks* remarks_;
  const Stmt* first_;
  std::unordered_map<const Stmt*, SymbolSet> live_after_;
};

}  // namespace

std::optional<ExprRef> vectorize_loops(Block& block, const Normalization& normalization, int outer_depth,
                                       UnitRemarks* remarks) {
  LoopVectorizer vectorizer(block, normalization, outer_depth, remarks);
  vectorizer.run(block, normalization.facts);
  return vectorizer.any_vector ? std::optional(vectorizer.provided) : std::nullopt;
}

}  // namespace fortvec::analysis::normalize
