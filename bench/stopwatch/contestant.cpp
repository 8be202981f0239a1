#include "bench/stopwatch/contestant.hpp"

#include <dlfcn.h>

#include <stdexcept>

#include "api/executable.hpp"

namespace fortvec::bench {
namespace {

// The calling convention lets a kernel ignore the arguments that it does not declare.
[[gnu::noinline, gnu::aligned(64)]] void repeat(const void* entry, const Arguments& a, int64_t times) {
  using Kernel = void (*)(void*, void*, void*, void*, void*, void*, void*, void*);
  const auto kernel = reinterpret_cast<Kernel>(const_cast<void*>(entry));
  for (; times > 0; --times) kernel(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]);
}

}  // namespace

Contestant Contestant::from_library(const std::string& path) {
  void* const handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) throw std::runtime_error(dlerror());
  Contestant contestant;
  contestant.path_ = path;
  contestant.library_ = std::shared_ptr<void>(handle, dlclose);
  return contestant;
}

Contestant Contestant::from_source(const std::string& path, const std::string& isa, bool fast_math,
                                   bool scalar) {
  api::Options options{.callers = api::Callers::Anyone, .scalar = scalar, .fast_math = fast_math};
  options.isa = jit::isa_named(isa).value_or(jit::best_host_isa());
  if (!jit::host_supports(options.isa)) throw std::runtime_error("this processor lacks " + isa);
  api::Compilation compilation(api::read_files({path}), options);
  Contestant contestant;
  contestant.executable_ = std::make_shared<api::Executable>(compilation);
  return contestant;
}

const void* Contestant::find(const std::string& kernel) const {
  if (executable_) return executable_->find(kernel);
  // dlsym also searches the libraries that this one needs, and a BLAS has many short names.
  const void* const entry = dlsym(library_.get(), (kernel + "_").c_str());
  Dl_info place{};
  return entry != nullptr && dladdr(entry, &place) != 0 && place.dli_fname == path_ ? entry : nullptr;
}

void Contestant::call(const void* entry, const Arguments& arguments, int64_t times) const {
  if (!executable_) return repeat(entry, arguments, times);
  const runtime::Outcome outcome =
      runtime::guard(executable_->instance(), [&] { repeat(entry, arguments, times); });
  if (outcome.status != runtime::Outcome::Status::Finished)
    throw std::runtime_error("a kernel stopped: " + outcome.message);
}

}  // namespace fortvec::bench
