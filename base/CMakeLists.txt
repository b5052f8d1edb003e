file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(mashzal_base STATIC ${sources})
mashzal_folder(mashzal_base)
set_source_files_properties(version.c PROPERTIES COMPILE_DEFINITIONS VERSION="${PROJECT_VERSION}")
