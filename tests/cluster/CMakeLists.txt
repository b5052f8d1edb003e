add_library(mashzal_fleet STATIC fleet.c)
mashzal_folder(mashzal_fleet)
target_link_libraries(mashzal_fleet PUBLIC mashzal_harness PkgConfig::sodium)
add_dependencies(mashzal_fleet mashzal)

# The harness comes first: it and the daemon both have a hall_start, and no test needs the daemon's.
mashzal_tests(cluster LINK mashzal_fleet mashzal_harness mashzal_server)
set_property(TEST cluster.lesson cluster.failure APPEND PROPERTY LABELS threaded)
add_dependencies(threaded_tests cluster_lesson_test cluster_failure_test)
