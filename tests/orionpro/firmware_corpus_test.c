// The built-in Orion-128 mode beside that of ROM 2.10, and real software on it.
#include <stdio.h>

#include "tests/orionpro/firmware_calls.h"

#define ORIGINAL " rom1=orion-pro/rom1-210.bin rom2=orion-pro/rom2-210.bin"

typedef struct pair {
    machine *both[2]; ///< Ours, and the original.
} pair;

static pair pair_new(const char *dip) {
    char original[100];
    snprintf(original, sizeof original, "%s" ORIGINAL, dip);
    return (pair){{booted_128(dip), booted_128(original)}};
}

static void pair_free(pair *p) {
    machine_free(p->both[0]);
    machine_free(p->both[1]);
}

static void assert_same(const pair *p, const char *space, uint32_t address, uint32_t count) {
    buffer wanted = read_space(p->both[1], space, address, count);
    assert_space(p->both[0], space, address, buffer_bytes(&wanted));
    buffer_free(&wanted);
}

/// With one font in both, the screens must agree to the dot. The two differ in how a scroll treats
/// the six lines below the last row, so the cursor stays off that row.
TEST(the_console_draws_alike) {
    enum {
        CURSOR_ROW = 0xF3D7,
        INVERSION = 0xF3D3
    };
    static const uint8_t controls[] = "\b\t\n\r\f\x18\x19\x1A\x7F\x01";
    pair p = pair_new("dip=B6");
    for (unsigned side = 0; side < 2; side++) {
        machine *m = p.both[side];
        uint64_t seed = 1;
        for (unsigned i = 0; i < 96 * 8; i++)
            rig_poke(m, RAM_FONT + i, BYTES(random_below(&seed, 64)));
        CALL(m, PRINT_C, .bc = 0x1F);
        for (unsigned i = 0; i < 3000; i++) {
            uint8_t code = ' ' + random_below(&seed, 95);
            if (random_below(&seed, 4) == 0)
                code = controls[random_below(&seed, sizeof controls - 1)];
            if (rig_peek(m, CURSOR_ROW) == 24 || random_below(&seed, 20) == 0)
                CALL(m, SET_CURSOR, .hl = random_below(&seed, 24 * 256) & 0xFF3F);
            registers r = CALL(m, i % 2 ? PRINT_C : PRINT_A, code, code, 0x1234, 0x5678);
            assert_true(r.a == code && r.bc == code && r.de == 0x1234 && r.hl == 0x5678);
        }
    }
    assert_same(&p, "cpu", 0xC000, 0x3000);
    assert_same(&p, "cpu", INVERSION, CURSOR_ROW + 1 - INVERSION);
    pair_free(&p);
}

static uint8_t code_of(machine *m, unsigned key, unsigned modifier) {
    orionpro *o = orionpro_of(m);
    memset(o->key_lines, 0, sizeof o->key_lines);
    o->key_lines[key / 8] |= 1 << key % 8;
    o->key_lines[modifier / 8] |= 1 << modifier % 8;
    o->any_key = true;
    return CALL(m, PEEK_KEY, 0).a;
}

TEST(keys_give_the_same_codes) {
    static const struct {
        const char *dip;
        unsigned first, end, shift;
    } keyboards[] = {{"dip=B6", 0, 64, 69}, {"dip=B2", 21, 88, 4}};
    for (size_t i = 0; i < COUNT_OF(keyboards); i++) {
        pair p = pair_new(keyboards[i].dip);
        for (unsigned key = keyboards[i].first; key < keyboards[i].end; key++) {
            unsigned shift = keyboards[i].shift;
            assert_int_equal(code_of(p.both[0], key, key), code_of(p.both[1], key, key));
            assert_int_equal(code_of(p.both[0], key, shift), code_of(p.both[1], key, shift));
        }
        pair_free(&p);
    }
}

TEST(files_are_kept_alike) {
    static const char *const names[] = {"A", "AB", "RUN$", "RUN", "LONGNAME", "B.TX"};
    static const uint16_t routines[] = {WRITE_FILE, WRITE_FILE, ERASE_FILE, FIND_FILE, LOAD_FILE};
    pair p = pair_new("dip=B6");
    uint64_t seed = 2;
    for (unsigned i = 0; i < 200; i++) {
        const char *name = names[random_below(&seed, COUNT_OF(names))];
        uint16_t routine = routines[random_below(&seed, COUNT_OF(routines))];
        uint16_t start = 0x400 + random_below(&seed, 0x100);
        uint16_t end = start + 16 * random_below(&seed, 5) + 15;
        uint8_t results[2];
        uint16_t ends[2];
        for (unsigned side = 0; side < 2; side++) {
            machine *m = p.both[side];
            rig_poke(m, start, BYTES(i, ~i));
            CALL(m, SET_DRIVE, .a = 'B');
            CALL(m, SET_RANGE, .hl = start, .de = end);
            results[side] = call_on_file(m, routine, name).a;
            ends[side] = CALL(m, FIND_END, 0).hl;
        }
        if (results[0] != results[1])
            FAIL("%04X on %s gave %02X, not %02X", routine, name, results[0], results[1]);
        assert_int_equal(ends[0], ends[1]);
        assert_same(&p, "cpu", 0x400, 0x200);
    }
    pair_free(&p);
}

TEST(files_are_streamed_and_renamed_alike) {
    static const char *const renames[] = {"B NONE", "B$ A", "B B", "LONGER  B"};
    pair p = pair_new("dip=B6");
    uint8_t results[2][COUNT_OF(renames)];
    for (unsigned side = 0; side < 2; side++) {
        machine *m = p.both[side];
        CALL(m, SET_DRIVE, .a = 'B');
        rig_poke(m, NAME + 9, bytes_of_text(" "));
        call_on_file(m, FIND_FILE, "A");
        for (unsigned i = 0; i < 32; i++)
            CALL(m, APPEND_BYTE, .a = i * 7, .hl = 0x1234 + i);
        CALL(m, CLOSE_FILE, 0);
        for (size_t i = 0; i < COUNT_OF(renames); i++)
            results[side][i] = call_on_file(m, RENAME_FILE, renames[i]).a;
    }
    assert_memory_equal(results[0], results[1], sizeof results[0]);
    assert_same(&p, "ram", 0x10000, 0x31);
    pair_free(&p);
}

TEST(real_software_starts) {
    static const char *const cases[][3] = {
        {"dip=26", "orion-pro/basic-v4-10.odi", "AUTOEXEC"},
        {"dip=E7", "orion-pro/romdisk4.bin", "PCVIEW"},
        {"dip=E7", "orion-pro/romdisk0_p.bin", "A>"},
        {"", "orion-pro/_DEMO2__.BRU", "TRANS.BS"},
        {"", "orion-pro/CROSSER_.bru", "CROSSER"},
        {"", "orion-pro/KLAD_.RKO", "COLOR"},
        {"", "orion-pro/M256.2_.bru", "CHECKSUM"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        machine *m = rig_new("orion-pro", cases[i][0]);
        rig_load_corpus(m, cases[i][1], "");
        rig_expect(m, cases[i][2], 20000);
        machine_free(m);
    }
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_console_draws_alike),
        cmocka_unit_test(keys_give_the_same_codes),
        cmocka_unit_test(files_are_kept_alike),
        cmocka_unit_test(files_are_streamed_and_renamed_alike),
        cmocka_unit_test(real_software_starts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
