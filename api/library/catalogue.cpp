#include "api/library/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/build.hpp"
#include "frontend/print.hpp"

namespace fortvec::api {
namespace {

static_assert(static_cast<int>(Category::Integer) == FORTVEC_INTEGER &&
              static_cast<int>(Category::Character) == FORTVEC_CHARACTER);

std::optional<int64_t> length_of(const Symbol& symbol) {
  return symbol.length ? integer_value(symbol.length) : std::nullopt;
}

std::string bounds_text(const Symbol& symbol) {
  std::string text;
  for (const Dimension& dimension : symbol.dimensions) {
    text += text.empty() ? "(" : ", ";
    if (dimension.lower && integer_value(dimension.lower) != 1) text += to_text(dimension.lower) + ":";
    text += dimension.upper ? to_text(dimension.upper) : "*";
  }
  return text.empty() ? text : text + ")";
}

std::vector<Formula> shape_of(const Symbol& symbol, std::span<const Symbol* const> passed) {
  std::vector<Formula> shape;
  shape.reserve(symbol.dimensions.size());
  for (const Dimension& dimension : symbol.dimensions) shape.emplace_back(dimension, passed);
  // X(1) on a dummy says nothing of its length.
  if (symbol.lives_in(Residence::Dummy) && !shape.empty() && shape.back().evaluate({}) == 1)
    shape.back() = {};
  return shape;
}

void set_shape(Variable& variable, std::vector<Formula> shape) {
  variable.shape = std::move(shape);
  for (const Formula& extent : variable.shape) variable.constant_extents.push_back(extent.evaluate({}));
  variable.rank = static_cast<int>(variable.shape.size());
  variable.extents = variable.constant_extents.data();
}

void add_argument(Signature& signature, const Variable& argument) {
  signature.argument_list.push_back(&argument);
  signature.arguments = signature.argument_list.data();
  signature.argument_count = signature.argument_list.size();
}

// Alternate returns are not passed. Gives whether there were any.
bool drop_labels(CallSite& site) {
  return std::erase_if(site.arguments, [](const ExprRef& actual) { return actual->op == Op::Label; }) > 0;
}

std::vector<const Symbol*> variables_passed(const CallSite& site, size_t count) {
  std::vector<const Symbol*> passed(count);
  for (size_t at = 0; at < count; ++at) {
    if (site.arguments[at]->op == Op::Variable) passed[at] = site.arguments[at]->symbol;
  }
  return passed;
}

size_t fewest_arguments(const std::vector<CallSite>& sites) {
  size_t count = sites[0].arguments.size();
  for (const CallSite& site : sites) count = std::min(count, site.arguments.size());
  return count;
}

// The shape on which all the calls that pass an array here agree; one unknown extent if they do not.
std::vector<Formula> agreed_shape(const std::vector<CallSite>& sites, size_t position) {
  std::vector<Formula> agreed;
  for (const CallSite& site : sites) {
    const Expr& actual = *site.arguments[position];
    if (actual.rank == 0) continue;
    if (actual.op != Op::Variable) return {Formula()};
    std::vector<Formula> shape = shape_of(*actual.symbol, variables_passed(site, fewest_arguments(sites)));
    if (!agreed.empty() && shape != agreed) return {Formula()};
    agreed = std::move(shape);
  }
  return agreed;
}

int64_t end_of(const CommonList& list) {
  const Symbol& last = *list.members.back();
  int64_t bytes = last.type.is(Category::Character) ? length_of(last).value_or(0) : last.type.bytes();
  for (const Formula& extent : shape_of(last, {})) bytes *= static_cast<int64_t>(extent.evaluate({}));
  return last.offset + bytes;
}

}  // namespace

std::string type_name(fortvec_type type, size_t size) {
  constexpr std::string_view kNames[] = {"nothing", "integer", "real", "complex", "logical", "character"};
  if (static_cast<size_t>(type) >= std::size(kNames)) return "external";
  if (type == FORTVEC_NONE) return std::string(kNames[type]);
  return fmt::format("{}*{}", kNames[type], size == FORTVEC_UNKNOWN ? "(*)" : std::to_string(size));
}

size_t Variable::element_count(const CallValues& values) const {
  size_t count = 1;
  for (const Formula& formula : shape) {
    const size_t extent = formula.evaluate(values);
    if (extent == FORTVEC_UNKNOWN) return extent;
    if (__builtin_mul_overflow(count, extent, &count)) count = FORTVEC_UNKNOWN - 1;
  }
  return count;
}

size_t Signature::word_count() const {
  size_t words = argument_count + (returns_text() ? 2 : 0);
  for (size_t at = 0; at < argument_count; ++at) words += argument(at).has_length ? 1 : 0;
  return words;
}

Catalogue::Catalogue(Compilation& compilation, const std::vector<std::string>& externals)
    : file_names_(compilation.file_names()) {
  for (const Unit* unit : compilation.units()) {
    if (unit->kind != UnitKind::Subroutine && unit->kind != UnitKind::Function) continue;
    for (const Entry& entry : unit->entries) add_entry(*unit, entry);
  }
  procedure_list_.push_back(nullptr);
  for (const std::string& name : externals) {
    externals_[name] = &called_signature(name, calls_of_external(compilation.units(), name));
  }
  add_commons(compilation.units());

  const auto& effects = compilation.translation().effects;
  for (const auto& [argument, unit, storage] : pending_writes_) {
    const auto found = effects.find(unit);
    argument->written = found == effects.end() ||
                        std::count(found->second.written.begin(), found->second.written.end(), storage) > 0;
  }
  const std::vector<ir::Procedure>& procedures = compilation.module().procedures;
  for (int index = 0; index < std::ssize(procedures); ++index) {
    const auto found = defined_.find(procedures[index].name);
    if (found != defined_.end() && procedures[index].function >= 0) found->second->procedure = index;
  }
}

const Signature* Catalogue::find_procedure(const std::string& name) const {
  const auto found = defined_.find(name);
  return found == defined_.end() ? nullptr : found->second;
}

Signature& Catalogue::new_signature(const std::string& name, Location location) {
  Signature& signature = signatures_.emplace_back();
  signature.owner = this;
  signature.name = texts_.keep(name);
  signature.file = location.line != 0 ? file_names_[location.file].c_str() : "";
  signature.line = static_cast<int>(location.line);
  return signature;
}

Variable& Catalogue::new_variable(const std::string& name, Type type, std::optional<int64_t> length) {
  Variable& variable = variables_.emplace_back();
  variable.name = texts_.keep(name);
  variable.type = static_cast<fortvec_type>(type.category);
  variable.has_length = type.is(Category::Character);
  variable.size = type.bytes();
  if (variable.has_length) variable.size = length ? static_cast<size_t>(*length) : FORTVEC_UNKNOWN;
  variable.declaration = texts_.keep(type_name(variable.type, variable.size) + " " + name);
  return variable;
}

Variable& Catalogue::declared_variable(const Symbol& symbol, std::span<const Symbol* const> passed) {
  Variable& variable = new_variable(symbol.name, symbol.type, length_of(symbol));
  if (symbol.kind == SymbolKind::Procedure) {
    variable.type = FORTVEC_PROCEDURE;
    variable.declaration = texts_.keep("external " + symbol.name);
  } else if (symbol.is_array()) {
    variable.declaration = texts_.keep(variable.declaration + bounds_text(symbol));
    set_shape(variable, shape_of(symbol, passed));
  }
  return variable;
}

void Catalogue::add_entry(const Unit& unit, const Entry& entry) {
  Signature& signature = new_signature(entry.name, entry.location);
  defined_[entry.name] = &signature;
  procedure_list_.push_back(&signature);
  std::vector<const Symbol*> passed = entry.dummies;
  if (std::erase(passed, nullptr) > 0) signature.result = &new_variable("alternate_return", kInteger, {});
  if (entry.result != nullptr && entry.result->is_array()) {
    passed.insert(passed.begin(), entry.result);
  } else if (entry.result != nullptr) {
    signature.result = &declared_variable(*entry.result, passed);
  }
  for (const Symbol* dummy : passed) {
    Variable& argument = declared_variable(*dummy, passed);
    add_argument(signature, argument);
    if (dummy->kind == SymbolKind::Procedure) {
      argument.signature = &called_signature(dummy->name, calls_of_dummy(unit, *dummy));
    } else if (dummy == entry.result) {
      argument.written = 1;
    } else {
      pending_writes_.push_back({&argument, &unit, dummy->storage});
    }
  }
}

const Signature& Catalogue::called_signature(const std::string& name, const std::vector<CallSite>& sites) {
  if (sites.empty()) return new_signature(name, {});
  Signature& signature = new_signature(name, sites[0].location);
  const Symbol& callee = *sites[0].callee;
  if (!callee.type.is(Category::None)) signature.result = &new_variable(name, callee.type, length_of(callee));
  std::vector<CallSite> plain = sites;
  for (CallSite& site : plain) {
    if (drop_labels(site)) signature.result = &new_variable("alternate_return", kInteger, {});
  }
  for (size_t position = 0; position < fewest_arguments(plain); ++position) {
    add_argument(signature, called_argument(plain, position));
  }
  return signature;
}

Variable& Catalogue::called_argument(const std::vector<CallSite>& sites, size_t position) {
  const auto is_designator = [&](const CallSite& site) {
    const Op op = site.arguments[position]->op;
    return op == Op::Variable || op == Op::Element || op == Op::Substring;
  };
  const Expr& actual = *sites[0].arguments[position];
  const bool is_named = actual.op == Op::Variable || actual.op == Op::Procedure;
  Variable& argument =
      new_variable(is_named ? actual.symbol->name : fmt::format("argument{}", position + 1), actual.type,
                   actual.hollerith ? std::optional(std::ssize(actual.text)) : std::nullopt);
  if (actual.hollerith) argument.has_length = false;
  if (actual.op == Op::Procedure) argument.type = FORTVEC_PROCEDURE;
  argument.written = std::any_of(sites.begin(), sites.end(), is_designator);
  set_shape(argument, agreed_shape(sites, position));
  return argument;
}

void Catalogue::add_commons(const std::vector<Unit*>& units) {
  std::map<std::string, const CommonList*> longest;
  for (const Unit* unit : units) {
    for (const CommonList& list : unit->common_lists) {
      const CommonList*& best = longest[list.block->name];
      if (best == nullptr || end_of(list) > end_of(*best)) best = &list;
    }
  }
  for (const auto& [name, list] : longest) {
    Common& common = commons_.emplace_back();
    for (const Symbol* member : list->members) {
      Variable& variable = declared_variable(*member, {});
      variable.offset = member->offset;
      common.member_list.push_back(&variable);
    }
    common.member_list.push_back(nullptr);
    common.name = texts_.keep(name);
    common.size = list->block->size;
    common.members = common.member_list.data();
    common.storage = list->block;
    common_list_.push_back(&common);
  }
  common_list_.push_back(nullptr);
}

}  // namespace fortvec::api
