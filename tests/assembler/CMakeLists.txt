mashzal_tests(assembler LINK mashzal_assembler mashzal_harness)
foreach(name IN ITEMS calls command load)
    add_dependencies(assembler_${name}_test mashzal mashzald)
endforeach()

# Sources are assembled on a thread of their own.
set_property(TEST assembler.calls APPEND PROPERTY LABELS threaded)
add_dependencies(threaded_tests assembler_calls_test)
