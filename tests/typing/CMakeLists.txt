mashzal_tests(typing)
