add_library(mashzal_store_support STATIC helpers.c)
mashzal_folder(mashzal_store_support)
target_link_libraries(mashzal_store_support PUBLIC mashzal_harness)

mashzal_tests(store LINK mashzal_store_support PkgConfig::gif PkgConfig::sqlite LABELS threaded)
set_property(TEST store.crash APPEND PROPERTY LABELS crash)

add_test(NAME store.crash_long COMMAND store_crash_test 200 CONFIGURATIONS long)
set_tests_properties(store.crash_long PROPERTIES LABELS "store;long" TIMEOUT 3600)
