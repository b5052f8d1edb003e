mashzal_tests(rk86)
