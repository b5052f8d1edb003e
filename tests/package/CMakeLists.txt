# So that the linters know how to read it.
add_library(example_screenshot OBJECT EXCLUDE_FROM_ALL
            ${PROJECT_SOURCE_DIR}/examples/clients/screenshot.c)
target_link_libraries(example_screenshot PRIVATE mashzal_client_static)

if(MASHZAL_SANITIZE)
    return()
endif()

# Debian's, which sees the python3-* packages whatever else is on PATH.
set(python /usr/bin/python3 -B)
set(clients ${PROJECT_SOURCE_DIR}/examples/clients)
set(variables MASHZAL_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${clients}:${CMAKE_CURRENT_BINARY_DIR})

add_custom_command(OUTPUT mashzal_pb2.py mashzal_pb2.pyi VERBATIM
    DEPENDS ${PROJECT_SOURCE_DIR}/proto/mashzal.proto
    COMMAND ${PROTOC} -I ${PROJECT_SOURCE_DIR}/proto --python_out . --pyi_out . mashzal.proto)
add_custom_target(python_messages ALL DEPENDS mashzal_pb2.py)

function(mashzal_package_test name)
    add_test(NAME package.${name} ${ARGN}
             COMMAND ${python} ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py --verbose)
    set_tests_properties(package.${name} PROPERTIES LABELS package TIMEOUT 300 ENVIRONMENT "${variables}")
endfunction()

mashzal_package_test(install)
mashzal_package_test(deb)
mashzal_package_test(containers)
mashzal_package_test(unit)
mashzal_package_test(fresh_long CONFIGURATIONS long)
set_tests_properties(package.fresh_long PROPERTIES LABELS "package;long" TIMEOUT 3600)

add_custom_target(python_lint VERBATIM
    COMMAND ${python} -m mypy --config-file ${CMAKE_CURRENT_SOURCE_DIR}/mypy.ini
            ${CMAKE_CURRENT_SOURCE_DIR} ${clients}
            ${PROJECT_SOURCE_DIR}/translations ${PROJECT_SOURCE_DIR}/tests/translations)
add_dependencies(python_lint python_messages)
