file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(mashzal_cli STATIC ${sources})
mashzal_folder(mashzal_cli)
target_link_libraries(mashzal_cli PUBLIC mashzal_client_static
                      mashzal_assembler PkgConfig::jansson PRIVATE PkgConfig::png Threads::Threads m)

add_executable(mashzal main.c)
target_link_libraries(mashzal PRIVATE mashzal_cli)
target_link_options(mashzal PRIVATE LINKER:--as-needed)
