mashzal_tests(debug LINK mashzal_harness LABELS threaded)
