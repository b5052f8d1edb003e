add_subdirectory(harness)
mashzal_tests(e2e LINK mashzal_harness PkgConfig::archive LABELS threaded)
