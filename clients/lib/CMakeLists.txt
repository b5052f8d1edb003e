file(GLOB sources CONFIGURE_DEPENDS *.c)

# The same objects serve the programs of this tree, which start sooner with one library less to load.
add_library(mashzal_client_static STATIC ${sources})
mashzal_folder(mashzal_client_static)
target_include_directories(mashzal_client_static PUBLIC include)
target_link_libraries(mashzal_client_static PUBLIC mashzal_proto
                      PRIVATE PkgConfig::websockets Threads::Threads m)

add_library(mashzal_client SHARED $<TARGET_OBJECTS:mashzal_client_static>)
target_include_directories(mashzal_client INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(mashzal_client PRIVATE mashzal_proto PkgConfig::websockets Threads::Threads m)
target_link_options(mashzal_client PRIVATE LINKER:--as-needed LINKER:--exclude-libs,ALL)
set_target_properties(mashzal_client PROPERTIES
    OUTPUT_NAME mashzal EXPORT_NAME mashzal VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
