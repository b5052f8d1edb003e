file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(mashzal_harness STATIC ${sources})
mashzal_folder(mashzal_harness)
target_link_libraries(mashzal_harness PUBLIC mashzal_client_static mashzal_test_support
                      Threads::Threads PRIVATE PkgConfig::png PkgConfig::websockets)
add_dependencies(mashzal_harness mashzald)
