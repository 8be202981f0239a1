#pragma once

#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "api/library/closure.hpp"
#include "api/library/program.hpp"

namespace fortvec::api {

// What the instances of one program share.
struct Compiled {
  explicit Compiled(const fortvec_program& program);

  std::mutex mutex;  // held while code is made from the compilation
  Compilation compilation;
  LinkOptions link;
  std::map<std::string, HostProcedure> externals;
  Catalogue catalogue;
  DiagnosticList warnings;
};

}  // namespace fortvec::api

struct fortvec_module {
  explicit fortvec_module(std::shared_ptr<fortvec::api::Compiled> shared);
  ~fortvec_module();

  // Throws BadUse unless it is a procedure that this module defines.
  const fortvec::api::Signature& own(const fortvec_procedure* procedure) const;
  fortvec::runtime::Instance& instance() { return executable->instance(); }

  std::shared_ptr<fortvec::api::Compiled> compiled;
  std::list<fortvec::api::Closure> external_closures;
  std::optional<fortvec::api::Executable> executable;
  fortvec::api::CommonAddresses commons;

  std::mutex mutex;  // covers what follows
  std::map<const fortvec::api::Signature*, fortvec::api::Closure> function_pointers;
  fortvec_error* untaken_error = nullptr;
};
