# The built-in guest code of the Radio-86RK: rk86_monitor, rk86_font, rk86_demo and rk86_basic.
set(here ${CMAKE_CURRENT_LIST_DIR})
set(made ${CMAKE_CURRENT_BINARY_DIR})

mashzal_font(rk86_font ${here}/font.map EMBED mashzal_rk86)
mashzal_pasmo(mashzal_rk86 rk86_monitor ${here}/monitor.asm I8080)

# A program is assembled as rk86_NAME_code, and then wrapped as the tape block rk86_NAME.
foreach(name demo basic)
    set(code ${made}/rk86_${name}_code.bin)
    set(block ${made}/rk86_${name})
    mashzal_pasmo(mashzal_rk86 rk86_${name}_code ${here}/${name}.asm I8080 SHARED ${basic_firmware})
    add_custom_command(OUTPUT ${block}.bin BYPRODUCTS ${block}.asm VERBATIM
        DEPENDS ${code} ${here}/block.cmake
        COMMAND ${CMAKE_COMMAND} -DINPUT=${code} -DOUTPUT=${block}.asm -P ${here}/block.cmake
        COMMAND ${PASMO} -I ${made} --bin ${block}.asm ${block}.bin)
    mashzal_embed(mashzal_rk86 rk86_${name} ${block}.bin)
endforeach()
