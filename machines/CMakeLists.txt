file(GLOB sources CONFIGURE_DEPENDS *.c basic/*.c common/*.c debug/*.c media/*.c)
add_library(mashzal_machines_shared STATIC ${sources})
mashzal_folder(mashzal_machines_shared)
target_link_libraries(mashzal_machines_shared PUBLIC mashzal_assembler mashzal_cores PkgConfig::zlib
                      PRIVATE PkgConfig::archive PkgConfig::sndfile m)

# mashzal_machine(NAME PLACE): builds the C files of the current folder as the target mashzal_NAME
# and enters its `const board NAME_board` in the registry. Lobbies list machines by PLACE.
function(mashzal_machine name place)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
    add_library(mashzal_${name} STATIC ${sources})
    target_link_libraries(mashzal_${name} PUBLIC mashzal_machines_shared)
    set_property(GLOBAL APPEND PROPERTY MASHZAL_MACHINES ${place}:${name})
endfunction()

# Boards use the font tool, so it comes first.
include(font/font.cmake OPTIONAL)
set(basic_firmware ${CMAKE_CURRENT_SOURCE_DIR}/basic/firmware)
mashzal_subfolders()

get_property(boards GLOBAL PROPERTY MASHZAL_MACHINES)
list(SORT boards COMPARE NATURAL)
list(TRANSFORM boards REPLACE "^.*:" "")
set(declarations "")
set(entries "")
foreach(name IN LISTS boards)
    string(APPEND declarations "extern const board ${name}_board;\n")
    string(APPEND entries "&${name}_board, ")
endforeach()
file(CONFIGURE OUTPUT registry.c CONTENT "#include \"machines/machine.h\"
${declarations}const board *const machine_boards[] = {${entries}NULL};
")
list(TRANSFORM boards PREPEND mashzal_)
add_library(mashzal_machines STATIC ${CMAKE_CURRENT_BINARY_DIR}/registry.c registry/find.c)
target_link_libraries(mashzal_machines PUBLIC ${boards} mashzal_machines_shared)
