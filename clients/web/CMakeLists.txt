include(npm.cmake)
mashzal_npm_install(installed)

set(files index.html app.js app.css icon.svg bg.js ru.js uk.js
          bg-messages.js ru-messages.js uk-messages.js)
list(TRANSFORM files REPLACE ".+" "${CMAKE_CURRENT_BINARY_DIR}/dist/\\0.gz" OUTPUT_VARIABLE bundle)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*)
list(FILTER sources EXCLUDE REGEX "_pb\\.ts$")
set(translations ${PROJECT_SOURCE_DIR}/translations)
file(GLOB catalogues CONFIGURE_DEPENDS ${translations}/*/*.po)
add_custom_command(OUTPUT ${bundle} VERBATIM
    DEPENDS ${installed} ${sources} ${catalogues} build.js tsconfig.json
            ${PROJECT_SOURCE_DIR}/proto/mashzal.proto
    COMMENT "Bundling the page"
    COMMAND ${CMAKE_COMMAND} -E rm -rf src
    COMMAND ${CMAKE_COMMAND} -E copy_directory ${CMAKE_CURRENT_SOURCE_DIR}/src src
    COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/build.js
            ${CMAKE_CURRENT_SOURCE_DIR}/tsconfig.json .
    COMMAND ${CMAKE_COMMAND} -E env PROTO_DIR=${PROJECT_SOURCE_DIR}/proto TRANSLATIONS_DIR=${translations}
            ${NPM} run -s build)

add_library(mashzal_web STATIC)
target_link_libraries(mashzal_web PUBLIC mashzal_base)
foreach(file gzipped IN ZIP_LISTS files bundle)
    string(MAKE_C_IDENTIFIER web_${file} symbol)
    mashzal_embed(mashzal_web ${symbol} ${gzipped})
endforeach()
