# Writes the tape checksum of the file INPUT to OUTPUT as the assembler constant CHECKSUM.
# Every byte but the last is added to both halves, with a carry; the last to the low half only.
file(READ ${INPUT} hex HEX)
string(REGEX MATCHALL ".." values "${hex}")
list(POP_BACK values last)
set(sum 0)
foreach(value IN LISTS values)
    math(EXPR sum "(${sum} + 0x${value} * 0x101) & 0xFFFF")
endforeach()
math(EXPR sum "(${sum} & 0xFF00) | ((${sum} + 0x${last}) & 0xFF)")
file(WRITE ${OUTPUT} "CHECKSUM equ ${sum}\n")
