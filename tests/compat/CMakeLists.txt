boardop_add_tests(compat boardop_console test_harness)

if(TARGET boardop-bridge)
    add_dependencies(test_compat boardop-bridge)
endif()
if(TARGET boardop-osc)
    add_dependencies(test_compat boardop-osc)
    target_compile_definitions(test_compat PRIVATE HAS_OSC)
endif()
