add_test(NAME docs.pages COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/pages_test.py)
set_tests_properties(docs.pages PROPERTIES LABELS docs TIMEOUT 300)
