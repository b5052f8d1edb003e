file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(mashzal_assembler STATIC ${sources})
mashzal_folder(mashzal_assembler)
target_link_libraries(mashzal_assembler PUBLIC mashzal_base PRIVATE mashzal_cores Threads::Threads)
