# cmake --install, the CMake package, the pkg-config file and the .deb. The Python package installs itself.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fortvec)

install(TARGETS fortvec_cli)
install(TARGETS fortvec EXPORT fortvec INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY api/include/ TYPE INCLUDE)
install(DIRECTORY docs/ TYPE DOC)

# The library's own dependencies are private, so the list of targets is all the configuration that it needs.
install(EXPORT fortvec NAMESPACE fortvec:: FILE fortvecConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(fortvecConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/fortvecConfigVersion.cmake DESTINATION ${package_folder})

# The paths go from the file's own place, so that `cmake --install --prefix` may put it anywhere.
file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/fortvec.pc.in fortvec.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/fortvec.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The fortvec project" CACHE STRING "The maintainer that the .deb names")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-numpy)
include(CPack)
