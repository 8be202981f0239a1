find_package(asmjit REQUIRED)
find_path(XBYAK_INCLUDE_DIR xbyak/xbyak_util.h REQUIRED)

fortvec_component(jit fortvec_ir fortvec_runtime)
target_include_directories(fortvec_jit SYSTEM PRIVATE ${XBYAK_INCLUDE_DIR})
target_link_libraries(fortvec_jit PRIVATE asmjit::asmjit ${CMAKE_DL_LIBS})
# Debian's asmjit is not position-independent. These let it into a shared library; see emit/encoder.cpp.
target_link_options(fortvec_jit INTERFACE LINKER:--wrap=stderr LINKER:--exclude-libs,libasmjit.a)
