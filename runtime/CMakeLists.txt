fortvec_component(runtime)
