#include "simulator/machine/machine.hpp"

#include <fmt/core.h>

#include "runtime/mapping.hpp"
#include "simulator/machine/host_calls.hpp"
#include "simulator/machine/issue.hpp"
#include "simulator/machine/memory.hpp"

namespace fortvec::simulator {
namespace {

using Vector = std::array<Word, kVectorLength>;

constexpr Word kStackBytes = Word{256} << 20;
// Old code that strays a little past an array runs as it does on the host.
constexpr int64_t kStaticSlack = 4096;
constexpr size_t kDeepestCalls = size_t{1} << 22;
// Procedure addresses are this and an index: no host address looks the same.
constexpr Word kProcedureTag = Word{0x7C4A1} << 44;
constexpr uint32_t kHalted = std::numeric_limits<uint32_t>::max();
constexpr int kInstructionsBetweenReports = 1 << 22;

}  // namespace

// Failures leave by longjmp, so no function here holds a local with a destructor.
class Machine::Processor {
 public:
  Processor(const Program& program, runtime::Instance& instance, MachineOptions options)
      : program_(program),
        instance_(instance),
        options_(std::move(options)),
        timing_(options_.hardware),
        stack_(kStackBytes),
        hints_(program.code.size()) {
    memory.add(stack_start(), kStackBytes);
    base(Base::Static) = reinterpret_cast<Word>(instance.static_storage());
    base(Base::Instance) = reinterpret_cast<Word>(&instance);
    base(Base::Procedure) = kProcedureTag;
    scalars[kOne] = 1;
    scalars[kSignBit] = Word{1} << 63;
  }

  runtime::Outcome call(int procedure, std::span<const uint64_t> arguments) {
    timing_ = IssueLogic(options_.hardware);
    profile.assign(program_.code.size(), {});
    callers_.clear();
    tracing_ = static_cast<bool>(options_.trace);
    scalars[kVL] = kVectorLength;
    base(Base::Frame) = base(Base::NextFrame) = stack_start();
    std::copy(arguments.begin(), arguments.end(), reinterpret_cast<Word*>(stack_.data()));
    current_ = program_.procedures[procedure].entry;
    next_ = kHalted;
    if (options_.drives_timers) {
      instance_.set_clock([this] { return static_cast<double>(timing_.clock()) * timing::kClockSeconds; });
    }
    runtime::Outcome outcome = runtime::guard(instance_, [&] {
      enter(program_.procedures[procedure]);
      run();
    });
    if (options_.drives_timers) instance_.set_clock({});
    const int64_t draining = timing_.finish() - timing_.clock();
    profile[current_].cycles += draining;
    profile[current_].stalls[static_cast<int>(Stall::Drain)] += draining;
    return outcome;
  }

  Memory memory;
  std::array<Word, kRegisterCount> scalars{};
  std::vector<Counts> profile;

 private:
  struct Caller {
    Word frame;
    Word length;
    uint32_t resume;
  };

  Word stack_start() const { return reinterpret_cast<Word>(stack_.data()); }
  Word& base(Base which) { return bases_[static_cast<int>(which)]; }
  Word immediate_of(const Instruction& instruction) { return base(instruction.base) + instruction.immediate; }
  Vector& vector(Register reg) { return vectors_[reg % kRegistersInFile]; }
  bool is_active(int element) const { return (scalars[kVM] >> element & 1) != 0; }

  template <class... Arguments>
  [[noreturn]] void fail(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
    failure_ = fmt::format(format, std::forward<Arguments>(arguments)...);
    const Location location = program_.code[current_].location;
    runtime::fail_call(failure_, runtime::make_site(location.file, location.line));
  }

