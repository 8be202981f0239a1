// Calls a function whose number of arguments is known only at run time, which C++ cannot do.
#include <algorithm>
#include <array>

#include "jit/native_code.hpp"

// (entry, words, count, result), with a count of at least six.
extern "C" void fortvec_call_with_words(const void*, const uint64_t*, size_t, fortvec::jit::CallResult*);

asm(R"(
    .pushsection .text
    .globl fortvec_call_with_words
    .hidden fortvec_call_with_words
    .type fortvec_call_with_words, @function
    .p2align 4
fortvec_call_with_words:
    .cfi_startproc
    push %rbp
    .cfi_def_cfa_offset 16
    .cfi_offset %rbp, -16
    mov %rsp, %rbp
    .cfi_def_cfa_register %rbp
    push %rcx
    test $1, %dl          # the stack must be aligned to 16 bytes at the call
    jnz 2f
    push %rcx
    jmp 2f
1:  push -8(%rsi,%rdx,8)
    dec %rdx
2:  cmp $6, %rdx
    ja 1b
    mov %rdi, %rax
    mov (%rsi), %rdi
    mov 16(%rsi), %rdx
    mov 24(%rsi), %rcx
    mov 32(%rsi), %r8
    mov 40(%rsi), %r9
    mov 8(%rsi), %rsi
    call *%rax
    mov -8(%rbp), %rcx
    mov %rax, (%rcx)
    movq %xmm0, 8(%rcx)
    movq %xmm1, 16(%rcx)
    leave
    .cfi_def_cfa %rsp, 8
    ret
    .cfi_endproc
    .size fortvec_call_with_words, . - fortvec_call_with_words
    .popsection
)");

namespace fortvec::jit {

CallResult call(const void* entry, std::span<const uint64_t> arguments) {
  std::array<uint64_t, 6> in_registers{};
  if (arguments.size() < in_registers.size()) {
    std::copy(arguments.begin(), arguments.end(), in_registers.begin());
    arguments = in_registers;
  }
  CallResult result;
  fortvec_call_with_words(entry, arguments.data(), arguments.size(), &result);
  return result;
}

}  // namespace fortvec::jit
