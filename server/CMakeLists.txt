# The layers, lowest first. Each is a target whose include path holds itself and those before it, so
# an include of a later layer does not compile.
set(layers util store history engine net auth session rpc classroom cluster app)

set(util_needs mashzal_machines mashzal_proto PkgConfig::uv PkgConfig::sodium PkgConfig::xxhash Threads::Threads m)
set(store_needs PkgConfig::archive PkgConfig::sqlite)
set(history_needs PkgConfig::gif)
set(net_needs mashzal_web PkgConfig::openssl PkgConfig::websockets)
set(classroom_needs PkgConfig::icu)
set(cluster_needs PkgConfig::nats)
set(app_needs PkgConfig::inih)

set(below "")
foreach(layer IN LISTS layers)
    set(target mashzal_server_${layer})
    file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.c)
    list(FILTER sources EXCLUDE REGEX "/main\\.c$")
    add_library(${target} STATIC ${sources})
    mashzal_expose(${target} ${CMAKE_CURRENT_SOURCE_DIR}/${layer} server/${layer})
    target_link_libraries(${target} PUBLIC ${below} ${${layer}_needs})
    target_compile_options(${target} PRIVATE -Werror=enum-conversion)
    set(below ${target})
endforeach()
target_compile_definitions(mashzal_server_engine PRIVATE MASHZAL_SERVER_ENGINE)
add_library(mashzal_server ALIAS ${below})

add_executable(mashzald app/main.c)
target_link_libraries(mashzald PRIVATE mashzal_server)
