mashzal_tests(rooms LINK mashzal_harness PkgConfig::archive LABELS threaded)
add_dependencies(rooms_classroom_test mashzal)
