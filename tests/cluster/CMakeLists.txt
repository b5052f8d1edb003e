add_library(mashzal_test_cluster STATIC test_buckets.c test_cluster.c)
mashzal_folder(mashzal_test_cluster)
target_link_libraries(mashzal_test_cluster PUBLIC mashzal_harness mashzal_server PkgConfig::sodium)
add_dependencies(mashzal_test_cluster mashzal)

mashzal_tests(cluster LINK mashzal_test_cluster mashzal_harness mashzal_server)
set_property(TEST cluster.routing cluster.failure cluster.rollback cluster.connections APPEND PROPERTY LABELS threaded)
add_dependencies(threaded_tests cluster_routing_test cluster_failure_test cluster_rollback_test
                 cluster_connections_test)
