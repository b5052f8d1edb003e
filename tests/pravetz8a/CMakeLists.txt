mashzal_tests(pravetz8a)
