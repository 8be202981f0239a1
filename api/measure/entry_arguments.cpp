#include "api/measure/entry_arguments.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "api/measure/entry_values.hpp"
#include "api/measure/reads_on_entry.hpp"
#include "frontend/build.hpp"
#include "frontend/fold.hpp"
#include "frontend/walk.hpp"

namespace fortvec::api {
namespace {

using Argument = EntryArguments::Argument;

constexpr int64_t kGapBytes = int64_t{1} << 26;
constexpr int64_t kPageBytes = 4096;
// Arguments start at different places in their pages, or the host would take its loads to depend on its
// stores.
constexpr int64_t kStaggerBytes = 9 * 64;

class Planner {
 public:
  Planner(Compilation& compilation, const Unit& unit, const Entry& entry, const EntrySettings& settings)
      : compilation_(compilation),
        unit_(unit),
        entry_(entry),
        values_(by_name("--arg", settings.values)),
        sizes_(by_name("--size", settings.sizes)) {}

  std::vector<Argument> run() {
    if (entry_.result && (entry_.result->type.is(Category::Character) || entry_.result->is_array())) {
      reject("--entry cannot call a function whose value is a character string or an array");
    }
    evaluate_integers();
    std::vector<Argument> arguments;
    for (const Symbol* dummy : entry_.dummies) {
      if (dummy) arguments.push_back(with_value(*dummy));
    }
    if (!missing_.empty()) reject(fmt::format("{} needs more to be called; add{}", entry_.name, missing_));
    for (Argument& argument : arguments) {
      const Symbol& dummy = *dummy_named(argument.name);
      if (dummy.is_array()) argument.count = count_of(dummy);
      if (dummy.type.is(Category::Character)) fit_text(dummy, argument);
    }
    return arguments;
  }

 private:
  [[noreturn]] void reject(const std::string& message) {
    compilation_.reject(entry_.location, printable(message));
  }

  const Symbol* dummy_named(const std::string& name) const {
    const auto found = std::find_if(entry_.dummies.begin(), entry_.dummies.end(),
                                    [&](const Symbol* dummy) { return dummy && dummy->name == name; });
    return found == entry_.dummies.end() ? nullptr : *found;
  }

  std::map<std::string, std::string> by_name(std::string_view option,
                                             const std::vector<std::string>& settings) {
    std::map<std::string, std::string> texts;
    for (const std::string& setting : settings) {
      const std::optional<Setting> parts = split_setting(setting);
      if (!parts) reject(fmt::format("{} {}: write NAME=VALUE", option, setting));
      const Symbol* dummy = dummy_named(parts->name);
      if (!dummy)
        reject(fmt::format("{} has no argument named '{}'; it has {}", entry_.name, parts->name, names()));
      if (option == "--size" && !dummy->is_array())
        reject(fmt::format("--size {}: '{}' is not an array", setting, parts->name));
      texts[parts->name] = parts->text;
    }
    return texts;
  }

  std::string names() const {
    std::string list;
    for (const Symbol* dummy : entry_.dummies) {
      if (dummy) list += (list.empty() ? "" : ", ") + dummy->name;
    }
    return list.empty() ? "none" : list;
  }

  // One may be given in terms of another, in any order.
  void evaluate_integers() {
    for (size_t known = -1; known != integers_.size();) {
      known = integers_.size();
      for (const auto& [name, text] : values_) {
        const Symbol& dummy = *dummy_named(name);
        if (dummy.is_array() || !dummy.type.is(Category::Integer) || integers_.contains(name)) continue;
        if (const ExprRef value = evaluate(text, dummy.type, integers_)) integers_[name] = value->integer;
      }
    }
  }

  Argument with_value(const Symbol& dummy) {
    if (dummy.kind == SymbolKind::Procedure) {
      reject(fmt::format("--entry cannot supply the procedure '{}'; call {} from a procedure that does",
                         dummy.name, entry_.name));
    }
    Argument argument{.name = dummy.name,
                      .type = dummy.type,
                      .is_array = dummy.is_array(),
                      .element_bytes = dummy.type.bytes()};
    if (const auto text = values_.find(dummy.name); text != values_.end()) {
      const ExprRef value = evaluate(text->second, dummy.type, integers_);
      if (!value)
        reject(
            fmt::format("--arg {}={}: that is not a value of the argument's type", dummy.name, text->second));
      argument.given = constant_bytes(*value);
    } else if (!dummy.is_array() && !dummy.type.is(Category::Real) && !dummy.type.is(Category::Complex) &&
               reads_on_entry(unit_, entry_, dummy)) {
      missing_ += fmt::format(" --arg {}=VALUE", dummy.name);
    }
    if (dummy.is_array() && !dummy.dimensions.back().upper && !sizes_.contains(dummy.name)) {
      missing_ += fmt::format(" --size {}=EXPR", dummy.name);
    }
    return argument;
  }

  std::optional<int64_t> value_of(const ExprRef& bound) const {
    if (!bound) return std::nullopt;
    return integer_value(rewrite(bound, [&](const ExprRef& node) -> ExprRef {
      if (node->op != Op::Variable || !integers_.contains(node->symbol->name)) return nullptr;
      return integer_constant(integers_.at(node->symbol->name), node->type);
    }));
  }

