find_program(NPM npm REQUIRED)

# mashzal_npm_install(STAMP): installs the current folder's `dependencies` into its build folder.
# Sources are copied there too, so a build writes nothing to the checkout and shares nothing with
# another build. The variable STAMP gets a file to depend on.
function(mashzal_npm_install stamp)
    set(manifests package.json package-lock.json .npmrc)
    list(TRANSFORM manifests PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
    set(file ${CMAKE_CURRENT_BINARY_DIR}/node_modules/.installed)
    add_custom_command(OUTPUT ${file} DEPENDS ${manifests} VERBATIM
        COMMENT "Installing npm packages"
        COMMAND ${CMAKE_COMMAND} -E copy ${manifests} .
        COMMAND ${NPM} ci --omit=dev --prefer-offline --loglevel=error
        COMMAND ${CMAKE_COMMAND} -E touch ${file})
    set(${stamp} ${file} PARENT_SCOPE)
endfunction()
