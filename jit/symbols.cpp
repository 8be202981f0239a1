#include "jit/symbols.hpp"

#include <elf.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <mutex>
#include <vector>

// gdb finds these two by name, and stops in the function to read the list. The layout is the one in its
// manual, under "JIT Compilation Interface". They are hidden, so that another JIT in the process keeps its
// own.
extern "C" {
struct JitCodeEntry {
  JitCodeEntry* next;
  JitCodeEntry* previous;
  const char* object;
  uint64_t object_size;
};

struct JitDescriptor {
  uint32_t version;
  uint32_t action;
  JitCodeEntry* concerned;
  JitCodeEntry* first;
};

__attribute__((used)) JitDescriptor __jit_debug_descriptor = {1, 0, nullptr, nullptr};
__attribute__((used, noinline)) void __jit_debug_register_code() { asm volatile("" ::: "memory"); }
}

namespace fortvec::jit {
namespace {

enum Action : uint32_t { kRegister = 1, kUnregister = 2 };
enum Section : uint16_t { kText = 1, kSymbols, kNames, kSectionCount };

std::mutex debugger_list_mutex;

void tell_debugger(Action action, JitCodeEntry& entry) {
  __jit_debug_descriptor.action = action;
  __jit_debug_descriptor.concerned = &entry;
  __jit_debug_register_code();
}

template <class Record>
void append(std::string& bytes, const Record& record) {
  bytes.append(reinterpret_cast<const char*>(&record), sizeof record);
}

Elf64_Ehdr elf_header() {
  return {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
          .e_type = ET_REL,
          .e_machine = EM_X86_64,
          .e_version = EV_CURRENT,
          .e_shoff = sizeof(Elf64_Ehdr),
          .e_ehsize = sizeof(Elf64_Ehdr),
          .e_shentsize = sizeof(Elf64_Shdr),
          .e_shnum = kSectionCount,
          .e_shstrndx = kNames};
}

// An ELF object with no contents but a symbol table for the code where it lies.
std::string describe_in_elf(std::span<const uint8_t> code, std::span<const Symbol> symbols) {
  std::string names(1, '\0');
  const auto name = [&](std::string_view text) {
    const auto offset = static_cast<uint32_t>(names.size());
    names.append(text).push_back('\0');
    return offset;
  };
  std::string table(sizeof(Elf64_Sym), '\0');
  for (const Symbol& symbol : symbols) {
    append(table, Elf64_Sym{name(symbol.name), ELF64_ST_INFO(STB_GLOBAL, STT_FUNC), 0, kText, symbol.offset,
                            symbol.size});
  }
  constexpr size_t kContents = sizeof(Elf64_Ehdr) + kSectionCount * sizeof(Elf64_Shdr);
  std::string object;
  append(object, elf_header());
  append(object, Elf64_Shdr{});
  append(object, Elf64_Shdr{.sh_name = name(".text"),
                            .sh_type = SHT_NOBITS,
                            .sh_flags = SHF_ALLOC | SHF_EXECINSTR,
                            .sh_addr = reinterpret_cast<uint64_t>(code.data()),
                            .sh_size = code.size()});
  append(object, Elf64_Shdr{.sh_name = name(".symtab"),
                            .sh_type = SHT_SYMTAB,
                            .sh_offset = kContents,
                            .sh_size = table.size(),
                            .sh_link = kNames,
                            .sh_info = 1,
                            .sh_entsize = sizeof(Elf64_Sym)});
  const uint32_t own_name = name(".strtab");
  append(object, Elf64_Shdr{.sh_name = own_name,
                            .sh_type = SHT_STRTAB,
                            .sh_offset = kContents + table.size(),
                            .sh_size = names.size()});
  return object + table + names;
}

}  // namespace

void write_perf_map(std::span<const uint8_t> code, std::span<const Symbol> symbols) {
  std::string lines;
  for (const Symbol& symbol : symbols) {
    lines += fmt::format("{:x} {:x} {}\n", reinterpret_cast<uint64_t>(code.data()) + symbol.offset,
                         symbol.size, symbol.name);
  }
  const std::string path = fmt::format("/tmp/perf-{}.map", getpid());
  const int file =
      open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (file < 0) return;
  [[maybe_unused]] const ssize_t written = write(file, lines.data(), lines.size());
  close(file);
}

struct DebuggerEntry::Registration {
  std::string object;
  JitCodeEntry entry{};
};

DebuggerEntry::DebuggerEntry(std::span<const uint8_t> code, std::span<const Symbol> symbols)
    : registration_(new Registration{describe_in_elf(code, symbols)}) {
  const std::lock_guard lock(debugger_list_mutex);
  JitCodeEntry& entry = registration_->entry;
  entry = {__jit_debug_descriptor.first, nullptr, registration_->object.data(), registration_->object.size()};
  if (entry.next != nullptr) entry.next->previous = &entry;
  __jit_debug_descriptor.first = &entry;
  tell_debugger(kRegister, entry);
}

DebuggerEntry::~DebuggerEntry() {
  const std::lock_guard lock(debugger_list_mutex);
  JitCodeEntry& entry = registration_->entry;
  (entry.previous != nullptr ? entry.previous->next : __jit_debug_descriptor.first) = entry.next;
  if (entry.next != nullptr) entry.next->previous = entry.previous;
  tell_debugger(kUnregister, entry);
}

}  // namespace fortvec::jit
