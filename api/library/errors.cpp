#include "api/library/errors.hpp"

#include <fmt/core.h>

#include <new>

#include "api/pipeline.hpp"

namespace fortvec::api {
namespace {

constexpr const fortvec_diagnostic* kNoDiagnostics[] = {nullptr};
// The one error that needs no memory, and is never freed.
constexpr fortvec_error kOutOfMemory{FORTVEC_FAILED, 0, "out of memory", "", 0, kNoDiagnostics};

fortvec_error* out_of_memory() { return const_cast<fortvec_error*>(&kOutOfMemory); }

class OwnedError : public fortvec_error {
 public:
  OwnedError(fortvec_status kind, std::string text, const std::vector<Diagnostic>& found = {},
             const std::vector<std::string>& file_names = {})
      : fortvec_error{kind, 0, "", "", 0, nullptr}, list_(found, file_names) {
    while (text.ends_with('\n')) text.pop_back();
    message = texts_.keep(std::move(text));
    diagnostics = list_.data();
    const fortvec_diagnostic* const* first = diagnostics;
    while (*first != nullptr && (*first)->is_error == 0) ++first;
    if (*first != nullptr) place_at((*first)->file, (*first)->line);
  }

  void place_at(std::string file_name, int line_number) {
    file = texts_.keep(std::move(file_name));
    line = line_number;
  }

 private:
  TextPool texts_;
  DiagnosticList list_;
};

}  // namespace

DiagnosticList::DiagnosticList(const std::vector<Diagnostic>& diagnostics,
                               const std::vector<std::string>& file_names) {
  for (const auto& [severity, location, message] : diagnostics) {
    const bool has_place = location.line != 0 && location.file < file_names.size();
    diagnostics_.push_back({severity == Severity::Error, texts_.keep(message),
                            has_place ? texts_.keep(file_names[location.file]) : "",
                            has_place ? static_cast<int>(location.line) : 0, location.column});
    pointers_.push_back(&diagnostics_.back());
  }
  pointers_.push_back(nullptr);
}

fortvec_error* error_of(const runtime::Outcome& outcome) noexcept try {
  using Status = runtime::Outcome::Status;
  if (outcome.status == Status::Finished) return nullptr;
  const bool stopped = outcome.status == Status::Stopped;
  std::string message = outcome.message.empty() ? "STOP" : outcome.message;
  if (!stopped) message.insert(0, "error: ");
  if (!outcome.file.empty()) message = fmt::format("{}:{}: {}", outcome.file, outcome.line, message);
  auto error = std::make_unique<OwnedError>(stopped ? FORTVEC_STOPPED : FORTVEC_FAILED, std::move(message));
  error->place_at(outcome.file, static_cast<int>(outcome.line));
  error->code = stopped ? outcome.code : 0;
  return error.release();
} catch (const std::bad_alloc&) {
  return out_of_memory();
}

fortvec_error* error_of_exception() noexcept try {
  try {
    throw;
  } catch (const Rejection& rejection) {
    return new OwnedError(FORTVEC_BAD_SOURCE, rejection.what(), rejection.diagnostics, rejection.file_names);
  } catch (const BadUse& misuse) {
    return new OwnedError(FORTVEC_BAD_USE, misuse.what());
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    return new OwnedError(FORTVEC_FAILED, std::string("internal error: ") + error.what());
  } catch (...) {
    return new OwnedError(FORTVEC_FAILED, "the host threw an exception");
  }
} catch (const std::bad_alloc&) {
  return out_of_memory();
}

}  // namespace fortvec::api

void fortvec_error_free(fortvec_error* error) {
  if (error != fortvec::api::out_of_memory()) delete static_cast<fortvec::api::OwnedError*>(error);
}
