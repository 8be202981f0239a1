# Compiler settings shared by every folder, and the function that makes a folder a target.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
# -O3 builds a third slower and gives a compiler that is no quicker.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Constant folding and the Cray-1 must round as the generated code does, so nothing is contracted.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off
                    $<$<BOOL:${FORTVEC_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 raises these inside std::string, std::optional and std::variant on correct code.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()

find_package(fmt REQUIRED)

# Most of the time for one small file goes on headers and on templates that its neighbours need too, so the
# files of each directory are compiled as one. Their file-local names must therefore differ.
# -DCMAKE_UNITY_BUILD=OFF compiles them one by one, which suits editing.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()

function(fortvec_group_sources target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    get_filename_component(directory ${source} DIRECTORY)
    file(RELATIVE_PATH group ${PROJECT_SOURCE_DIR} ${directory})
    string(MAKE_C_IDENTIFIER ${group} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Makes the library fortvec_<name> from every source below the current folder.
# The further arguments are all that it may use.
function(fortvec_component name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(fortvec_${name} STATIC ${sources})
  fortvec_group_sources(fortvec_${name} ${sources})
  target_include_directories(fortvec_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(fortvec_${name} PUBLIC fmt::fmt ${ARGN})
endfunction()
