// Compile FORTRAN and call it, in this process: C++20 over fortvec.h.
//
//   fortvec::Module blas = fortvec::load({"ddot.f"});
//   std::vector<double> x{1, 2, 3};
//   double square = blas["ddot"].call<double>(3, x, 1, x, 1);
#pragma once

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <complex>
#include <exception>
#include <functional>
#include <initializer_list>
#include <memory>
#include <new>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

#include "fortvec.h"

namespace fortvec {
inline namespace v1 {

struct Diagnostic {
  bool is_error = true;
  std::string message;
  std::string file;
  int line = 0;
  int column = 0;
};

// Every failure. If a callback threw, its exception is nested in this one: see std::rethrow_if_nested.
class Error : public std::runtime_error {
 public:
  Error(fortvec_status kind, const std::string& message) : std::runtime_error(message), status(kind) {}

  fortvec_status status;
  int code = 0;  // of a STOP
  std::string file;
  int line = 0;
  std::vector<Diagnostic> diagnostics;
};

class Procedure;

namespace detail {

inline thread_local std::exception_ptr host_exception;
inline thread_local std::string host_message;

// Inside a handler: keeps the exception until the call that it ends has returned.
inline const char* keep_exception() {
  host_exception = std::current_exception();
  try {
    throw;
  } catch (const std::exception& error) {
    host_message = error.what();
  } catch (...) {
    host_message = "a callback threw an exception";
  }
  return host_message.c_str();
}

inline std::vector<Diagnostic> copy_diagnostics(const fortvec_diagnostic* const* list) {
  std::vector<Diagnostic> copies;
  for (; *list != nullptr; ++list) {
    copies.push_back(
        {(*list)->is_error != 0, (*list)->message, (*list)->file, (*list)->line, (*list)->column});
  }
  return copies;
}

inline void check(fortvec_error* result) {
  if (result == nullptr) return;
  const std::unique_ptr<fortvec_error, void (*)(fortvec_error*)> owner(result, fortvec_error_free);
  Error error(result->status, result->message);
  error.code = result->code;
  error.file = result->file;
  error.line = result->line;
  error.diagnostics = copy_diagnostics(result->diagnostics);
  const std::exception_ptr cause = std::exchange(host_exception, nullptr);
  if (!cause || error.status != FORTVEC_FAILED) throw Error(error);
  try {
    std::rethrow_exception(cause);
  } catch (...) {
    std::throw_with_nested(error);
  }
}

inline std::string take_text(char* text) {
  const std::unique_ptr<char, void (*)(char*)> owner(text, fortvec_text_free);
  return text;
}

template <class T>
constexpr fortvec_type type_of() {
  using Plain = std::remove_cv_t<T>;
  if (std::is_same_v<Plain, char>) return FORTVEC_CHARACTER;
  if (std::is_same_v<Plain, bool>) return FORTVEC_LOGICAL;
  if (std::is_integral_v<Plain> && std::is_signed_v<Plain>) return FORTVEC_INTEGER;
  if (std::is_floating_point_v<Plain>) return FORTVEC_REAL;
  if (std::is_same_v<Plain, std::complex<float>> || std::is_same_v<Plain, std::complex<double>>) {
    return FORTVEC_COMPLEX;
  }
  return FORTVEC_NONE;
}

// A run of `char` is one text.
template <class T>
fortvec_value value_of(T* address, size_t count) {
  static_assert(type_of<T>() != FORTVEC_NONE, "Fortran has no such type");
  void* plain = const_cast<std::remove_cv_t<T>*>(address);
  if (type_of<T>() == FORTVEC_CHARACTER) return {plain, FORTVEC_CHARACTER, std::is_const_v<T>, count, 1};
  return {plain, type_of<T>(), std::is_const_v<T>, sizeof(T), count};
}

template <class T>
T* checked_address(const fortvec_value& value) {
  const fortvec_type type = value.type == FORTVEC_LOGICAL && sizeof(T) > 1 ? FORTVEC_INTEGER : value.type;
  if (type != type_of<T>() || (type != FORTVEC_CHARACTER && value.size != sizeof(T))) {
    throw Error(FORTVEC_BAD_USE, "the types of a callback are not those that Fortran calls it with");
  }
  return static_cast<T*>(value.address);
}

// One parameter of a callback: a value, a reference, a pointer, a span or a string_view.
template <class Parameter>
Parameter parameter_from(const fortvec_value& value) {
  if constexpr (std::is_pointer_v<Parameter>) {
    return checked_address<std::remove_pointer_t<Parameter>>(value);
  } else if constexpr (requires(Parameter view) { view.data(); }) {
    if (value.count == FORTVEC_UNKNOWN) {
      throw Error(FORTVEC_BAD_USE, "the length of an array is not declared; let the callback take a pointer");
    }
    using Element = std::remove_pointer_t<decltype(std::declval<Parameter>().data())>;
    return {checked_address<Element>(value), value.count * value.size / sizeof(Element)};
  } else if constexpr (std::is_same_v<Parameter, bool>) {
    return *checked_address<int32_t>(value) != 0;
  } else {
    return *checked_address<std::remove_reference_t<Parameter>>(value);
  }
}

template <class Result>
void store_result(const fortvec_value& place, const Result& result) {
  if constexpr (std::is_convertible_v<Result, std::string_view>) {
    std::string text{std::string_view(result)};
    text.resize(place.size, ' ');
    text.copy(checked_address<char>(place), place.size);
  } else {
    *checked_address<std::conditional_t<std::is_same_v<Result, bool>, int32_t, Result>>(place) = result;
  }
}

template <class Result, class... Parameters>
void invoke(const std::function<Result(Parameters...)>& function, const fortvec_invocation& call) {
  if (call.signature->argument_count != sizeof...(Parameters) ||
      (call.result == nullptr) != std::is_void_v<Result>) {
    throw Error(FORTVEC_BAD_USE, std::string("the callback for '") + call.signature->name +
                                     "' does not have the arguments and result that Fortran calls it with");
  }
  auto parameters = [&]<size_t... At>(std::index_sequence<At...>) {
    return std::tuple<Parameters...>{parameter_from<Parameters>(call.arguments[At])...};
  }(std::index_sequence_for<Parameters...>{});
  if constexpr (std::is_void_v<Result>) {
    std::apply(function, parameters);
  } else {
    store_result(*call.result, std::apply(function, parameters));
  }
}

// A lambda or a function, as a fortvec_callback that lasts while the pointer does.
template <class Callable>
std::shared_ptr<fortvec_callback> make_callback(Callable&& callable) {
  using Function = decltype(std::function{callable});
  struct Held : fortvec_callback {
    Function target;
  };
  auto held = std::make_shared<Held>();
  held->target = std::forward<Callable>(callable);
  held->context = &held->target;
  held->function = [](void* context, const fortvec_invocation* call) -> const char* {
    try {
      invoke(*static_cast<Function*>(context), *call);
      return nullptr;
    } catch (...) {
      return keep_exception();
    }
  };
  return held;
}

// Holds what an argument needs until the end of the call.
class Argument {
 public:
  template <class Given>
  explicit Argument(Given&& given) {  // NOLINT(bugprone-forwarding-reference-overload): it is never copied
    using T = std::remove_reference_t<Given>;
    using Plain = std::remove_cv_t<T>;
    if constexpr (std::is_same_v<Plain, fortvec_value>) {
      value = given;
    } else if constexpr (std::is_same_v<Plain, Procedure>) {
      value = fortvec_function_value(given.template pointer<void()>());
    } else if constexpr (std::is_same_v<Plain, bool>) {
      value = {new (copy_) int32_t(given), FORTVEC_LOGICAL, 0, sizeof(int32_t), 1};
      if constexpr (std::is_same_v<Given, bool&>) logical_ = &given;
    } else if constexpr (type_of<T>() != FORTVEC_NONE && std::is_same_v<Given, Plain&>) {
      value = value_of(&given, 1);
    } else if constexpr (type_of<T>() != FORTVEC_NONE) {
      value = value_of(new (copy_) Plain(given), 1);
    } else if constexpr (std::is_same_v<std::decay_t<Given>, const char*>) {
      value = value_of(&given[0], std::string_view(given).size());
    } else if constexpr (requires { std::size(given), std::data(given); }) {
      value = value_of(std::data(given), std::size(given));
    } else if constexpr (std::is_pointer_v<T> && std::is_object_v<std::remove_pointer_t<T>>) {
      static_assert(!std::is_same_v<Plain, char*>, "a text needs a length: pass a std::span<char>");
      value = value_of(given, FORTVEC_UNKNOWN);
    } else if constexpr (std::is_class_v<T> && std::is_lvalue_reference_v<Given>) {
      callback_ = make_callback(decltype(std::function{given})(std::ref(given)));
    } else {
      callback_ = make_callback(std::forward<Given>(given));
    }
    if (callback_) value = fortvec_callback_value(callback_.get());
  }
  Argument(const Argument&) = delete;
  ~Argument() {
    if (logical_ != nullptr) *logical_ = *static_cast<int32_t*>(value.address) != 0;
  }

  fortvec_value value{};

 private:
  alignas(16) char copy_[16];
  bool* logical_ = nullptr;
  std::shared_ptr<fortvec_callback> callback_;
};

struct Instance {
  std::vector<std::shared_ptr<fortvec_callback>> externals;
  std::function<void(std::string_view)> output;
  std::function<void(std::string_view)> error_output;
  std::function<size_t(std::span<char>)> input;
  // Last, so that it goes first.
  std::unique_ptr<fortvec_module, void (*)(fortvec_module*)> module{nullptr, fortvec_module_free};
};

inline int write_to_function(void* context, const char* bytes, size_t length) {
  try {
    (*static_cast<std::function<void(std::string_view)>*>(context))({bytes, length});
    return 0;
  } catch (...) {
    keep_exception();
    return EIO;
  }
}

inline ptrdiff_t read_from_function(void* context, char* buffer, size_t capacity) {
  try {
    return static_cast<ptrdiff_t>(
        (*static_cast<std::function<size_t(std::span<char>)>*>(context))({buffer, capacity}));
  } catch (...) {
    keep_exception();
    return -EIO;
  }
}

}  // namespace detail

// It keeps its module alive.
class Procedure {
 public:
  // An argument is a number or a bool; a text; a vector, array or span; a pointer, whose length is not
  // checked; a lambda or function; a Procedure; or a fortvec_value. Numbers are not converted, and nothing
  // but a constant or temporary number is copied. The result is a number, bool, std::string or void.
  template <class Result = void, class... Arguments>
  Result call(Arguments&&... arguments) const {
    if constexpr (std::is_void_v<Result>) {
      call_into(nullptr, {detail::Argument(std::forward<Arguments>(arguments)).value...});
    } else {
      Result result{};
      if constexpr (std::is_same_v<Result, std::string>) result.resize(result_length());
      call_into(&static_cast<const fortvec_value&>(detail::Argument(result).value),
                {detail::Argument(std::forward<Arguments>(arguments)).value...});
      return result;
    }
  }
  template <class... Arguments>
  void operator()(Arguments&&... arguments) const {
    call(std::forward<Arguments>(arguments)...);
  }

  // As fortvec_function_pointer: pointer<double(int*, double*)>().
  template <class Function>
  Function* pointer() const {
    const fortvec_function address = fortvec_function_pointer(instance_->module.get(), signature_);
    if (address == nullptr) throw std::bad_alloc();
    return reinterpret_cast<Function*>(address);
  }

  const fortvec_procedure& signature() const { return *signature_; }

 private:
  friend class Module;
  Procedure(std::shared_ptr<detail::Instance> instance, const fortvec_procedure* signature)
      : instance_(std::move(instance)), signature_(signature) {}

  size_t result_length() const {
    if (signature_->result != nullptr && signature_->result->size != FORTVEC_UNKNOWN)
      return signature_->result->size;
    throw Error(FORTVEC_BAD_USE, std::string(signature_->name) + " has no result of a declared length");
  }
  void call_into(const fortvec_value* result, std::initializer_list<fortvec_value> values) const {
    detail::check(fortvec_call(instance_->module.get(), signature_, values.begin(), values.size(), result));
  }

  std::shared_ptr<detail::Instance> instance_;
  const fortvec_procedure* signature_;
};

// Machine code with its own COMMON, SAVE variables and units. Copies refer to the same instance; its code is
// freed and its files are closed with the last of them.
class Module {
 public:
  Procedure operator[](const std::string& name) const {
    const fortvec_procedure* found = fortvec_find_procedure(handle(), name.c_str());
    if (found == nullptr) throw Error(FORTVEC_BAD_USE, "there is no procedure '" + name + "'");
    return {instance_, found};
  }

  // The elements of one member of a COMMON block, in place.
  template <class T>
  std::span<T> common(const std::string& block, std::string_view member) const {
    const fortvec_common* found = fortvec_find_common(handle(), block.c_str());
    if (found == nullptr) throw Error(FORTVEC_BAD_USE, "there is no COMMON block /" + block + "/");
    for (const fortvec_variable* const* next = found->members; *next != nullptr; ++next) {
      const fortvec_variable& variable = **next;
      const auto is_alike = [](char known, unsigned char given) { return known == std::tolower(given); };
      if (!std::ranges::equal(std::string_view(variable.name), member, is_alike)) continue;
      const bool as_integer = variable.type == FORTVEC_LOGICAL && detail::type_of<T>() == FORTVEC_INTEGER;
      if ((variable.type != detail::type_of<T>() && !as_integer) ||
          (variable.type != FORTVEC_CHARACTER && variable.size != sizeof(T))) {
        throw Error(FORTVEC_BAD_USE, std::string("the member is declared ") + variable.declaration);
      }
      size_t count = variable.size / sizeof(T);
      for (int dimension = 0; dimension < variable.rank; ++dimension) count *= variable.extents[dimension];
      return {
          reinterpret_cast<T*>(static_cast<char*>(fortvec_common_address(handle(), found)) + variable.offset),
          count};
    }
    throw Error(FORTVEC_BAD_USE, "/" + block + "/ has no member '" + std::string(member) + "'");
  }

  void run() const { detail::check(fortvec_run(handle())); }

  // In the state in which the program starts, and on the process's own streams.
  Module new_instance() const {
    fortvec_module* module = nullptr;
    detail::check(fortvec_new_instance(handle(), &module));
    return {module, instance_->externals};
  }

  // Units 6, 0 and 5; not while a call is in progress. An empty function stands for the process's own stream.
  void set_output(std::function<void(std::string_view)> write) {
    instance_->output = std::move(write);
    detail::check(fortvec_set_output(handle(), writer_for(instance_->output), &instance_->output));
  }
  void set_error_output(std::function<void(std::string_view)> write) {
    instance_->error_output = std::move(write);
    detail::check(
        fortvec_set_error_output(handle(), writer_for(instance_->error_output), &instance_->error_output));
  }
  // The function fills some of the span and returns how much: 0 at the end.
  void set_input(std::function<size_t(std::span<char>)> read) {
    instance_->input = std::move(read);
    detail::check(fortvec_set_input(handle(), instance_->input ? detail::read_from_function : nullptr,
                                    &instance_->input));
  }

  // Throws the error that a call through Procedure::pointer has left, if any.
  void throw_pending_error() const { detail::check(fortvec_take_error(handle())); }
  std::vector<Diagnostic> warnings() const { return detail::copy_diagnostics(fortvec_warnings(handle())); }
  fortvec_module* handle() const { return instance_->module.get(); }

 private:
  friend class Program;
  Module(fortvec_module* module, const std::vector<std::shared_ptr<fortvec_callback>>& externals) {
    decltype(detail::Instance::module) owner(module, fortvec_module_free);
    instance_ = std::make_shared<detail::Instance>();
    instance_->externals = externals;
    instance_->module = std::move(owner);
  }

  static fortvec_writer writer_for(const std::function<void(std::string_view)>& write) {
    return write ? detail::write_to_function : nullptr;
  }

  std::shared_ptr<detail::Instance> instance_;
};

struct Simulation {
  std::string report;  // JSON
  std::string output;
};

// Source and options. See the functions of the same names in fortvec.h.
class Program {
 public:
  Program() {
    if (program_ == nullptr) throw std::bad_alloc();
  }

  Program& add_file(const std::string& path) { return after(fortvec_add_file(handle(), path.c_str())); }
  Program& add_text(std::string_view text, const char* name = nullptr) {
    return after(fortvec_add_text(handle(), name, text.empty() ? "" : text.data(), text.size()));
  }
  Program& set_option(const std::string& name, const std::string& value = "1") {
    return after(fortvec_set_option(handle(), name.c_str(), value.c_str()));
  }
  // A lambda or a function, whose parameters are as for a procedure argument.
  template <class Callable>
  Program& define(const std::string& name, Callable&& callable) {
    externals_.push_back(detail::make_callback(std::forward<Callable>(callable)));
    return after(fortvec_define(handle(), name.c_str(), fortvec_callback_value(externals_.back().get())));
  }

  Module compile() const {
    fortvec_module* module = nullptr;
    detail::check(fortvec_compile(handle(), &module));
    return {module, externals_};
  }
  std::string translate() const { return text_from(fortvec_translate); }
  std::string explain() const { return text_from(fortvec_explain); }
  Simulation simulate() const {
    char* report = nullptr;
    char* output = nullptr;
    detail::check(fortvec_simulate(handle(), &report, &output));
    return {detail::take_text(report), detail::take_text(output)};
  }

  fortvec_program* handle() const { return program_.get(); }

 private:
  Program& after(fortvec_error* result) {
    detail::check(result);
    return *this;
  }
  std::string text_from(fortvec_error* (*make)(const fortvec_program*, char**)) const {
    char* text = nullptr;
    detail::check(make(handle(), &text));
    return detail::take_text(text);
  }

  std::unique_ptr<fortvec_program, void (*)(fortvec_program*)> program_{fortvec_program_new(),
                                                                        fortvec_program_free};
  std::vector<std::shared_ptr<fortvec_callback>> externals_;
};

inline Module load(const std::vector<std::string>& paths) {
  Program program;
  for (const std::string& path : paths) program.add_file(path);
  return program.compile();
}

inline Module compile(std::string_view text) { return Program().add_text(text).compile(); }

}  // namespace v1
}  // namespace fortvec
