boardop_add_tests(e2e test_harness)
