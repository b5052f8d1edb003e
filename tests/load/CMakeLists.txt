add_library(mashzal_load STATIC bad_clients.c costly_files.c measure.c viewer_pool.c workload.c)
mashzal_folder(mashzal_load)
target_link_libraries(mashzal_load PUBLIC mashzal_harness PRIVATE PkgConfig::zlib)

add_executable(bench_load main.c keys.c memory.c sessions.c soak.c spectators.c)
target_link_libraries(bench_load PRIVATE mashzal_load)

mashzal_tests(load LINK mashzal_load LABELS threaded)
