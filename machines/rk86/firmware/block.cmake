# Writes to OUTPUT the source of an .rk file, which is the block that the Monitor's O command puts on
# tape, for the code at 0000 in the file INPUT. Addresses and the checksum go high byte first.
# Every byte but the last is added to both halves of that, with a carry; the last to the low half only.
file(READ ${INPUT} hex HEX)
string(REGEX MATCHALL ".." values "${hex}")
list(POP_BACK values last)
list(LENGTH values end)
set(sum 0)
foreach(value IN LISTS values)
    math(EXPR sum "(${sum} + 0x${value} * 0x101) & 0xFFFF")
endforeach()
math(EXPR sum "(${sum} & 0xFF00) | ((${sum} + 0x${last}) & 0xFF)")
cmake_path(GET INPUT FILENAME name)
file(WRITE ${OUTPUT} " db 0, 0, high ${end}, low ${end}
 incbin \"${name}\"
 db 0, 0, 0E6h, high ${sum}, low ${sum}
")
