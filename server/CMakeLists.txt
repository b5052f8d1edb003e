file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/app/main\\.c$")
add_library(mashzal_server STATIC ${sources})
mashzal_folder(mashzal_server)
target_link_libraries(mashzal_server
    PUBLIC mashzal_machines mashzal_proto PkgConfig::nats PkgConfig::openssl PkgConfig::uv PkgConfig::websockets
           Threads::Threads
    PRIVATE mashzal_web PkgConfig::archive PkgConfig::gif PkgConfig::inih PkgConfig::sodium
            PkgConfig::sqlite PkgConfig::xxhash m)

add_executable(mashzald app/main.c)
target_link_libraries(mashzald PRIVATE mashzal_server PkgConfig::sodium)
