boardop_add_tests(e2e test_harness)
add_dependencies(test_e2e reference)
