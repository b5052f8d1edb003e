# The built-in ROMs and font of the Pravetz-8A, embedded in the target mashzal_pravetz8a.
# docs/machines/pravetz-8a-firmware.md describes them.

set(here ${CMAKE_CURRENT_LIST_DIR})

# The main ROM's sources say where their entries and rooms are, and the linker's map follows.
file(GLOB rom_sources CONFIGURE_DEPENDS ${here}/rom.s ${here}/rom/*.s ${here}/basic/*.s)
set(rom_map ${CMAKE_CURRENT_BINARY_DIR}/pravetz8a_rom.cfg)
add_custom_command(OUTPUT ${rom_map} DEPENDS ${rom_sources} ${here}/rom_map.cmake VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DSOURCES=${rom_sources}" -DOUTPUT=${rom_map}
            -P ${here}/rom_map.cmake)
mashzal_ca65(mashzal_pravetz8a pravetz8a_rom ${here}/rom.s ${rom_map})

foreach(card disk printer block)
    mashzal_ca65(mashzal_pravetz8a pravetz8a_${card}_rom ${here}/${card}_card.s ${here}/card.cfg)
endforeach()

mashzal_font(pravetz8a_font ${here}/font.map EMBED mashzal_pravetz8a)
mashzal_ca65(mashzal_pravetz8a pravetz8a_demo ${here}/demo.s ${here}/demo.cfg)
