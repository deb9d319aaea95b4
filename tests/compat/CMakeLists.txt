boardop_add_tests(compat boardop_console test_harness)

if(TARGET boardop-bridge)
    add_dependencies(test_compat boardop-bridge)
endif()
