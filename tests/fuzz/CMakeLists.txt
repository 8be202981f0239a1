# libFuzzer targets, which scripts/fuzz builds with Clang and the sanitizers. In any other build they are only
# compiled, so that they keep up with the code.
file(GLOB fuzzers CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source ${fuzzers})
  get_filename_component(name ${source} NAME_WE)
  if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
    add_executable(${name} ${source})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT ${source})
    target_compile_options(${name} PRIVATE -O0)
  endif()
  target_link_libraries(${name} PRIVATE $<IF:$<STREQUAL:${name},source_fuzzer>,fortvec_frontend,fortvec_runtime>)
endforeach()
