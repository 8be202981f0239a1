cmake_minimum_required(VERSION 3.25)
project(fortvec VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Vectorizing FORTRAN translator, x86 JIT and Cray-1 simulator")

option(FORTVEC_TESTS "Build the tests (needs GoogleTest and gfortran)" OFF)
option(FORTVEC_BENCH "Build the benchmarks (needs Google Benchmark, gfortran and flang)" OFF)
option(FORTVEC_PYTHON "Build the Python package, where its headers are found" ${PROJECT_IS_TOP_LEVEL})
option(FORTVEC_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Component.cmake)
if(NOT PROJECT_IS_TOP_LEVEL)
  # Even where the outer project names no build type.
  add_compile_options($<$<CONFIG:>:-O2>)
endif()

foreach(folder frontend analysis runtime ir jit simulator api cli)
  add_subdirectory(${folder})
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packaging.cmake)
else()
  # A project that takes this one in wants the library.
  set_target_properties(fortvec_cli PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(FORTVEC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FORTVEC_BENCH)
  add_subdirectory(bench)
endif()
