#include "ir/lower/finishing.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <system_error>
#include <utility>

namespace fortvec::ir {
namespace {

constexpr size_t kFunctionsForEachHelper = 8;
// Lowering, which stays on one thread, could not feed more.
constexpr size_t kMostHelpers = 3;

// Faults on small pages would take a quarter of the time for a huge function.
void prefer_huge_pages(std::vector<Instruction>& buffer) {
  constexpr size_t kHugePage = 2 << 20;
  const size_t bytes = buffer.capacity() * sizeof(Instruction);
  if (bytes < 8 * kHugePage) return;
  char* const start = reinterpret_cast<char*>(buffer.data());
  madvise(start + -reinterpret_cast<uintptr_t>(start) % kHugePage, bytes - 2 * kHugePage, MADV_HUGEPAGE);
}

// Renumbers the instructions that blocks list, into a buffer of their size. Returns the old buffer.
std::vector<Instruction> compact(Function& function) {
  std::vector<Value> renumbered(function.instructions.size());
  Value count = 1;
  for (const Block& block : function.blocks) {
    for (Value value : block.instructions) renumbered[value] = count++;
  }
  std::vector<Instruction> kept;
  kept.reserve(count);
  kept.emplace_back();
  for (Block& block : function.blocks) {
    for (Value& value : block.instructions) {
      for (Value& operand : kept.emplace_back(std::move(function[value])).operands)
        operand = renumbered[operand];
      value = renumbered[value];
    }
  }
  function.blocks.shrink_to_fit();
  function.instructions.resize(1);
  return std::exchange(function.instructions, std::move(kept));
}

}  // namespace

Finishing::Finishing(size_t functions, const std::function<void(Function&)>& finish) : finish_(finish) {
  if (functions < kFunctionsForEachHelper) return;
  const size_t other_cores = std::max(std::thread::hardware_concurrency(), 1U) - 1;
  const size_t wanted = std::min({functions / kFunctionsForEachHelper, other_cores, kMostHelpers});
  helpers_.reserve(wanted);
  while (helpers_.size() < wanted) {
    try {
      helpers_.emplace_back([this] { help(); });
    } catch (const std::system_error&) {
      return;  // This thread does the rest.
    }
  }
}

Function Finishing::blank(size_t statements) {
  constexpr size_t kInstructionsInStatement = 256;
  Function function;
  const Lock lock(mutex_);
  if (!spare_buffers_.empty()) {
    function.instructions = std::move(spare_buffers_.back());
    spare_buffers_.pop_back();
  }
  // Pages that are never touched cost nothing, whereas growing would touch each size in turn.
  function.instructions.reserve(std::clamp<size_t>(statements * kInstructionsInStatement, 1 << 14, 1 << 21));
  prefer_huge_pages(function.instructions);
  return function;
}

void Finishing::add(Function function) {
  Lock lock(mutex_);
  waiting_.push_back(std::move(function));
  changed_.notify_one();
  if (waiting_.size() > helpers_.size()) finish_oldest(lock);
}

std::vector<Function> Finishing::take_all() {
  for (Lock lock(mutex_); !waiting_.empty();) finish_oldest(lock);
  stop_helpers();
  if (failure_) std::rethrow_exception(failure_);
  return {std::make_move_iterator(finished_.begin()), std::make_move_iterator(finished_.end())};
}

void Finishing::help() {
  Lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return stopping_ || !waiting_.empty(); });
    if (stopping_) return;
    finish_oldest(lock);
  }
}

void Finishing::finish_oldest(Lock& lock) {
  Function& function = finished_.emplace_back(std::move(waiting_.front()));
  waiting_.pop_front();
  lock.unlock();
  try {
    finish_(function);
    std::vector<Instruction> buffer = compact(function);
    lock.lock();
    if (spare_buffers_.size() <= kMostHelpers) spare_buffers_.push_back(std::move(buffer));
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    if (!failure_) failure_ = std::current_exception();
  }
}

void Finishing::stop_helpers() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
  helpers_.clear();
}

}  // namespace fortvec::ir
