# The built-in guest code of the Orion-Pro: orionpro_rom1, orionpro_rom2 and ROM1's orionpro_font.
set(here ${CMAKE_CURRENT_LIST_DIR})
set(made ${CMAKE_CURRENT_BINARY_DIR})

mashzal_font(orionpro_font ${here}/font.map EMBED mashzal_orionpro)
mashzal_pasmo(mashzal_orionpro orionpro_resident ${here}/resident.asm)
mashzal_pasmo(mashzal_orionpro orionpro_rom1 ${here}/rom1.asm DEPENDS
    ${made}/orionpro_font.bin ${made}/orionpro_resident.bin)

mashzal_font(orionpro_font_pro ${here}/display/font.map)
mashzal_pasmo(mashzal_orionpro orionpro_display ${here}/display.asm DEPENDS
    ${made}/orionpro_font_pro.bin)

# ROM2 carries three images that it copies into RAM, CP/M, and the display driver.
mashzal_font(orionpro_font128 ${here}/rom2/font.map)
mashzal_pasmo(mashzal_orionpro orionpro_monitor128 ${here}/monitor128.asm)
mashzal_pasmo(mashzal_orionpro orionpro_ordos ${here}/ordos.asm)
mashzal_pasmo(mashzal_orionpro orionpro_cpm ${here}/cpm.asm)
mashzal_pasmo(mashzal_orionpro orionpro_rom2 ${here}/rom2.asm DEPENDS
    ${made}/orionpro_font128.bin ${made}/orionpro_monitor128.bin ${made}/orionpro_ordos.bin
    ${made}/orionpro_display.bin ${made}/orionpro_cpm.bin)

mashzal_pasmo(mashzal_orionpro orionpro_basic ${here}/basic.asm SHARED ${basic_firmware})
mashzal_pasmo(mashzal_orionpro orionpro_basic_file ${here}/basic_file.asm
              DEPENDS ${made}/orionpro_basic.bin)
