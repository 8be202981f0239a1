// Writes the Cray-1's instruction sequences, in terms of registers.
//
// An operand of a vector operation may be an S register, which stands for the same value in every element;
// where all operands are, the operation is a scalar one. A mask is an S register with a bit for each element.
#pragma once

#include <functional>
#include <unordered_map>

#include "simulator/codegen/code.hpp"
#include "simulator/machine/arithmetic.hpp"

namespace fortvec::simulator::codegen {

// An operation's instruction for S operands, and for V operands.
struct Forms {
  Opcode scalar;
  Opcode vector;
};

inline constexpr Forms kAnd{Opcode::SAnd, Opcode::VAnd};
inline constexpr Forms kOr{Opcode::SOr, Opcode::VOr};
inline constexpr Forms kXor{Opcode::SXor, Opcode::VXor};
inline constexpr Forms kIntegerAdd{Opcode::SAdd, Opcode::VAdd};
inline constexpr Forms kFloatAdd{Opcode::FAdd, Opcode::VFAdd};
inline constexpr Forms kFloatMultiply{Opcode::FMultiply, Opcode::VFMultiply};

// A comparison of two registers of one file, or of V with S. Either may be kZero.
struct Comparison {
  ir::Relation relation;
  Format format;
  Register left;
  Register right;
};

class Emitter {
 public:
  explicit Emitter(Code& code) : code_(code) {}

  Location location;  // given to each new step

  // A new block has the depth and the coldness of the current one.
  int new_block();
  // Lays the block out next, and goes on in it.
  void begin(int block);
  void move_to(int block);
  int current() const { return current_; }
  void end(Opcode exit, int taken, int next);
  void jump(int target) { end(Opcode::Jump, kNoBlock, target); }
  // These set A0 or S0, and give the jump that is taken if the condition holds.
  Opcode condition(const Comparison& comparison);
  Opcode condition_of_sign(Register truth);

  Step& emit(const Instruction& instruction);
  // Emits the instruction with a new register for its result.
  Register make(File file, Instruction instruction);
  Step& last() { return code_.blocks[current_].steps.back(); }
  void copy(Register to, Register from);
  Register copy_of(Register from);
  File file_of(Register reg) const { return code_.files[reg]; }
  bool is_v(Register reg) const { return code_.holds(File::V, reg); }

  Register a_constant(int64_t value, Base base = Base::None);
  Register s_constant(Word word, Format format = Format::Word);
  static bool needs_literal(Word word);
  Register to_a(Register scalar);
  Register to_s(Register scalar);
  Register to_v(Register operand);

  Register commuting(Forms forms, Format format, Register x, Register y);
  // The unit takes its usual time, but the function of the operand is what comes out.
  Register through(Forms forms, Function function, Format format, Register operand);
  Register subtract(Format format, Register x, Register y);
  Register negate(Format format, Register operand);
  Register complement(Register operand);
  Register shift_by(Function direction, Format format, Register operand, int count);
  Register shift(Function direction, Format format, Register operand, Register count);
  // All ones where the operand is negative.
  Register sign_mask(Register operand);
  Register routine(Function function, Format format, Register x, Register y, int64_t service = 0);
  // The reciprocal of an S register to full precision.
  Register reciprocal(Format format, Register divisor);
  Register multiply_by_reciprocal(Format format, Register dividend, Register reciprocal);
  Register divide(Format format, Register dividend, Register divisor);

  // A scalar truth value is the sign bit of an S register.
  Register truth_of(const Comparison& comparison);
  Register mask_of(Comparison comparison, bool complemented = false);
  // Scalars, by a branch. `test` emits the condition.
  Register choose(const std::function<Opcode()>& test, Register if_true, Register if_false);
  Register merge(Register mask, Register if_true, Register if_false);
  void load_vm(Register mask);

  void set_length(Register length);
  // An A register that holds VL, which the machine cannot read back.
  Register length();
  // The mask of the elements below VL.
  Register length_mask();
  // A scalar loop over the elements from `first` to VL, or those of them that the mask has. The body is given
  // the A register that counts them.
  void for_each_element(int first, Register mask, const std::function<void(Register)>& body);

 private:
  struct Difference {
    Instruction subtraction;  // with no result yet
    Function test;
  };
  Difference difference(Comparison comparison);
  File file_for(Register x, Register y) const { return is_v(x) || is_v(y) ? File::V : File::S; }

  Code& code_;
  int current_ = kNoBlock;
  Register length_ = kNoRegister;
  // What the current block has already: constants by file, and the mask in VM.
  std::array<std::unordered_map<Word, Register>, 2> constants_;
  Register in_vm_ = kNoRegister;
};

}  // namespace fortvec::simulator::codegen
