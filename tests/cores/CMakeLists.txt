mashzal_tests(cores)
