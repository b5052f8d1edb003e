mashzal_tests(cli LINK mashzal_cli mashzal_harness LABELS threaded)
target_link_libraries(cli_library_test PRIVATE PkgConfig::openssl)

# The example is built as an outside program would be, against the shared library.
add_executable(example_dump ${PROJECT_SOURCE_DIR}/examples/clients/dump.c)
target_link_libraries(example_dump PRIVATE mashzal_client)

add_dependencies(cli_command_test mashzal example_dump)
add_dependencies(cli_farm_test mashzal)
target_compile_definitions(cli_command_test PRIVATE EXAMPLES_DIR="${PROJECT_SOURCE_DIR}/examples"
    EXAMPLE_PROGRAMS_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}"
    SHARED_LIBRARY="$<TARGET_FILE:mashzal_client>")
