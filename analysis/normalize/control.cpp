#include "analysis/normalize/control.hpp"

#include "analysis/normalize/branch_graph.hpp"
#include "analysis/normalize/if_conversion.hpp"
#include "analysis/normalize/jumps.hpp"
#include "analysis/normalize/loop_recovery.hpp"
#include "analysis/normalize/queries.hpp"
#include "frontend/build.hpp"
#include "frontend/walk.hpp"

namespace fortvec::analysis::normalize {
namespace {

constexpr int kDeepestNest = 10;

// A label that only ends a loop, or a jump to it, is no branch worth a remark.
bool has_inner_jump(const Block& body) {
  return any_stmt(body,
                  [](const Stmt& stmt) { return stmt.is<ArithmeticIf>() || stmt.is<ComputedGoTo>(); }) ||
         (any_stmt(body, [](const Stmt& stmt) { return stmt.is<GoTo>(); }) && outward_jumps(body).empty());
}

class ControlNormalizer {
 public:
  ControlNormalizer(Normalization& normalization, RaggedLoops* ragged)
      : normalization_(normalization), unit_(normalization.unit), ragged_(ragged) {}

  std::optional<Obstacle> run(Block& block, Block& epilogue) {
    normalize_loops(block, 0);
    if (obstacle_) return obstacle_;
    if (!exit_paths_.empty()) {
      const Location location = exit_paths_.front().location;
      const LabelId done = unit_.new_label();
      epilogue.push_back({location, GoTo{done}});
      append(epilogue, std::move(exit_paths_));
      epilogue.push_back({location, Label{done}});
    }
    if (const auto* end = block.back().as<Label>()) {
      const Stmt label = block.back();
      const LabelId id = end->id;
      block.pop_back();
      if (const auto* jump = block.back().as<GoTo>(); jump != nullptr && jump->target == id) block.pop_back();
      const auto is_used = [&](const Block& part) {
        const std::vector<LabelId> targets = outward_jumps(part);
        return std::find(targets.begin(), targets.end(), id) != targets.end();
      };
      if (is_used(block) || is_used(epilogue)) epilogue.push_back(label);
    }
    return find_obstacle(block);
  }

 private:
  void fail(const Reason& reason) {
    if (!obstacle_) obstacle_ = Obstacle{&reason};
  }

  void normalize_loops(Block& block, int depth) {
    const std::vector<JumpLoop> jump_loops = find_jump_loops(block, unit_);
    if (jump_loops.empty() &&
        !any_stmt(block, [](const Stmt& s) { return s.is<Label>() || s.is<Do>() || s.is<While>(); }))
      return;
    Block result;
    for (size_t i = 0; i < block.size() && !obstacle_; ++i) {
      Stmt& stmt = block[i];
      const auto jump_loop = std::find_if(jump_loops.begin(), jump_loops.end(), [&](const JumpLoop& loop) {
        return loop.first == i && loop.regular;
      });
      if (jump_loop != jump_loops.end()) {
        // Jumps from before the loop still need its label. The outermost has none.
        if (depth > 0) result.push_back(stmt);
        add_jump_loop(std::span(block).subspan(i, jump_loop->last - i + 1), depth, result);
        i = jump_loop->last;
      } else if (auto* loop = stmt.as<While>()) {
        const LabelId end = unit_.new_label();
        Block body;
        if (logical_value(loop->condition) != true) {
          body.push_back({stmt.location, If{negation(loop->condition), {{stmt.location, GoTo{end}}}, {}}});
        }
        append(body, std::move(loop->body));
        add_endless_loop(std::move(body), end, stmt.location, depth, result);
      } else if (stmt.is<Do>()) {
        add_counted_loop(std::move(stmt), depth, result);
      } else {
        update_blocks(stmt, [&](Block& inner) { normalize_loops(inner, depth); });
        result.push_back(std::move(stmt));
      }
    }
    block = std::move(result);
  }

  void add_counted_loop(Stmt loop, int depth, Block& out) {
    Block& body = loop.as<Do>()->body;
    normalize_body(body, loop.location, depth);
    if (obstacle_ || ragged_ == nullptr || depth == 0 || !any_stmt(body, is_leave))
      return out.push_back(std::move(loop));
    std::optional<Block> flat = ragged_->flatten_counted(loop);
    flat ? append(out, std::move(*flat)) : fail(reason::kBranches);
  }

  // Jumping back becomes reaching the end of the body, and running off the end becomes an exit.
  void add_jump_loop(std::span<Stmt> statements, int depth, Block& out) {
    const Location location = statements.front().location;
    const LabelId head = statements.front().as<Label>()->id;
    const LabelId again = unit_.new_label();
    const LabelId end = unit_.new_label();
    Block body(std::make_move_iterator(statements.begin() + 1), std::make_move_iterator(statements.end()));
    update_stmts(body, [&](Stmt& stmt) {
      update_jumps(stmt, [&](LabelId& target) { target = target == head ? again : target; });
    });
    body.push_back({location, GoTo{end}});
    body.push_back({location, Label{again}});
    add_endless_loop(std::move(body), end, location, depth, out);
  }

  void add_endless_loop(Block body, LabelId end, Location location, int depth, Block& out) {
    normalize_body(body, location, depth);
    if (!obstacle_) obstacle_ = find_obstacle(body);
    if (obstacle_) return;
    std::optional<Block> loop = recover_do_loop(body, location, normalization_);
    if (ragged_ != nullptr && is_better_ragged(body, loop)) {
      loop = ragged_->flatten_endless(body, location);
    } else if (loop) {
      normalization_.note(location, transform::kLoopRecovery);
    } else {
      return fail(depth == 0 ? reason::kUncounted : reason::kInnerLoop);
    }
    append(out, std::move(*loop));
    out.push_back({location, Label{end}});
  }

  void normalize_body(Block& body, Location location, int depth) {
    if (depth == kDeepestNest) return fail(reason::kTooLarge);
    normalize_loops(body, depth + 1);
    if (obstacle_) return;
    if (!body.empty() && body.back().is<Label>() &&
        std::none_of(body.begin(), body.end() - 1, has_branches)) {
      body.pop_back();
    }
    if (std::none_of(body.begin(), body.end(), has_branches)) return;
    if (has_inner_jump(body)) normalization_.note(location, transform::kIfConversion);
    if (!convert_branches(body, unit_)) return fail(reason::kBranches);
    if (depth == 0) move_exit_paths(body);
  }

  void move_exit_paths(Block& body) {
    for (Stmt& stmt : body) {
      if (!is_exit(stmt)) continue;
      Block& path = stmt.as<If>()->then_block;
      const bool simple = std::none_of(path.begin(), path.end() - 1, has_branches) && !has_loop(path);
      if (simple && !find_obstacle(path)) continue;
      const LabelId label = unit_.new_label();
      exit_paths_.push_back({stmt.location, Label{label}});
      append(exit_paths_, std::move(path));
      path = {{stmt.location, GoTo{label}}};
    }
  }

  Normalization& normalization_;
  Unit& unit_;
  RaggedLoops* ragged_;
  Block exit_paths_;
  std::optional<Obstacle> obstacle_;
};

}  // namespace

std::optional<Obstacle> normalize_control(Block& block, Block& epilogue, Normalization& normalization,
                                          RaggedLoops* ragged) {
  return ControlNormalizer(normalization, ragged).run(block, epilogue);
}

}  // namespace fortvec::analysis::normalize
