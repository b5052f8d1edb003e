# Writes the main ROM's linker configuration to OUTPUT: one segment for each address that SOURCES
# name in an `entry` or a ROOM_ constant. The linker then refuses code that runs into the next one.
# Unused bytes are BRK, so that a jump into them stops in the monitor.
set(addresses "")
foreach(source IN LISTS SOURCES)
    file(READ ${source} text)
    string(REGEX MATCHALL "\n(entry [A-Z0-9_]+,|ROOM_[A-Z0-9_]+ +=) \\$[0-9A-F]+" found "${text}")
    list(TRANSFORM found REPLACE "^[^$]*\\$" "")
    list(APPEND addresses ${found})
endforeach()
list(SORT addresses)
list(TRANSFORM addresses REPLACE "^(.+)$" "    AT_\\1: load = ROM, start = $\\1")
list(JOIN addresses ";\n" segments)
file(WRITE ${OUTPUT} "MEMORY { ROM: start = $C000, size = $4000, fill = yes, fillval = $00; }
SEGMENTS {\n${segments};\n}\n")
