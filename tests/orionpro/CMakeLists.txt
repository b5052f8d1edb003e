mashzal_tests(orionpro)
