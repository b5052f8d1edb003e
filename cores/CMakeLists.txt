file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(mashzal_cores STATIC ${sources})
mashzal_folder(mashzal_cores)
target_link_libraries(mashzal_cores PUBLIC mashzal_base PRIVATE PkgConfig::sodium)
