file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(mashzal_cores STATIC ${sources})
mashzal_folder(mashzal_cores)
target_link_libraries(mashzal_cores PUBLIC mashzal_base PRIVATE PkgConfig::sodium)

# A CPU touches only its own machine. Under ThreadSanitizer the CPUs would be too slow for a class of
# machines to keep real time.
if(MASHZAL_SANITIZE STREQUAL thread)
    list(FILTER sources INCLUDE REGEX "/(i8080|z80|mos6502)[^/]*$")
    set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
