// Published sources in the dialects of CP/M's ASM and M80 give their published programs.
#include "helpers.h"

/// After `size` bytes the file has only reserved space, and padding up to a whole sector.
static void compare(const char *source_name, const char *program_name, size_t size) {
    buffer source = test_corpus_file(source_name), program = test_corpus_file(program_name);
    assembly *result = assemble_for(&(asm_target){.cpu = ASM_8080}, buffer_bytes(&source));
    assert_string_equal(diagnostics_of(result), "");
    assert_int_equal(result->first, 0x100);
    assert_int_equal(result->entry, 0x100);
    assert_int_equal(result->size, size);
    assert_true(program.size >= size);
    assert_memory_equal(result->memory + result->first, program.data, size);
    assembly_free(result);
    buffer_free(&source);
    buffer_free(&program);
}

TEST(published_sources) {
    compare("cpu/TST8080.ASM", "cpu/TST8080.COM", 1471);
    compare("cpu/8080PRE.MAC", "cpu/8080PRE.COM", 784);
    compare("cpu/8080EXM.MAC", "cpu/8080EXM.COM", 4538);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {cmocka_unit_test(published_sources)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
