// Instructions to bytes and to text. This is all of the project that sees asmjit.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "jit/machine/instruction.hpp"

namespace fortvec::jit {

class Encoder {
 public:
  explicit Encoder(Isa isa);
  ~Encoder();

  // The bytes last until the next call. An address in the pool or of a procedure comes out as [rip + 0].
  // Throws std::logic_error if x86 has no such instruction.
  std::span<const uint8_t> encode(const Instruction& instruction);
  // In Intel syntax.
  std::string text(const Instruction& instruction);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// As in jne and cmovge.
std::string_view suffix_of(Condition condition);

}  // namespace fortvec::jit
