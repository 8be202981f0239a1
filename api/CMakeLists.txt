fortvec_component(api fortvec_jit fortvec_simulator)

# The public libraries are targets of their own, which the command line does not wait for.
get_target_property(sources fortvec_api SOURCES)
foreach(folder library python)
  file(GLOB public_sources ${folder}/*)
  list(REMOVE_ITEM sources ${public_sources})
endforeach()
set_target_properties(fortvec_api PROPERTIES SOURCES "${sources}")

add_subdirectory(library)
# An ordinary interpreter cannot load an extension that was built with a sanitizer.
if(FORTVEC_PYTHON AND NOT CMAKE_CXX_FLAGS MATCHES fsanitize)
  add_subdirectory(python)
endif()