  void run() {
    const Instruction* const code = program_.code.data();
    while (true) {
      for (int count = 0; count < kInstructionsBetweenReports; ++count) {
        if (next_ == kHalted) return;
        current_ = next_++;
        const Instruction& instruction = code[current_];
        Effects effects;
        execute(instruction, effects);
        record(instruction, timing_.issue(instruction, effects));
        if (timing_.clock() > options_.cycle_limit) {
          fail("the limit of {} clock periods was reached; --max-cycles sets it", options_.cycle_limit);
        }
      }
      if (options_.progress) options_.progress(timing_.clock());
    }
  }

  void record(const Instruction& instruction, const Issue& issue) {
    const OpcodeInfo& about = info(instruction.opcode);
    const int length = is_vector(about.kind) ? static_cast<int>(scalars[kVL]) : 0;
    Counts& counts = profile[current_];
    ++counts.instructions;
    counts.cycles += issue.waited + about.parcels + issue.held;
    counts.stalls[static_cast<int>(issue.wait_cause)] += issue.waited;
    counts.stalls[static_cast<int>(issue.hold_cause)] += issue.held;
    if (instruction.is_flop) counts.flops += std::max(length, 1);
    if (length > 0) {
      ++counts.vector_instructions;
      counts.vector_elements += length;
      counts.chained += issue.chained;
    }
    if (tracing_) tracing_ = options_.trace({current_, length, issue});
  }

  void execute(const Instruction& instruction, Effects& effects) {
    const Word j = scalars[instruction.j];
    const Word k = scalars[instruction.k];
    Word& result = scalars[instruction.result];
    switch (info(instruction.opcode).kind) {
      case Kind::Scalar: result = compute(instruction, j, k << instruction.scale); break;
      case Kind::ShiftBy: result = compute(instruction, j, instruction.immediate); break;
      case Kind::Constant: result = immediate_of(instruction); break;
      case Kind::Load: result = read_element(scalar_address(instruction, effects), instruction.format); break;
      case Kind::Store:
        write_element(scalar_address(instruction, effects), instruction.format, scalars[instruction.v]);
        break;
      case Kind::Branch:
        effects.taken = passes(instruction.function, j);
        if (effects.taken) next_ = instruction.immediate;
        break;
      case Kind::Jump: next_ = instruction.immediate; break;
      case Kind::Element: result = vector(instruction.j)[k % kVectorLength]; break;
      case Kind::Routine:
        result = compute(instruction, j, k);
        effects.length = cost_of_routine(instruction).scalar;
        break;
      case Kind::BlockLoad:
      case Kind::BlockStore: return transfer_block(instruction, effects);
      case Kind::Service: return serve(instruction, effects);
      case Kind::Call: return call_procedure(instruction, effects);
      case Kind::Return: return leave(j);
      case Kind::Trap: fail("the program reached a place that it never should");
      case Kind::Exit: next_ = kHalted; break;
      default: return execute_vector(instruction, effects);
    }
  }

  const Memory::Region& region_of(Word address, Word bytes) {
    const Memory::Region* region = memory.find(address, bytes, hints_[current_]);
    if (!region) fail_outside(address);
    return *region;
  }

  // Of an area that starts well, the first byte that is outside is named.
  [[noreturn]] void fail_outside(Word address) {
    if (const Memory::Region* region = memory.find(address, 1, hints_[current_]))
      address = region->start + region->bytes;
    failure_ = options_.describe_address ? options_.describe_address(address) : "";
    if (failure_.empty()) failure_ = "the reference is outside every array and variable";
    fail("a subscript is out of range: {}", failure_);
  }

  Word scalar_address(const Instruction& instruction, Effects& effects) {
    const Word address = (scalars[instruction.j] << instruction.scale) + immediate_of(instruction);
    const int shift = size_shift(instruction.format);
    effects.word = (address - region_of(address, Word{1} << shift).start) >> shift;
    return address;
  }

  void transfer_block(const Instruction& instruction, Effects& effects) {
    effects.length = scalars[instruction.k];
    const Word bytes = effects.length * sizeof(Word);
    region_of(scalars[instruction.j], bytes);
    void* words = reinterpret_cast<void*>(scalars[instruction.j]);
    if (info(instruction.opcode).kind == Kind::BlockLoad) {
      std::memcpy(&scalars[instruction.v], words, bytes);
    } else {
      std::memcpy(words, &scalars[instruction.v], bytes);
    }
  }

