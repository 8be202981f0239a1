// Calls a function whose number of arguments is known only at run time, which C++ cannot do.
#include "jit/native_code.hpp"

// (entry, words, count, result)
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
    push %rcx             # the stack must be aligned to 16 bytes at the call
    mov %rdi, %rax
    mov %rsi, %r10
    mov %rdx, %r11
    cmp $6, %r11
    jbe 2f
    test $1, %dl
    jz 1f
    push %rcx
1:  push -8(%r10,%rdx,8)
    dec %rdx
    cmp $6, %rdx
    ja 1b
2:  .set .Ltaken, 0
    .irp register, rdi, rsi, rdx, rcx, r8, r9
    cmp $.Ltaken, %r11
    je 3f
    mov 8*.Ltaken(%r10), %\register
    .set .Ltaken, .Ltaken + 1
    .endr
3:  call *%rax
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
  CallResult result;
  fortvec_call_with_words(entry, arguments.data(), arguments.size(), &result);
  return result;
}

}  // namespace fortvec::jit
