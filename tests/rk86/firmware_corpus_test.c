// The built-in Monitor beside the original: what a program can see of them must be the same.
#include "tests/rk86/firmware_calls.h"

enum {
    SCREEN_BYTES = 30 * 78,
    SCRATCH = 0x100,
    SCRATCH_BYTES = 0x200,
    PUBLIC_CELLS = 7, ///< The cursor, the escape state, "key ready" and RUS.
};

#define ORIGINAL "rom=rk86/mon32.bin"

typedef struct pair {
    machine *ours, *original;
    uint64_t our_cycles, original_cycles;
} pair;

static pair pair_new(void) {
    return (pair){booted(""), booted(ORIGINAL), 0, 0};
}

static void pair_free(pair *p) {
    machine_free(p->ours);
    machine_free(p->original);
}

static void assert_same_memory(const pair *p, uint16_t address, size_t size) {
    assert_memory(p->ours, address, (bytes){((rk86 *)p->original)->ram + address, size});
}

static void call_both(pair *p, uint16_t routine, registers in) {
    registers got = call(p->ours, routine, in), wanted = call(p->original, routine, in);
    if (got.a != wanted.a || got.bc != wanted.bc || got.de != wanted.de || got.hl != wanted.hl ||
        (got.flags ^ wanted.flags) & I8080_ZERO)
        FAIL("%04X gave A=%02X F=%02X BC=%04X DE=%04X HL=%04X, not %02X %02X %04X %04X %04X",
             routine, got.a, got.flags, got.bc, got.de, got.hl, wanted.a, wanted.flags, wanted.bc,
             wanted.de, wanted.hl);
    assert_same_memory(p, CELLS, PUBLIC_CELLS);
    assert_same_memory(p, RK86_SCREEN, SCREEN_BYTES);
    assert_same_memory(p, SCRATCH, SCRATCH_BYTES);
    p->our_cycles += got.cycles;
    p->original_cycles += wanted.cycles;
}

static void assert_same_pace(const pair *p) {
    assert_in_range(p->our_cycles, p->original_cycles * 95 / 100, p->original_cycles * 105 / 100);
}

static registers random_registers(uint64_t *seed) {
    uint64_t bits = random_next(seed);
    return (registers){bits, bits >> 8 & I8080_FLAGS, bits >> 16, bits >> 32, bits >> 48, 0};
}

TEST(the_console_acts_alike_and_as_fast) {
    static const uint8_t controls[] = "\b\n\r\x18\x19\x1A\x1B\x1BYY";
    pair p = pair_new();
    uint64_t seed = 1;
    for (unsigned i = 0; i < 5000; i++) {
        registers in = random_registers(&seed);
        if (random_below(&seed, 2))
            in.bc = controls[random_below(&seed, sizeof controls - 1)];
        call_both(&p, PRINT_CHAR, in);
    }
    assert_same_pace(&p);
    pair_free(&p);
}

TEST(the_other_entries_act_alike) {
    static const uint16_t entries[] = {
        PRINT_CHAR_AGAIN, KEY_STATUS,      PRINT_BYTE,         PRINT_STRING, SCAN_KEYS,
        GET_CURSOR,       GET_SCREEN_CHAR, CHECKSUM,           INNER_FILL,   GET_MEMORY_TOP,
        SET_MEMORY_TOP,   INNER_COPY,      INNER_PRINT_STRING, START_VIDEO,  INNER_BEEP,
        INNER_CHECKSUM,   INNER_TONE,      INNER_PRINT_CHAR,
    };
    pair p = pair_new();
    uint64_t seed = 2;
    for (unsigned i = 0; i < 20 * COUNT_OF(entries); i++) {
        registers in = random_registers(&seed);
        in.hl = SCRATCH + in.hl % 0x80;
        in.de = in.hl + in.de % 0x80;
        in.bc = SCRATCH + in.bc % 0x100;
        call_both(&p, entries[i % COUNT_OF(entries)], in);
    }
    pair_free(&p);
}

/// `chord_bits` is the key's number, then bits for Shift, Ctrl and Cyrillic mode.
static void force_key(rk86 *rk, unsigned chord_bits) {
    memset(rk->matrix, 0, sizeof rk->matrix);
    rk->matrix[chord_bits / 8 % 8] = 1 << chord_bits % 8;
    rk->matrix[RK86_KEY_ROWS] = chord_bits / 64 % 4 << 5;
    rk->ram[CELLS + 6] = chord_bits / 256 * 0xFF;
}

TEST(every_key_gives_the_same_code_as_fast) {
    pair p = pair_new();
    for (unsigned i = 0; i < 2 * 4 * 64; i++) {
        force_key((rk86 *)p.ours, i);
        force_key((rk86 *)p.original, i);
        registers got = CALL(p.ours, SCAN_KEYS, 0), wanted = CALL(p.original, SCAN_KEYS, 0);
        assert_int_equal(got.a, wanted.a);
        p.our_cycles += got.cycles;
        p.original_cycles += wanted.cycles;
    }
    assert_same_pace(&p);
    pair_free(&p);
}

static void pass_tape(machine *from, machine *to, uint64_t seed) {
    for (unsigned i = 0; i < 0x100; i++)
        rig_poke(from, SCRATCH + i, BYTES((uint8_t)random_next(&seed)));
    CALL(from, WRITE_TAPE_BLOCK, .hl = SCRATCH, .de = SCRATCH + 0xFF, .bc = 0x1234);
    buffer sound = rig_export(from, "tape", "wav");
    rig_load(to, "tape.wav", buffer_bytes(&sound), "tape");
    assert_int_equal(CALL(to, READ_TAPE_BLOCK, 0).bc, 0x1234);
    buffer_free(&sound);
}

TEST(each_reads_the_tapes_of_the_other) {
    for (unsigned way = 0; way < 2; way++) {
        pair p = pair_new();
        pass_tape(way ? p.ours : p.original, way ? p.original : p.ours, way);
        assert_same_memory(&p, SCRATCH, SCRATCH_BYTES);
        pair_free(&p);
    }
}

static void read_recording(machine *m) {
    rig_load_corpus(m, "rk86/DUMPCOR.wav", "tape");
    rig_type(m, "I\n");
    rig_expect(m, "7000\n    74BF", 60000);
    rig_wait(m, 1000);
}

TEST(a_real_recording_loads_alike) {
    pair p = pair_new();
    read_recording(p.ours);
    read_recording(p.original);
    assert_null(strchr(rig_text(p.ours), '?'));
    assert_same_memory(&p, 0, CELLS);
    assert_same_memory(&p, RK86_SCREEN, SCREEN_BYTES);
    pair_free(&p);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_console_acts_alike_and_as_fast),
        cmocka_unit_test(the_other_entries_act_alike),
        cmocka_unit_test(every_key_gives_the_same_code_as_fast),
        cmocka_unit_test(each_reads_the_tapes_of_the_other),
        cmocka_unit_test(a_real_recording_loads_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
