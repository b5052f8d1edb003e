add_library(mashzal_test_cluster STATIC test_cluster.c)
mashzal_folder(mashzal_test_cluster)
target_link_libraries(mashzal_test_cluster PUBLIC mashzal_harness PkgConfig::sodium)
add_dependencies(mashzal_test_cluster mashzal)

# The harness comes first: it and the daemon both have a hall_start, and no test needs the daemon's.
mashzal_tests(cluster LINK mashzal_test_cluster mashzal_harness mashzal_server)
set_property(TEST cluster.routing cluster.failure APPEND PROPERTY LABELS threaded)
add_dependencies(threaded_tests cluster_routing_test cluster_failure_test)
