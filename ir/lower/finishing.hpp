#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "ir/ir.hpp"

namespace fortvec::ir {

// Finishes functions while later ones are being made, on other threads if there are many. The result does not
// depend on which thread did what.
//
// Most instructions are gone once a function is optimised. Each is therefore built in a large buffer that is
// used again and again, and kept in a small one: fresh memory costs more than the passes that fill it.
class Finishing {
 public:
  Finishing(size_t functions, const std::function<void(Function&)>& finish);
  Finishing(const Finishing&) = delete;
  Finishing& operator=(const Finishing&) = delete;
  ~Finishing() { stop_helpers(); }

  // A function with nothing in it yet, and room for so many statements.
  Function blank(size_t statements);
  void add(Function function);
  // In the order in which they were added. Throws what `finish` threw.
  std::vector<Function> take_all();

 private:
  using Lock = std::unique_lock<std::mutex>;

  void help();
  void finish_oldest(Lock& lock);
  void stop_helpers();

  const std::function<void(Function&)>& finish_;
  std::vector<std::thread> helpers_;

  std::mutex mutex_;  // guards all below
  std::condition_variable changed_;
  std::deque<Function> waiting_;
  std::deque<Function> finished_;  // or being finished; a deque never moves them
  std::vector<std::vector<Instruction>> spare_buffers_;
  std::exception_ptr failure_;
  bool stopping_ = false;
};

}  // namespace fortvec::ir
