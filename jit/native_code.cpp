#include "jit/native_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "jit/allocate/allocate.hpp"
#include "jit/emit/executable.hpp"
#include "jit/emit/frame.hpp"
#include "jit/emit/listing.hpp"
#include "jit/emit/polish.hpp"
#include "jit/select/select.hpp"
#include "jit/symbols.hpp"
#include "runtime/instance.hpp"

namespace fortvec::jit {
namespace {

// The whole back end, up to the encoding.
Function compile(const ir::Function& source, Surroundings& surroundings) {
  Function function = select_instructions(source, surroundings);
  allocate_registers(function);
  polish(function);
  build_frame(function);
  return function;
}

Surroundings surroundings_for(const ir::Module& module, runtime::Instance& instance,
                              const CodeOptions& options) {
  Surroundings surroundings{.isa = options.isa,
                            .hardware_gather = options.hardware_gather.value_or(!host_is_amd()),
                            .static_storage = reinterpret_cast<int64_t>(instance.static_storage()),
                            .instance = reinterpret_cast<int64_t>(&instance)};
  for (const ir::Procedure& procedure : module.procedures) {
    const bool external = procedure.function < 0;
    const void* const address = external && options.resolve ? options.resolve(procedure) : nullptr;
    surroundings.procedures.push_back(external ? surroundings.pool.function(address, procedure.name)
                                               : memory_in(Area::Procedure, procedure.function));
  }
  return surroundings;
}

ListingNotes notes_for(const ir::Module& module, const Surroundings& surroundings,
                       const CodeOptions& options) {
  return {[&](Location at) {
            return options.describe_line ? options.describe_line(at) : fmt::format("line {}", at.line);
          },
          [&](Place place) {
            return place.area == Area::Procedure ? module.functions[place.item].name
                                                 : surroundings.pool.name_at(place.displacement);
          }};
}

bool is_switched_on(const char* variable) {
  const char* const value = std::getenv(variable);
  return value != nullptr && std::string_view(value) == "1";
}

// The last of the items, which are in order, that starts at or before the offset.
template <class Item>
const Item& item_at(const std::vector<Item>& items, size_t offset) {
  return std::partition_point(items.begin(), items.end(),
                              [&](const Item& item) { return item.offset <= offset; })[-1];
}

}  // namespace

struct NativeCode::Image {
  std::optional<Executable> executable;
  std::vector<Symbol> symbols;       // by function
  std::vector<const void*> entries;  // by procedure
  std::vector<Assembly::Line> lines;
  std::string listing;
  std::optional<DebuggerEntry> debugger_entry;
};

NativeCode::NativeCode(const ir::Module& module, runtime::Instance& instance, const CodeOptions& options)
    : image_(std::make_unique<Image>()) {
  Surroundings surroundings = surroundings_for(module, instance, options);
  const ListingNotes notes = notes_for(module, surroundings, options);
  Encoder encoder(options.isa);
  Assembly assembly;
  std::vector<uint32_t> offsets;
  for (const ir::Function& source : module.functions) {
    Function function = compile(source, surroundings);
    const std::vector<PlacedBlock> layout = lay_out_blocks(function);
    offsets.push_back(assemble(function, layout, source.location, encoder, assembly));
    image_->symbols.push_back(
        {source.name, offsets.back(), static_cast<uint32_t>(assembly.code.size() - offsets.back())});
    if (options.listing)
      image_->listing += source.name + ":\n" + list_function(function, layout, encoder, notes) + "\n";
  }

  const std::span<const uint8_t> code =
      image_->executable.emplace(assembly, surroundings.pool, offsets).code();
  image_->lines = std::move(assembly.lines);
  for (const Operand& procedure : surroundings.procedures) {
    const Place& place = procedure.place;
    image_->entries.push_back(place.area == Area::Procedure
                                  ? &code[offsets[place.item]]
                                  : surroundings.pool.function_at(place.displacement));
  }
  if (options.perf_map || is_switched_on("FORTVEC_PERF_MAP")) write_perf_map(code, image_->symbols);
  if (options.debugger_symbols || is_switched_on("FORTVEC_GDB"))
    image_->debugger_entry.emplace(code, image_->symbols);
}

NativeCode::NativeCode(NativeCode&&) noexcept = default;
NativeCode& NativeCode::operator=(NativeCode&&) noexcept = default;
NativeCode::~NativeCode() = default;

const void* NativeCode::entry(int procedure) const { return image_->entries[procedure]; }
size_t NativeCode::size() const { return image_->executable->code().size(); }
const std::string& NativeCode::listing() const { return image_->listing; }

bool NativeCode::contains(const void* address) const {
  return reinterpret_cast<uintptr_t>(address) -
             reinterpret_cast<uintptr_t>(image_->executable->code().data()) <
         size();
}

std::optional<CodePlace> NativeCode::place_of(const void* address) const {
  if (!contains(address)) return std::nullopt;
  const size_t offset = static_cast<const uint8_t*>(address) - image_->executable->code().data();
  return CodePlace{item_at(image_->symbols, offset).name, item_at(image_->lines, offset).location};
}

}  // namespace fortvec::jit
