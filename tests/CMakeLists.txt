find_package(GTest REQUIRED)

# One GoogleTest program for each folder of the library, from the sources in its mirror here.
foreach(folder frontend analysis runtime ir jit simulator api)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(sources)
    add_executable(${folder}_tests ${sources})
    fortvec_group_sources(${folder}_tests ${sources})
    # The tests' own code need not be fast, and builds three times sooner this way.
    target_compile_options(${folder}_tests PRIVATE -O0)
    target_link_libraries(${folder}_tests PRIVATE fortvec_${folder} GTest::gtest_main)
    add_test(NAME ${folder} COMMAND ${folder}_tests WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  endif()
endforeach()

# Debian's own Python, which is the one that has its packages, need not be first on the path.
find_program(FORTVEC_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

# Whole programs, a test for each folder of them.
file(GLOB areas CONFIGURE_DEPENDS LIST_DIRECTORIES true programs/*)
foreach(area ${areas} ${PROJECT_SOURCE_DIR}/examples)
  get_filename_component(name ${area} NAME)
  if(IS_DIRECTORY ${area} AND NOT name STREQUAL "__pycache__")
    add_test(NAME programs.${name}
             COMMAND ${FORTVEC_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/programs/run_programs.py
                     $<TARGET_FILE:fortvec_cli> ${area})
  endif()
endforeach()

# The commands as a user types them: unittest modules, which find the program in $FORTVEC.
file(GLOB command_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(script ${command_tests})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "test_" "cli." name ${name})
  add_test(NAME ${name} COMMAND ${FORTVEC_TEST_PYTHON} -B ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT FORTVEC=$<TARGET_FILE:fortvec_cli>)
endforeach()

add_subdirectory(library)
add_subdirectory(fuzz)

# A slice of the random nests; docs/translate.md tells how to run more.
add_test(NAME nests COMMAND ${FORTVEC_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/nests/run_nests.py
                            $<TARGET_FILE:fortvec_cli> --count 150)
add_test(NAME calls COMMAND ${FORTVEC_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/nests/run_calls.py
                            $<TARGET_FILE:fortvec_cli>)
