boardop_add_tests(manual boardop_cli test_harness test_sample)
target_compile_definitions(test_manual PRIVATE
    EXAMPLE_PLUGINS="$<TARGET_FILE_DIR:fixture_projector>"
    MANUAL_COMPILER="${CMAKE_C_COMPILER}")
add_dependencies(test_manual fixture_projector reference boardop_testing)

foreach(bridge boardop-bridge boardop-osc)
    if(TARGET ${bridge})
        add_dependencies(test_manual ${bridge})
    endif()
endforeach()
