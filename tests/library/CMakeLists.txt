# The public libraries, through their public headers alone.
add_executable(library_tests library_test.cpp)
target_compile_options(library_tests PRIVATE -O0)
target_link_libraries(library_tests PRIVATE fortvec::fortvec GTest::gtest_main)
add_test(NAME library COMMAND library_tests --gtest_filter=-LibraryMemory.*)
# A sanitizer holds freed memory back, and looks for leaks itself.
if(NOT CMAKE_CXX_FLAGS MATCHES fsanitize)
  add_test(NAME library.memory COMMAND library_tests --gtest_filter=LibraryMemory.*)
endif()

set(examples ${PROJECT_SOURCE_DIR}/examples/embedding)
add_subdirectory(${examples} examples)
add_test(NAME library.example.c COMMAND call_from_c ${examples}/kernels.f)
add_test(NAME library.example.cpp COMMAND call_from_cpp ${examples}/kernels.f)
set(example_tests library.example.c library.example.cpp)

if(TARGET fortvec_python)
  add_test(NAME library.python COMMAND ${FORTVEC_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_python.py)
  add_test(NAME library.example.python COMMAND ${FORTVEC_TEST_PYTHON} -B ${examples}/call_from_python.py)
  set_tests_properties(library.python library.example.python
                       PROPERTIES ENVIRONMENT PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  list(APPEND example_tests library.example.python)
endif()
set_tests_properties(${example_tests}
                     PROPERTIES PASS_REGULAR_EXPRESSION "^smoothed: 0 2 4 2 0\narea: 9.000\nstopped at line 7\n$")
