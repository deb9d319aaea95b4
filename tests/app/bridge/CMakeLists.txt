boardop_add_tests(bridge boardop_gateway test_harness)

if(TARGET boardop-bridge)
    add_dependencies(test_bridge boardop-bridge)
    target_compile_definitions(test_bridge PRIVATE HAS_BRIDGE)
endif()
