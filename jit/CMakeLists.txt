find_package(asmjit REQUIRED)
find_package(Threads REQUIRED)
find_path(XBYAK_INCLUDE_DIR xbyak/xbyak_util.h REQUIRED)

fortvec_component(jit fortvec_ir fortvec_runtime)
target_include_directories(fortvec_jit SYSTEM PRIVATE ${XBYAK_INCLUDE_DIR})
target_link_libraries(fortvec_jit PRIVATE asmjit::asmjit Threads::Threads ${CMAKE_DL_LIBS})
# Debian's asmjit is not position-independent. These let it into a shared library; see emit/encoder.cpp.
target_link_options(fortvec_jit INTERFACE LINKER:--wrap=stderr LINKER:--exclude-libs,libasmjit.a)

# Generated code calls these only where the processor has the instructions, and they are worth nothing unoptimised.
# GCC 12 takes the undefined lanes in its own intrinsics for a mistake.
set_source_files_properties(math/same_bits_avx2.cpp PROPERTIES COMPILE_OPTIONS "-O2;-mavx2;-mfma")
set_source_files_properties(math/same_bits_avx512.cpp PROPERTIES
                            COMPILE_OPTIONS "-O2;-mavx512f;-mavx512dq;-mfma;-Wno-uninitialized")
