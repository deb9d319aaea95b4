if(TARGET boardop-osc)
    add_dependencies(test_peers boardop-osc)
endif()
