#include "jit/native_code.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <future>
#include <thread>

#include "jit/code_pages.hpp"
#include "jit/symbols.hpp"
#include "runtime/instance.hpp"

namespace fortvec::jit {
namespace {

// In IR instructions: a few milliseconds' work, against which starting a thread is little.
constexpr size_t kPartSize = 5000;
constexpr unsigned kMostThreads = 4;

Surroundings surroundings_for(const ir::Module& module, runtime::Instance& instance,
                              const CodeOptions& options) {
  Surroundings surroundings{.module = module,
                            .isa = options.isa,
                            .hardware_gather = options.hardware_gather.value_or(host_gathers_quickly()),
                            .slow_masked_stores = target_for(options.isa).slow_masked_stores,
                            .static_storage = reinterpret_cast<int64_t>(instance.static_storage()),
                            .instance = reinterpret_cast<int64_t>(&instance)};
  for (const ir::Procedure& procedure : module.procedures) {
    surroundings.externals.push_back(procedure.function < 0 && options.resolve ? options.resolve(procedure)
                                                                               : nullptr);
  }
  return surroundings;
}

// By size alone, so that the code is the same however many threads make it.
std::vector<Part> divide_into_parts(std::span<const ir::Function> functions) {
  std::vector<Part> parts;
  do {
    size_t count = 0;
    for (size_t size = 0; count < functions.size() && size < kPartSize; ++count) {
      for (const ir::Block& block : functions[count].blocks) size += block.instructions.size();
    }
    parts.push_back({functions.first(count)});
    functions = functions.subspan(count);
  } while (!functions.empty());
  return parts;
}

void compile_parts(std::vector<Part>& parts, const Surroundings& surroundings, const CodeOptions& options) {
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t index = next++; index < parts.size(); index = next++)
      compile_part(parts[index], surroundings, options);
  };
  // A listing calls back into the host, which may not expect other threads.
  const bool alone = options.listing || parts.size() == 1;
  const size_t threads =
      alone ? 1 : std::min<size_t>({parts.size(), std::thread::hardware_concurrency(), kMostThreads});
  std::vector<std::future<void>> others;
  // Where no thread can be had, the work is deferred, and is done by then.
  while (others.size() + 1 < threads)
    others.push_back(std::async(std::launch::async | std::launch::deferred, work));
  work();
  for (std::future<void>& other : others) other.get();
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
  explicit Image(std::span<const Part> parts) : pages(parts) {
    for (size_t index = 0; index < parts.size(); ++index) add(parts[index], pages.start_of_part(index));
  }

  void add(const Part& part, uint32_t start) {
    for (size_t index = 0; index < part.functions.size(); ++index) {
      const uint32_t end =
          index + 1 < part.entries.size() ? part.entries[index + 1] : part.assembly.code.size();
      symbols.push_back({part.functions[index].name, start + part.entries[index], end - part.entries[index]});
    }
    for (const Assembly::Line& line : part.assembly.lines)
      lines.push_back({start + line.offset, line.location});
    listing += part.listing;
  }

  CodePages pages;
  std::vector<Symbol> symbols;       // by function
  std::vector<const void*> entries;  // by procedure
  std::vector<Assembly::Line> lines;
  std::vector<ir::InlinedProcedure> inlined;
  std::string listing;
  std::optional<DebuggerEntry> debugger_entry;
};

NativeCode::NativeCode(const ir::Module& module, runtime::Instance& instance, const CodeOptions& options) {
  const Surroundings surroundings = surroundings_for(module, instance, options);
  std::vector<Part> parts = divide_into_parts(module.functions);
  compile_parts(parts, surroundings, options);
  image_ = std::make_unique<Image>(parts);
  image_->inlined = module.inlined;

  const std::span<const uint8_t> code = image_->pages.code();
  image_->entries = surroundings.externals;
  for (size_t index = 0; index < module.procedures.size(); ++index) {
    const int function = module.procedures[index].function;
    if (function >= 0) image_->entries[index] = &code[image_->symbols[function].offset];
  }
  if (options.perf_map || is_switched_on("FORTVEC_PERF_MAP")) write_perf_map(code, image_->symbols);
  if (options.debugger_symbols || is_switched_on("FORTVEC_GDB"))
    image_->debugger_entry.emplace(code, image_->symbols);
}

NativeCode::NativeCode(NativeCode&&) noexcept = default;
NativeCode& NativeCode::operator=(NativeCode&&) noexcept = default;
NativeCode::~NativeCode() = default;

const void* NativeCode::entry(int procedure) const { return image_->entries[procedure]; }
size_t NativeCode::size() const { return image_->pages.code().size(); }
const std::string& NativeCode::listing() const { return image_->listing; }

bool NativeCode::contains(const void* address) const {
  return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(image_->pages.code().data()) <
         size();
}

std::optional<CodePlace> NativeCode::place_of(const void* address) const {
  if (!contains(address)) return std::nullopt;
  const size_t offset = static_cast<const uint8_t*>(address) - image_->pages.code().data();
  const Location location = item_at(image_->lines, offset).location;
  for (const ir::InlinedProcedure& inlined : image_->inlined) {
    if (inlined.first <= location && location <= inlined.last) return CodePlace{inlined.name, location};
  }
  return CodePlace{item_at(image_->symbols, offset).name, location};
}

}  // namespace fortvec::jit
