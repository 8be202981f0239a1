#include "analysis/reasons.hpp"

#include <algorithm>

namespace fortvec::analysis {
namespace {

LoopRemark* find_loop(UnitRemarks* remarks, Location loop) {
  if (remarks == nullptr) return nullptr;
  auto found = remarks->loops.find(loop);
  return found == remarks->loops.end() ? nullptr : &found->second;
}

std::string fill(std::string_view text, std::string_view subject) {
  std::string filled;
  for (size_t hole = text.find("{}"); hole != std::string_view::npos; hole = text.find("{}")) {
    filled.append(text.substr(0, hole)).append(subject);
    text.remove_prefix(hole + 2);
  }
  return filled.append(text);
}

}  // namespace

void note(UnitRemarks* remarks, Location loop, std::string_view transform) {
  LoopRemark* remark = find_loop(remarks, loop);
  if (remark == nullptr) return;
  auto& names = remark->transforms;
  if (std::find(names.begin(), names.end(), transform) == names.end()) names.emplace_back(transform);
}

void blame(UnitRemarks* remarks, Location loop, const Reason& reason, std::string_view subject) {
  LoopRemark* remark = find_loop(remarks, loop);
  if (remark == nullptr || !remark->reason.empty()) return;
  remark->reason = fill(reason.text, subject);
  remark->advice = fill(reason.advice, subject);
}

}  // namespace fortvec::analysis
