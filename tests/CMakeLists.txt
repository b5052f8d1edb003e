set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

file(GLOB sources CONFIGURE_DEPENDS support/*.c)
add_library(mashzal_test_support STATIC ${sources})
mashzal_folder(mashzal_test_support)
target_link_libraries(mashzal_test_support PUBLIC mashzal_machines mashzal_proto PkgConfig::cmocka m)
target_compile_definitions(mashzal_test_support PUBLIC
    TESTS_SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}" PROGRAMS_DIR="${PROJECT_BINARY_DIR}/bin")

# All that the tests labelled `threaded` need.
add_custom_target(threaded_tests)
add_dependencies(threaded_tests mashzald mashzal)

# mashzal_tests(PREFIX [LINK TARGET...] [LABELS LABEL...]): makes each NAME_test.c in the current
# folder a program and a ctest named PREFIX.NAME. Exit status 77 means skipped.
# A NAME_corpus_test.c also gets the label `corpus`. A NAME_long_test.c gets `long`, and runs only
# with `ctest -C long`.
function(mashzal_tests prefix)
    cmake_parse_arguments(arg "" "" "LINK;LABELS" ${ARGN})
    file(GLOB sources CONFIGURE_DEPENDS *_test.c)
    foreach(source IN LISTS sources)
        string(REGEX REPLACE "^.*/(.*)_test\\.c$" "\\1" name ${source})
        set(program ${prefix}_${name}_test)
        add_executable(${program} ${source})
        target_link_libraries(${program} PRIVATE ${arg_LINK} mashzal_test_support)
        set(labels ${prefix} ${arg_LABELS})
        if("threaded" IN_LIST labels)
            add_dependencies(threaded_tests ${program})
        endif()
        set(only "")
        set(seconds 300)
        if(name MATCHES "corpus$")
            list(APPEND labels corpus)
        elseif(name MATCHES "long$")
            list(APPEND labels long)
            set(only CONFIGURATIONS long)
            set(seconds 3600)
        endif()
        add_test(NAME ${prefix}.${name} COMMAND ${program} ${only})
        set_tests_properties(${prefix}.${name} PROPERTIES
            LABELS "${labels}" SKIP_RETURN_CODE 77 TIMEOUT ${seconds})
    endforeach()
endfunction()

mashzal_subfolders()
