fortvec_component(frontend)
