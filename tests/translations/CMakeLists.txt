set(tools ${PROJECT_SOURCE_DIR}/translations)
add_executable(list_texts ${tools}/list_texts.c)
target_link_libraries(list_texts PRIVATE mashzal_machines)

add_test(NAME translations.complete
         COMMAND ${tools}/catalogues.py --list-texts $<TARGET_FILE:list_texts>)
add_test(NAME translations.tools
         COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/tools_test.py --verbose)
set_tests_properties(translations.complete translations.tools PROPERTIES
    LABELS translations TIMEOUT 300 ENVIRONMENT PYTHONPATH=${tools})
