# Builds the examples against an installed fortvec, or with -DFORTVEC_GIT=URL against one that CMake fetches.
cmake_minimum_required(VERSION 3.25)
project(fortvec_examples LANGUAGES C CXX)

if(FORTVEC_GIT)
  include(FetchContent)
  FetchContent_Declare(fortvec GIT_REPOSITORY ${FORTVEC_GIT} GIT_TAG HEAD)
  FetchContent_MakeAvailable(fortvec)
elseif(NOT TARGET fortvec::fortvec)
  find_package(fortvec REQUIRED)
endif()

add_executable(call_from_c call_from_c.c)
target_link_libraries(call_from_c PRIVATE fortvec::fortvec)

add_executable(call_from_cpp call_from_cpp.cpp)
target_link_libraries(call_from_cpp PRIVATE fortvec::fortvec)
