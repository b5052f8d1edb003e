// The 6502 against outside oracles: single-step vectors, Klaus Dormann's functional test and
// Bruce Clark's decimal test.
#include <stdio.h>
#include <stdlib.h>
#include <zlib.h>

#include "tests/cores/mos6502_probe.h"

static mos6502 parse_registers(char *text) {
    mos6502 cpu = {.pc = strtoul(text, &text, 16)};
    uint8_t *const rest[] = {&cpu.s, &cpu.a, &cpu.x, &cpu.y, &cpu.p};
    for (size_t i = 0; i < COUNT_OF(rest); i++)
        *rest[i] = strtoul(text, &text, 16);
    cpu.p = (cpu.p | MOS6502_ALWAYS) & ~MOS6502_BREAK; // Neither bit is stored in the chip.
    return cpu;
}

/// Takes one "address=value" off a list.
static bool next_cell(char **list, uint16_t *address, uint8_t *value) {
    char *cell = strsep(list, ",");
    if (!cell)
        return false;
    *address = strtoul(cell, &cell, 16);
    *value = strtoul(cell + 1, NULL, 16);
    return true;
}

static void check_vector(char *line, bool through_pointers) {
    enum {
        NAME,
        BEFORE,
        RAM_BEFORE,
        AFTER,
        RAM_AFTER,
        CYCLES,
        FIELDS
    };
    char *field[FIELDS];
    for (int i = 0; i < FIELDS; i++)
        if (!(field[i] = strsep(&line, "|\n")))
            FAIL("a vector has only %d fields", i);
    probe *p = probe_fresh();
    if (through_pointers)
        pages_map_ram(&p->bus.pages, 0, sizeof p->ram, p->ram);
    p->cpu = parse_registers(field[BEFORE]);
    uint16_t address;
    uint8_t value;
    while (next_cell(&field[RAM_BEFORE], &address, &value))
        p->ram[address] = value;

    assert_int_equal(probe_step(p), (strlen(field[CYCLES]) + 1) / sizeof "r0000=00");
    if (!through_pointers)
        assert_string_equal(buffer_text(&p->trace), field[CYCLES]);
    mos6502 after = parse_registers(field[AFTER]);
    if (memcmp(&after, &p->cpu, sizeof after) != 0)
        FAIL("%s: wrong registers", field[NAME]);
    while (next_cell(&field[RAM_AFTER], &address, &value))
        assert_int_equal(p->ram[address], value);
}

TEST(every_vector_passes_through_callbacks_and_through_pointers) {
    char line[1000];
    snprintf(line, sizeof line, "%s/6502.txt.gz", test_folder_or_skip("MASHZAL_VECTORS"));
    gzFile file = gzopen(line, "r");
    assert_non_null(file);
    for (int through_pointers = 0; through_pointers < 2; through_pointers++) {
        unsigned count = 0;
        for (gzrewind(file); gzgets(file, line, sizeof line); count++)
            check_vector(line, through_pointers);
        assert_int_equal(count, 15100);
    }
    gzclose(file);
}

/// Asserts that an image first reaches `end` after exactly this many cycles.
static probe *exercise(const char *name, uint16_t start, uint16_t end, uint64_t cycles) {
    probe *p = probe_fresh();
    buffer image = test_corpus_file(name);
    assert_int_equal(image.size, sizeof p->ram);
    memcpy(p->ram, image.data, sizeof p->ram);
    buffer_free(&image);
    pages_map_ram(&p->bus.pages, 0, sizeof p->ram, p->ram);
    p->cpu.pc = start;
    p->bus.until = cycles - 100;
    p->now = mos6502_run(&p->cpu, &p->bus, 0);
    while (p->cpu.pc != end && p->now <= cycles)
        probe_step(p);
    assert_int_equal(p->cpu.pc, end);
    assert_int_equal(p->now, cycles);
    return p;
}

TEST(the_functional_test_passes_on_time) {
    exercise("cpu/6502_functional_test.bin", 0x0400, 0x3469, 96241364);
}

TEST(the_decimal_test_passes_on_time) {
    assert_int_equal(exercise("cpu/bcd_test.bin", 0xC000, 0xC04B, 53953825)->ram[0], 0);
}

int main(void) {
    test_folder_or_skip("MASHZAL_VECTORS");
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_vector_passes_through_callbacks_and_through_pointers),
        cmocka_unit_test(the_functional_test_passes_on_time),
        cmocka_unit_test(the_decimal_test_passes_on_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
