mashzal_tests(budgets LINK mashzal_load LABELS threaded)
