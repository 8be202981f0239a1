# The system's own Python, unless another is named, need not be first on the path.
if(NOT Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python3 3.9 COMPONENTS Interpreter Development.Module)
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h)
if(NOT Python3_Development.Module_FOUND OR NOT PYBIND11_INCLUDE_DIR)
  message(STATUS "The Python package is left out: it needs python3-dev and pybind11-dev")
  return()
endif()

# The build tree's python/ folder can go on PYTHONPATH.
set(package ${PROJECT_BINARY_DIR}/python/fortvec)
file(GLOB scripts CONFIGURE_DEPENDS fortvec/*.py fortvec/*.pyi fortvec/py.typed)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME)
  configure_file(${script} ${package}/${name} COPYONLY)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.cpp *.hpp)
Python3_add_library(fortvec_python MODULE WITH_SOABI ${sources})
set_target_properties(fortvec_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})
target_include_directories(fortvec_python SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_link_libraries(fortvec_python PRIVATE fortvec_c_api)
target_link_options(fortvec_python PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)

get_filename_component(site ${Python3_SITEARCH} NAME)
set(FORTVEC_PYTHON_DESTINATION lib/python${Python3_VERSION_MAJOR}.${Python3_VERSION_MINOR}/${site}
    CACHE STRING "Where the Python package is installed, below the prefix")
install(TARGETS fortvec_python LIBRARY DESTINATION ${FORTVEC_PYTHON_DESTINATION}/fortvec COMPONENT python)
install(FILES ${scripts} DESTINATION ${FORTVEC_PYTHON_DESTINATION}/fortvec COMPONENT python)
