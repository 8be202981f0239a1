find_package(CLI11 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.hpp)
add_executable(fortvec_cli ${sources})
set_target_properties(fortvec_cli PROPERTIES OUTPUT_NAME fortvec RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(fortvec_cli PRIVATE FORTVEC_VERSION="${PROJECT_VERSION}")
target_link_libraries(fortvec_cli PRIVATE fortvec_api CLI11::CLI11)
