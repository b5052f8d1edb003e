add_library(mashzal_fuzz_targets STATIC targets.c)
target_link_libraries(mashzal_fuzz_targets PUBLIC mashzal_server mashzal_test_support)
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
