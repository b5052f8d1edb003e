// The Z80 against the SingleStepTests vectors and the preliminary exerciser.
#include <stdio.h>
#include <zlib.h>

#include "tests/cores/z80_bench.h"

enum {
    NAME,
    REGISTERS,
    RAM,
    REGISTERS_AFTER,
    RAM_AFTER,
    T_STATES,
    PORTS,
    FIELD_COUNT
};

static void set_registers(z80 *cpu, char *text) {
    unsigned v[25];
    for (unsigned i = 0; i < COUNT_OF(v); i++)
        v[i] = strtoul(text, &text, 16);
    *cpu = (z80){.pc = v[0],
                 .sp = v[1],
                 .a = v[2],
                 .f = v[3],
                 .bc = v[4] << 8 | v[5],
                 .de = v[6] << 8 | v[7],
                 .hl = v[8] << 8 | v[9],
                 .i = v[10],
                 .r = v[11],
                 .ix = v[12],
                 .iy = v[13],
                 .other_af = v[14],
                 .other_bc = v[15],
                 .other_de = v[16],
                 .other_hl = v[17],
                 .memptr = v[18],
                 .interrupt_mode = v[19],
                 .iff1 = v[20],
                 .iff2 = v[21],
                 .after_ei = v[22],
                 .after_ld_a_ir = v[23],
                 .wrote_flags = v[24],
                 .bus = cpu->bus};
}

static void print_registers(const z80 *cpu, buffer *out) {
    const unsigned v[] = {cpu->pc,
                          cpu->sp,
                          cpu->a,
                          cpu->f,
                          cpu->bc >> 8,
                          cpu->bc & 0xFF,
                          cpu->de >> 8,
                          cpu->de & 0xFF,
                          cpu->hl >> 8,
                          cpu->hl & 0xFF,
                          cpu->i,
                          cpu->r,
                          cpu->ix,
                          cpu->iy,
                          cpu->other_af,
                          cpu->other_bc,
                          cpu->other_de,
                          cpu->other_hl,
                          cpu->memptr,
                          cpu->interrupt_mode,
                          cpu->iff1,
                          cpu->iff2,
                          cpu->after_ei,
                          cpu->after_ld_a_ir,
                          cpu->wrote_flags ? cpu->f : 0};
    for (unsigned i = 0; i < COUNT_OF(v); i++)
        buffer_printf(out, i ? " %x" : "%x", v[i]);
}

/// Stores a list of cells, or counts those that differ.
static unsigned walk_ram(z80_bench *b, char *list, bool store) {
    unsigned wrong = 0;
    for (; *list; list += *list == ',') {
        uint16_t address = strtoul(list, &list, 16);
        uint8_t value = strtoul(list + 1, &list, 16);
        wrong += b->memory[address] != value;
        if (store)
            b->memory[address] = value;
    }
    return wrong;
}

static bool passes(z80_bench *b, char *line) {
    char *fields[FIELD_COUNT];
    for (unsigned i = 0; i < FIELD_COUNT; i++)
        if (!(fields[i] = strsep(&line, "|\n")))
            FAIL("a short line");
    set_registers(&b->cpu, fields[REGISTERS]);
    walk_ram(b, fields[RAM], true);
    const char *port_value = strchr(fields[PORTS], '=');
    b->input = port_value ? strtoul(port_value + 1, NULL, 16) : 0;
    b->log.size = 0;

    unsigned t_states = z80_bench_step(b);
    buffer registers = {0};
    print_registers(&b->cpu, &registers);
    bool right = strcmp(buffer_text(&registers), fields[REGISTERS_AFTER]) == 0 &&
                 walk_ram(b, fields[RAM_AFTER], false) == 0 &&
                 t_states == strtoul(fields[T_STATES], NULL, 10) &&
                 strcmp(b->log.size ? buffer_text(&b->log) : "-", fields[PORTS]) == 0;
    if (!right)
        print_error("%s\n  wanted %s, %s T, %s\n  got    %s, %u T, %s\n", fields[NAME],
                    fields[REGISTERS_AFTER], fields[T_STATES], fields[PORTS],
                    buffer_text(&registers), t_states, buffer_text(&b->log));
    buffer_free(&registers);
    return right;
}

TEST(every_vector_passes) {
    char line[1024];
    snprintf(line, sizeof line, "%s/z80.txt.gz", getenv("MASHZAL_VECTORS"));
    gzFile file = gzopen(line, "r");
    assert_non_null(file);
    z80_bench *b = z80_bench_new();
    unsigned passed = 0;
    while (gzgets(file, line, sizeof line))
        passed += passes(b, line);
    gzclose(file);
    z80_bench_free(b);
    assert_int_equal(passed, 1604 * 25);
}

TEST(the_preliminary_exerciser_passes) {
    buffer printed = z80_bench_exercise("cpu/prelim.com", 8721);
    assert_contains(buffer_text(&printed), "Preliminary tests complete");
    buffer_free(&printed);
}

int main(void) {
    test_folder_or_skip("MASHZAL_VECTORS");
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_vector_passes),
                                       cmocka_unit_test(the_preliminary_exerciser_passes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
