# Binary fonts for built-in firmware, all made from the one face in face.txt.
#
# mashzal_font(NAME MAP [EMBED TARGET])
#   Makes ${CMAKE_CURRENT_BINARY_DIR}/NAME.bin from the file MAP. Firmware that includes it names
#   that path under DEPENDS. EMBED also compiles it into TARGET as `const bytes NAME`.
#
# A font is its glyphs in order of code, a byte for each row, top row first. A map has one command
# a line, and a line that starts with `;` is a comment. Codes and masks are hex, the rest decimal.
# A character is itself in UTF-8, or U+ and its number where it stands alone.
#
#   font GLYPHS ROWS         The size. Every byte starts as a blank row, so put `xor` before it.
#
# These hold for the glyphs that follow, and may change between them:
#   left BIT                 The bit of the leftmost dot; 7 at first.
#   order down|up            Whether dots further right take lower bits (at first) or higher ones.
#   top ROWS                 Blank rows above the glyph; 0 at first. Rows past the cell are cut off.
#   xor MASK                 Bits to invert in every row, blank ones included; 00 at first.
#
# These draw glyphs; a later one replaces an earlier one:
#   range FIRST LAST CHAR    The codes FIRST to LAST show CHAR and its successors in Unicode.
#   text FIRST CHARS         The codes from FIRST show these characters.
#   art CODE...              The indented lines below draw these glyphs side by side, with `#` for
#                            a lit dot and `.` for a dark one, at most 8 dots by 16.
#
# In face.txt `art` takes characters in place of codes, and `alike CHARS MODELS` gives each of
# CHARS the shape of its counterpart in MODELS.

add_executable(mashzal_make_font ${CMAKE_CURRENT_LIST_DIR}/make_font.c)
target_link_libraries(mashzal_make_font PRIVATE mashzal_base)
set_target_properties(mashzal_make_font PROPERTIES
    OUTPUT_NAME make-font RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

function(mashzal_font name map)
    cmake_parse_arguments(arg "" EMBED "" ${ARGN})
    cmake_path(ABSOLUTE_PATH map)
    set(face ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/face.txt)
    set(font ${CMAKE_CURRENT_BINARY_DIR}/${name}.bin)
    add_custom_command(OUTPUT ${font} DEPENDS mashzal_make_font ${face} ${map} VERBATIM
        COMMAND mashzal_make_font ${face} ${map} ${font})
    if(arg_EMBED)
        mashzal_embed(${arg_EMBED} ${name} ${font})
    endif()
endfunction()
