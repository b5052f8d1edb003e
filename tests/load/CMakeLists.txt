add_library(mashzal_load STATIC bad_clients.c costly_files.c measure.c viewer_pool.c workload.c)
mashzal_folder(mashzal_load)
target_link_libraries(mashzal_load PUBLIC mashzal_harness PRIVATE PkgConfig::zlib)

add_library(mashzal_hostile STATIC costly_requests.c hostile_users.c)
target_link_libraries(mashzal_hostile PUBLIC mashzal_load mashzal_fuzz_targets)

add_executable(bench_load main.c classroom.c hostile.c keys.c memory.c sessions.c soak.c spectators.c)
target_link_libraries(bench_load PRIVATE mashzal_hostile)

mashzal_tests(load LINK mashzal_load LABELS threaded)
target_link_libraries(load_hostile_users_test PRIVATE mashzal_hostile)