  int64_t count_of(const Symbol& array) {
    if (const auto text = sizes_.find(array.name); text != sizes_.end()) {
      const ExprRef size = evaluate(text->second, kInteger8, integers_);
      if (!size) {
        reject(fmt::format("--size {}={}: that is not an integer expression in arguments that --arg gives",
                           array.name, text->second));
      }
      return std::max<int64_t>(size->integer, 0);
    }
    int64_t count = 1;
    for (const Dimension& dimension : array.dimensions) {
      const std::optional<int64_t> lower = value_of(dimension.lower);
      const std::optional<int64_t> upper = value_of(dimension.upper);
      int64_t last = 0;
      if (!lower || !upper || __builtin_sub_overflow(*upper, *lower, &last) || last == INT64_MAX ||
          __builtin_mul_overflow(count, std::max<int64_t>(last + 1, 0), &count)) {
        reject(fmt::format("the size of '{0}' does not follow from the arguments; add --size {0}=EXPR",
                           array.name));
      }
    }
    return count;
  }

  void fit_text(const Symbol& dummy, Argument& argument) const {
    argument.element_bytes =
        std::max<int64_t>(1, value_of(dummy.length).value_or(std::ssize(argument.given)));
    argument.given.resize(argument.element_bytes, ' ');
  }

  Compilation& compilation_;
  const Unit& unit_;
  const Entry& entry_;
  std::map<std::string, std::string> values_;
  std::map<std::string, std::string> sizes_;
  Integers integers_;
  std::string missing_;
};

std::pair<const Unit*, const Entry*> entry_named(Compilation& compilation, const std::string& name) {
  for (const Unit* unit : compilation.units()) {
    for (const Entry& entry : unit->entries) {
      if (entry.name == name && unit->kind != UnitKind::BlockData) return {unit, &entry};
    }
  }
  compilation.reject({}, "there is no procedure named '" + printable(name) + "'");
}

// SplitMix64, so that an element's value depends only on its place.
uint64_t scrambled(uint64_t place) {
  uint64_t bits = (place + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
  return bits ^ bits >> 31;
}

void generate(const Argument& argument, uint64_t seed) {
  constexpr int kFractionBits = 23;  // exact in either precision
  const int size = argument.type.kind;
  for (int64_t part = 0; part < argument.bytes() / size; ++part) {
    const uint64_t random = scrambled(seed + part) >> (64 - kFractionBits);
    const double real = 0.5 + static_cast<double>(random) / (1 << kFractionBits);
    const auto single = static_cast<float>(real);
    const int64_t count = argument.is_array ? part + 1 : 0;
    const int64_t integer = argument.type.is(Category::Logical) ? static_cast<int64_t>(random & 1) : count;
    const void* source = &integer;
    if (argument.type.is(Category::Real) || argument.type.is(Category::Complex)) {
      source = size == sizeof single ? static_cast<const void*>(&single) : &real;
    }
    std::memcpy(argument.data + part * size, source, size);
  }
}

}  // namespace

EntryArguments::EntryArguments(Compilation& compilation, const std::string& entry,
                               const EntrySettings& settings) {
  const auto [unit, called] = entry_named(compilation, entry);
  arguments_ = Planner(compilation, *unit, *called, settings).run();
  if (called->result) result_type_ = called->result->type;
  allocate(compilation);
  for (const Argument& argument : arguments_) words_.push_back(reinterpret_cast<uint64_t>(argument.data));
  for (const Argument& argument : arguments_) {
    if (argument.type.is(Category::Character)) words_.push_back(argument.element_bytes);
  }
  reset();
}

void EntryArguments::allocate(Compilation& compilation) {
  const auto refuse = [&] { compilation.reject({}, "there is not enough memory for arrays of those sizes"); };
  const auto pages_for = [](const Argument& argument) {
    return (argument.bytes() / kPageBytes + 2) * kPageBytes;
  };
  int64_t room = sysconf(_SC_PHYS_PAGES) * kPageBytes / 2;
  int64_t total = kGapBytes;
  for (const Argument& argument : arguments_) {
    if (argument.count > room / argument.element_bytes) refuse();
    room -= argument.bytes();
    total += pages_for(argument) + kGapBytes;
  }
  void* start = mmap(nullptr, total, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) refuse();
  storage_.reset(start, [total](void* mapped) { munmap(mapped, total); });
  std::byte* next = static_cast<std::byte*>(start) + kGapBytes;
  int64_t stagger = 0;
  for (Argument& argument : arguments_) {
    if (mprotect(next, pages_for(argument), PROT_READ | PROT_WRITE) != 0) refuse();
    argument.data = next + stagger;
    stagger = (stagger + kStaggerBytes) % kPageBytes;
    next += pages_for(argument) + kGapBytes;
  }
}

void EntryArguments::reset() {
  constexpr int kSeedShift = 40;
  for (size_t position = 0; position < arguments_.size(); ++position) {
    const Argument& argument = arguments_[position];
    if (argument.given.empty()) generate(argument, position << kSeedShift);
    for (int64_t element = 0; !argument.given.empty() && element < argument.count; ++element) {
      std::memcpy(argument.data + element * argument.element_bytes, argument.given.data(),
                  argument.element_bytes);
    }
  }
}

std::string EntryArguments::describe(uint64_t address) const {
  for (const Argument& argument : arguments_) {
    const auto offset = static_cast<int64_t>(address - reinterpret_cast<uint64_t>(argument.data));
    if (offset < -kGapBytes / 2 || offset > argument.bytes() + kGapBytes / 2) continue;
    const int64_t element =
        (offset - (offset < 0 ? argument.element_bytes - 1 : 0)) / argument.element_bytes + 1;
    const std::string advice =
        element > 0 && argument.is_array ? "; see --size " + argument.name + "=EXPR" : "";
    return fmt::format("element {} of '{}', which has {}{}", element, argument.name, argument.count, advice);
  }
  return "";
}

}  // namespace fortvec::api