  void execute_vector(const Instruction& instruction, Effects& effects) {
    const int length = static_cast<int>(scalars[kVL]);
    effects.length = length;
    switch (info(instruction.opcode).kind) {
      case Kind::Test: return test_elements(instruction, length);
      case Kind::VectorLoad:
      case Kind::VectorStore: return transfer_vector(instruction, length, effects);
      case Kind::VRoutine: {
        const timing::RoutineCost cost = cost_of_routine(instruction);
        effects.length = cost.vector_start + cost.per_element * length;
        break;
      }
      default: break;
    }
    compute_elements(instruction, length);
  }

  // A register that is both operand and result has one element counter for both uses, and it starts to move
  // only when the first result arrives. So the first elements all see the old element 0, and later ones see
  // earlier results.
  Word operand_element(const Instruction& instruction, Register operand, int element, Word old_first) {
    if (!is_in(File::V, operand)) return scalars[operand];
    if (operand != instruction.result) return vector(operand)[element];
    const int earlier = element - chain_slot(instruction.opcode);
    return earlier < 0 ? old_first : vector(operand)[earlier];
  }

  void compute_elements(const Instruction& instruction, int length) {
    Vector& result = vector(instruction.result);
    const Word old_first = result[0];
    const bool merges = instruction.opcode == Opcode::VMerge;
    for (int element = 0; element < length; ++element) {
      const Word j = operand_element(instruction, instruction.j, element, old_first);
      const Word k = operand_element(instruction, instruction.k, element, old_first);
      result[element] = merges && !is_active(element) ? k : compute(instruction, j, k);
    }
  }

  void test_elements(const Instruction& instruction, int length) {
    Word mask = 0;
    for (int element = 0; element < length; ++element) {
      const Word sign = order(instruction.format, vector(instruction.j)[element], 0, instruction.immediate);
      mask |= Word{passes(instruction.function, sign)} << element;
    }
    scalars[kVM] = mask;
  }

  void transfer_vector(const Instruction& instruction, int length, Effects& effects) {
    const int shift = size_shift(instruction.format);
    const Word stride = scalars[instruction.k] << instruction.scale;
    effects.word = static_cast<int64_t>(stride) >> shift;
    const bool loads = instruction.opcode == Opcode::VLoad;
    Vector& elements = vector(loads ? instruction.result : instruction.v);
    Word address = scalars[instruction.j];
    for (int element = 0; element < length; ++element, address += stride) {
      if (instruction.function == Function::Iota) {
        elements[element] = element;
      } else if (instruction.masked && !is_active(element)) {
        if (loads) elements[element] = 0;
      } else {
        region_of(address, Word{1} << shift);
        if (loads) elements[element] = read_element(address, instruction.format);
        if (!loads) write_element(address, instruction.format, elements[element]);
      }
    }
  }

  const Word* outgoing_arguments() { return reinterpret_cast<const Word*>(base(Base::NextFrame)); }

  void serve(const Instruction& instruction, Effects& effects) {
    using runtime::Service;
    const auto service = static_cast<Service>(instruction.immediate);
    const Word* arguments = outgoing_arguments();
    const std::span<const Area> areas = service_areas_.of(service, arguments);
    for (const Area& area : areas) {
      if (area.bytes > 0) region_of(area.address, area.bytes);
    }
    effects.length = cost_of(service, areas);
    const Word result = call_service(service, arguments);
    if (instruction.result != kNoRegister) scalars[instruction.result] = result;
    const Word last_argument = arguments[std::max(0, runtime::info(service).parameter_count - 1)];
    if (service == Service::FreeHeap) memory.remove(last_argument);
    if (service == Service::AllocateTemporary || service == Service::AllocateHeap ||
        service == Service::ThreadBlock) {
      memory.add(result, last_argument);
    }
  }

