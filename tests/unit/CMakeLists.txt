mashzal_tests(unit)
