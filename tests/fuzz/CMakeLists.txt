file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "(/fuzzer|_test)\\.c$")
add_library(mashzal_fuzz_targets STATIC ${sources})
target_link_libraries(mashzal_fuzz_targets PUBLIC mashzal_server mashzal_cli mashzal_harness mashzal_test_cluster
                      PRIVATE PkgConfig::archive PkgConfig::sodium)
# The daemon runs inside these programs, and a room's check starts the command that lies beside it.
add_dependencies(mashzal_fuzz_targets mashzal mashzald)
file(MAKE_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
file(CREATE_LINK ../../bin/mashzal ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/mashzal SYMBOLIC)
mashzal_tests(fuzz LINK mashzal_fuzz_targets)

if(MASHZAL_FUZZ)
    add_executable(fuzzer fuzzer.c)
    target_link_libraries(fuzzer PRIVATE mashzal_fuzz_targets)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
    # So that the linters know how to read it.
    add_library(fuzzer OBJECT EXCLUDE_FROM_ALL fuzzer.c)
    target_link_libraries(fuzzer PRIVATE mashzal_fuzz_targets)
endif()
