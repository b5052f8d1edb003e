# Writes the file INPUT to OUTPUT as C source that defines `const bytes SYMBOL`.
file(READ ${INPUT} hex HEX)
string(REGEX REPLACE "(..)" "0x\\1," list "${hex}")
file(WRITE ${OUTPUT} "#include \"base/bytes.h\"
static const uint8_t data[] = {${list}};
const bytes ${SYMBOL} = {data, sizeof data};
")
