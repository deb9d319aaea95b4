boardop_add_tests(engine test_fixture test_clocks test_harness test_sample)

# An engine looks for the calendar reader beside the folder of its executable.
add_dependencies(test_engine boardop-calendar)
file(CREATE_LINK ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_LIBEXECDIR}
     ${PROJECT_BINARY_DIR}/tests/libexec SYMBOLIC)
target_compile_definitions(test_engine PRIVATE
    PROFILES="${PROJECT_SOURCE_DIR}/tests/fuzz/inputs/profile/")
