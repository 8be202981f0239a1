find_package(CLI11 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(fortvec_cli ${sources})
fortvec_group_sources(fortvec_cli ${sources})
# CLI11 takes long to compile and runs once.
set_source_files_properties(command_line.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
# Inlined into its callers, operator delete would seem to GCC to free what malloc did not give.
set_source_files_properties(small_objects.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_CXX_FLAGS MATCHES fsanitize)
  set_source_files_properties(small_objects.cpp PROPERTIES COMPILE_DEFINITIONS FORTVEC_SANITIZED)
endif()
set_target_properties(fortvec_cli PROPERTIES OUTPUT_NAME fortvec RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(fortvec_cli PRIVATE FORTVEC_VERSION="${PROJECT_VERSION}")
target_link_libraries(fortvec_cli PRIVATE fortvec_api CLI11::CLI11)
