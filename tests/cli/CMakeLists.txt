mashzal_tests(cli LINK mashzal_cli mashzal_harness LABELS threaded)
target_link_libraries(cli_library_test PRIVATE PkgConfig::openssl)

# The examples are built as an outside program would be, against the shared library.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.c)
foreach(source IN LISTS examples)
    cmake_path(GET source STEM name)
    add_executable(example_${name} ${source})
    target_link_libraries(example_${name} PRIVATE mashzal_client)
    add_dependencies(cli_command_test example_${name})
endforeach()

add_dependencies(cli_command_test mashzal)
add_dependencies(cli_farm_test mashzal)
target_compile_definitions(cli_command_test PRIVATE EXAMPLES_DIR="${PROJECT_SOURCE_DIR}/examples"
    EXAMPLE_PROGRAMS_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}"
    SHARED_LIBRARY="$<TARGET_FILE:mashzal_client>")
