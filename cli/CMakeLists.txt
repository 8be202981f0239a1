find_package(CLI11 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_executable(fortvec_cli ${sources})
fortvec_group_sources(fortvec_cli ${sources})
# CLI11 takes long to compile and runs once.
set_source_files_properties(command_line.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
set_target_properties(fortvec_cli PROPERTIES OUTPUT_NAME fortvec RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(fortvec_cli PRIVATE FORTVEC_VERSION="${PROJECT_VERSION}")
target_link_libraries(fortvec_cli PRIVATE fortvec_api CLI11::CLI11)