  void call_procedure(const Instruction& instruction, Effects& effects) {
    const Word index =
        instruction.opcode == Opcode::Call ? instruction.immediate : scalars[instruction.j] - kProcedureTag;
    if (index >= program_.procedures.size()) fail("a call of an argument that is not a procedure");
    const Procedure& procedure = program_.procedures[index];
    if (procedure.entry >= 0) return enter(procedure);
    const void* address = options_.resolve ? options_.resolve(static_cast<int>(index)) : nullptr;
    if (!address) fail("the procedure '{}' is not defined", procedure.name);
    effects.on_host = true;
    call_external(procedure, address, {outgoing_arguments(), instruction.argument_count}, instruction.format);
  }

  void call_external(const Procedure& procedure, const void* address, std::span<const Word> arguments,
                     Format format) {
    if (arguments.size() > kMostHostArguments) fail("too many arguments for '{}'", procedure.name);
    for (const Word argument : arguments) {
      if (argument - kProcedureTag < program_.procedures.size()) {
        fail("'{}' runs on the host, so a simulated program cannot pass it a procedure", procedure.name);
      }
    }
    const std::array<Word, 2> results = call_host(address, arguments, format);
    scalars[s_register(1)] = results[0];
    scalars[s_register(2)] = results[1];
  }

  void enter(const Procedure& procedure) {
    const Word frame = base(Base::NextFrame);
    if (frame - stack_start() + procedure.frame_bytes >= kStackBytes || callers_.size() == kDeepestCalls) {
      fail("the stack overflowed in a call of '{}'", procedure.name);
    }
    callers_.push_back({base(Base::Frame), scalars[kVL], next_});
    base(Base::Frame) = frame;
    base(Base::NextFrame) = frame + procedure.frame_bytes;
    scalars[b_register(0)] = next_;
    next_ = procedure.entry;
  }

  void leave(Word return_address) {
    const Caller caller = callers_.back();
    if (return_address != caller.resume)
      fail("the return address was overwritten: a subscript is out of range");
    callers_.pop_back();
    base(Base::NextFrame) = base(Base::Frame);
    base(Base::Frame) = caller.frame;
    scalars[kVL] = caller.length;
    next_ = caller.resume;
  }

  const Program& program_;
  runtime::Instance& instance_;
  MachineOptions options_;
  IssueLogic timing_;
  runtime::Mapping stack_;
  std::vector<uint32_t> hints_;  // for each instruction, the region that it touched last
  std::vector<Caller> callers_;
  ServiceAreas service_areas_;
  std::array<Word, static_cast<int>(Base::Procedure) + 1> bases_{};
  std::array<Vector, kRegistersInFile> vectors_{};
  uint32_t current_ = 0;
  uint32_t next_ = 0;
  bool tracing_ = false;
  std::string failure_;
};

Machine::Machine(const Program& program, runtime::Instance& instance, int64_t static_size,
                 MachineOptions options)
    : processor_(std::make_unique<Processor>(program, instance, std::move(options))) {
  allow(instance.static_storage() - kStaticSlack, static_size + 2 * kStaticSlack);
}

Machine::~Machine() = default;

void Machine::allow(const void* start, size_t bytes) {
  processor_->memory.add(reinterpret_cast<Word>(start), bytes);
}

void Machine::forbid(const void* start) { processor_->memory.remove(reinterpret_cast<Word>(start)); }

runtime::Outcome Machine::call(int procedure, std::span<const uint64_t> arguments) {
  return processor_->call(procedure, arguments);
}

uint64_t Machine::result(int part) const { return processor_->scalars[s_register(1 + part)]; }

Counts Machine::total() const {
  Counts total;
  for (const Counts& counts : processor_->profile) total += counts;
  return total;
}

const std::vector<Counts>& Machine::profile() const { return processor_->profile; }

}  // namespace fortvec::simulator
