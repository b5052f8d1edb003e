mashzal_machine(lviv 2)
mashzal_font(lviv_font firmware/font.map)
mashzal_pasmo(mashzal_lviv lviv_firmware firmware/rom.asm I8080 SHARED ${basic_firmware}
              DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/lviv_font.bin)
mashzal_pasmo(mashzal_lviv lviv_demo firmware/demo.asm I8080)
