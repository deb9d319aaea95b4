boardop_add_tests(profile boardop_profile test_harness)
target_compile_definitions(test_profile PRIVATE
    PROFILES="${PROJECT_SOURCE_DIR}/tests/fuzz/inputs/profile/")
