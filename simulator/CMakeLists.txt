fortvec_component(simulator fortvec_ir fortvec_runtime)
# Without optimisation, as under the sanitizers, the machine would take minutes over a test program.
target_compile_options(fortvec_simulator PRIVATE $<$<CONFIG:None>:-O1>)
