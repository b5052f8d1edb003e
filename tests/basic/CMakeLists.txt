mashzal_tests(basic)
