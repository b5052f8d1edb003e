# mashzal_expose(TARGET FOLDER NAME): makes FOLDER visible as "NAME/header.h" to TARGET and to
# whatever links it, and to nothing else. The source root is on no include path, so an include
# against the direction of the dependencies does not compile.
function(mashzal_expose target folder name)
    set(root ${PROJECT_BINARY_DIR}/include/${target})
    cmake_path(GET name PARENT_PATH parent)
    file(MAKE_DIRECTORY ${root}/${parent})
    file(CREATE_LINK ${folder} ${root}/${name} SYMBOLIC)
    target_include_directories(${target} PUBLIC ${root})
endfunction()

# mashzal_folder(TARGET): exposes the current folder under its own name.
function(mashzal_folder target)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
    mashzal_expose(${target} ${CMAKE_CURRENT_SOURCE_DIR} ${name})
endfunction()

# mashzal_subfolders(): adds every folder below the current one that has a CMakeLists.txt.
function(mashzal_subfolders)
    file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
    foreach(list IN LISTS lists)
        cmake_path(GET list PARENT_PATH folder)
        add_subdirectory(${folder})
    endforeach()
endfunction()

# mashzal_embed(TARGET SYMBOL FILE): compiles FILE into TARGET as `const bytes SYMBOL`.
function(mashzal_embed target symbol file)
    set(script ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.embedded.c)
    add_custom_command(OUTPUT ${source} DEPENDS ${file} ${script} VERBATIM
        COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} -DINPUT=${file} -DOUTPUT=${source} -P ${script})
    target_sources(${target} PRIVATE ${source})
endfunction()
