find_path(FFI_INCLUDE_DIR ffi.h REQUIRED)
find_library(FFI_LIBRARY ffi REQUIRED)

# The C API, for the shared library and the Python extension alike.
file(GLOB sources CONFIGURE_DEPENDS *.cpp *.hpp)
add_library(fortvec_c_api OBJECT ${sources})
fortvec_group_sources(fortvec_c_api ${sources})
target_compile_definitions(fortvec_c_api PRIVATE FORTVEC_VERSION="${PROJECT_VERSION}")
target_include_directories(fortvec_c_api SYSTEM PRIVATE ${FFI_INCLUDE_DIR})
target_link_libraries(fortvec_c_api PUBLIC fortvec_api ${FFI_LIBRARY})

add_library(fortvec SHARED)
add_library(fortvec::fortvec ALIAS fortvec)
# Before 1.0, a new minor version may change the interface.
set_target_properties(fortvec PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_libraries(fortvec PRIVATE fortvec_c_api)
target_link_options(fortvec PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_include_directories(fortvec PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/api/include>)
target_compile_features(fortvec INTERFACE cxx_std_20)
