if(TARGET boardop_osc)
    boardop_add_tests(osc boardop_osc test_harness)
    add_dependencies(test_osc boardop-osc)
endif()
