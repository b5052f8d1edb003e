include(${PROJECT_SOURCE_DIR}/clients/web/npm.cmake)
mashzal_npm_install(installed)

# The tests are bundled beside the page's staged sources, which they import. This happens only when
# they are run, so a plain build does not install Playwright.
file(GLOB sources CONFIGURE_DEPENDS *.ts)
file(GLOB tests RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.ts)
add_custom_target(browser_tests DEPENDS ${installed} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy ${sources} .
    COMMAND ${PROJECT_BINARY_DIR}/clients/web/node_modules/.bin/esbuild ${tests} --bundle
            --platform=node --format=esm --external:playwright-core --external:axe-core
            --external:@vscode/debugadapter-testsupport
            --sourcemap --outdir=dist --log-level=warning)
add_dependencies(browser_tests mashzald mashzal)

add_test(NAME browser.bundle
    COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target browser_tests)
set_tests_properties(browser.bundle PROPERTIES LABELS browser FIXTURES_SETUP browser)

# browser_test(TEST FILE BROWSER): runs FILE_test.ts as browser.TEST.
function(browser_test test file browser)
    add_test(NAME browser.${test} COMMAND node --enable-source-maps --test dist/${file}_test.js)
    set_tests_properties(browser.${test} PROPERTIES
        LABELS browser FIXTURES_REQUIRED browser TIMEOUT 600
        ENVIRONMENT "MASHZALD=$<TARGET_FILE:mashzald>;MASHZAL_BROWSER=${browser}"
        SKIP_REGULAR_EXPRESSION "(chromium|firefox-esr) is not on PATH")
endfunction()

foreach(test IN LISTS tests)
    string(REPLACE _test.ts "" name ${test})
    browser_test(${name} ${name} chromium)
endforeach()
foreach(name classroom history)
    browser_test(firefox_${name} ${name} firefox)
endforeach()
set_property(TEST browser.classroom APPEND PROPERTY LABELS classroom)
