# The built-in guest code of the Radio-86RK: rk86_monitor, rk86_font and rk86_demo.
set(here ${CMAKE_CURRENT_LIST_DIR})
set(made ${CMAKE_CURRENT_BINARY_DIR})

mashzal_font(rk86_font ${here}/font.map EMBED mashzal_rk86)
mashzal_pasmo(mashzal_rk86 rk86_monitor ${here}/monitor.asm I8080)

# The demo is assembled, summed, and wrapped as a tape block.
mashzal_pasmo(mashzal_rk86 rk86_demo_code ${here}/demo.asm I8080)
add_custom_command(OUTPUT ${made}/rk86_demo_sum.inc VERBATIM
    DEPENDS ${made}/rk86_demo_code.bin ${here}/demo/checksum.cmake
    COMMAND ${CMAKE_COMMAND} -DINPUT=${made}/rk86_demo_code.bin -DOUTPUT=${made}/rk86_demo_sum.inc
            -P ${here}/demo/checksum.cmake)
mashzal_pasmo(mashzal_rk86 rk86_demo ${here}/demo/block.asm DEPENDS ${made}/rk86_demo_sum.inc)
