find_package(benchmark REQUIRED)

# The stopwatch that scripts/bench drives. Its own loops are optimised in every kind of build.
file(GLOB sources CONFIGURE_DEPENDS stopwatch/*.cpp)
add_executable(fortvec_stopwatch ${sources})
target_compile_options(fortvec_stopwatch PRIVATE -O2)
target_link_libraries(fortvec_stopwatch PRIVATE fortvec_api benchmark::benchmark ${CMAKE_DL_LIBS})
