find_package(GTest REQUIRED)

# One GoogleTest program for each folder of the library, from the sources in its mirror here.
foreach(folder frontend analysis runtime ir jit simulator api)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  if(sources)
    add_executable(${folder}_tests ${sources})
    # The tests' own code need not be fast, and builds three times sooner this way.
    target_compile_options(${folder}_tests PRIVATE -O0)
    target_link_libraries(${folder}_tests PRIVATE fortvec_${folder} GTest::gtest_main)
    add_test(NAME ${folder} COMMAND ${folder}_tests WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  endif()
endforeach()
