# Guest code, assembled by the build and embedded as `const bytes SYMBOL`. An image is also left
# at ${CMAKE_CURRENT_BINARY_DIR}/SYMBOL.bin, with its labels in SYMBOL.sym.
#
# An image is rebuilt when any file in its source's folder, or below it, changes. Includes are
# looked up there and in the current binary folder; DEPENDS names generated ones.

find_program(PASMO pasmo REQUIRED)
find_program(CA65 ca65 REQUIRED)
find_program(LD65 ld65 REQUIRED)

macro(mashzal_locate_firmware)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    file(GLOB_RECURSE siblings CONFIGURE_DEPENDS ${folder}/*)
    set(stem ${CMAKE_CURRENT_BINARY_DIR}/${symbol})
endmacro()

# mashzal_pasmo(TARGET SYMBOL SOURCE [I8080] [SHARED FOLDER] [DEPENDS FILE...])
# I8080 makes an instruction that only the Z80 has an error. SHARED is another folder of includes.
function(mashzal_pasmo target symbol source)
    cmake_parse_arguments(arg I8080 SHARED DEPENDS ${ARGN})
    mashzal_locate_firmware()
    if(arg_SHARED)
        file(GLOB shared CONFIGURE_DEPENDS ${arg_SHARED}/*)
        list(APPEND siblings ${shared})
        list(PREPEND arg_SHARED -I)
    endif()
    add_custom_command(OUTPUT ${stem}.bin BYPRODUCTS ${stem}.sym VERBATIM
        DEPENDS ${siblings} ${arg_DEPENDS}
        COMMAND ${PROJECT_SOURCE_DIR}/cmake/strict.sh ${stem}.bin
                ${PASMO} $<$<BOOL:${arg_I8080}>:--w8080> -I ${folder} -I ${CMAKE_CURRENT_BINARY_DIR}
                ${arg_SHARED} --bin ${source} ${stem}.bin ${stem}.sym
        COMMAND_EXPAND_LISTS)
    mashzal_embed(${target} ${symbol} ${stem}.bin)
endfunction()

# mashzal_ca65(TARGET SYMBOL SOURCE LINKER_CONFIG [DEPENDS FILE...])
function(mashzal_ca65 target symbol source config)
    cmake_parse_arguments(arg "" "" DEPENDS ${ARGN})
    mashzal_locate_firmware()
    cmake_path(ABSOLUTE_PATH config)
    add_custom_command(OUTPUT ${stem}.bin BYPRODUCTS ${stem}.o ${stem}.sym VERBATIM
        DEPENDS ${siblings} ${config} ${arg_DEPENDS}
        COMMAND ${CA65} -g -I ${folder} --bin-include-dir ${CMAKE_CURRENT_BINARY_DIR}
                -o ${stem}.o ${source}
        COMMAND ${LD65} -C ${config} -Ln ${stem}.sym -o ${stem}.bin ${stem}.o)
    mashzal_embed(${target} ${symbol} ${stem}.bin)
endfunction()
