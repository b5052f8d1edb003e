// The built-in firmware beside the original ROMs, and under real disks.
#include <stdio.h>

#include "tests/pravetz8a/firmware_calls.h"

#define ORIGINAL_ROM "rom=pravetz-8a/PRAVETS8C.ROM"
#define ORIGINAL_DISK_ROM "disk-rom=pravetz-8a/DISK2.rom"

enum {
    BUILT_IN,
    ORIGINAL,
    BOTH,
    ROWS = 24,
    COLUMNS = 40
};

typedef struct pair {
    machine *m[BOTH];
} pair;

static pair new_pair(void) {
    pair p = {{at_prompt(""), at_prompt(ORIGINAL_ROM)}};
    for (int i = 0; i < BOTH; i++) {
        rig_poke(p.m[i], 0xC006, BYTES(0)); // The original waits for keys in its inner ROM.
        CALL(p.m[i], HOME, 0);
    }
    return p;
}

static void free_pair(pair p) {
    for (int i = 0; i < BOTH; i++)
        machine_free(p.m[i]);
}

static void poke_both(pair p, uint16_t address, bytes values) {
    for (int i = 0; i < BOTH; i++)
        rig_poke(p.m[i], address, values);
}

static void call_both(pair p, uint16_t entry, mos6502 registers) {
    for (int i = 0; i < BOTH; i++)
        call_with(p.m[i], entry, registers);
}

static void assert_same_screens(pair p, bool wide, unsigned step) {
    const pravetz *ours = (pravetz *)p.m[BUILT_IN], *theirs = (pravetz *)p.m[ORIGINAL];
    for (unsigned row = 0; row < ROWS; row++) {
        unsigned at = 0x400 + row % 8 * 0x80 + row / 8 * COLUMNS;
        if (memcmp(ours->main + at, theirs->main + at, COLUMNS) != 0 ||
            (wide &&
             memcmp(pravetz_aux(ours, 0) + at, pravetz_aux(theirs, 0) + at, COLUMNS) != 0)) {
            puts(rig_text(p.m[ORIGINAL]));
            FAIL("step %u, row %u of:\n%s", step, row, rig_text(p.m[BUILT_IN]));
        }
    }
}

static uint8_t random_code(uint64_t *seed, const char *controls) {
    if (random_below(seed, 4))
        return 0xA0 + random_below(seed, 0x60);
    return controls[random_below(seed, strlen(controls))];
}

TEST(forty_columns_and_graphics_agree) {
    static const uint16_t entries[] = {
        CLREOP, HOME,   SCROLL, CLREOL, VTAB,   PLOT,   HLINE,  VLINE,
        SETCOL, 0xF85F, 0xF940, 0xF948, 0xFBF4, 0xFC10, 0xFC1A, 0xFC62,
        0xFC66, 0xFD8B, 0xFD92, 0xFDDA, 0xFDE3, 0xFE80, 0xFE84,
    };
    static const uint8_t cells[] = {COLUMN, ROW, 0x28, 0x29, 0x30, TEXT_MASK};
    pair p = new_pair();
    uint64_t seed = 1;
    for (unsigned step = 0; step < 6000; step++) {
        if (step % 500 == 0) {
            uint8_t left = random_below(&seed, 20), top = random_below(&seed, 12);
            poke_both(p, WINDOW_LEFT,
                      BYTES(left, 1 + random_below(&seed, 20), top, top + 1 + step / 500));
            poke_both(p, 0x2C, BYTES(30, 35, 0, 0, 0));
            call_both(p, HOME, (mos6502){0});
        }
        mos6502 in = {.a = random_below(&seed, 48), .x = step, .y = random_below(&seed, 40)};
        uint16_t entry = entries[random_below(&seed, COUNT_OF(entries))];
        if (random_below(&seed, 4)) {
            entry = COUT;
            in.a = random_code(&seed, "\x8d\x8a\x88\x81\x8c\x41");
        }
        call_both(p, entry, in);
        assert_same_screens(p, false, step);
        assert_int_equal(cpu_of(p.m[BUILT_IN])->x, cpu_of(p.m[ORIGINAL])->x);
        for (size_t i = 0; i < COUNT_OF(cells); i++)
            if (rig_peek(p.m[BUILT_IN], cells[i]) != rig_peek(p.m[ORIGINAL], cells[i]))
                FAIL("cell %02X after %04X in step %u", cells[i], entry, step);
    }
    free_pair(p);
}

TEST(eighty_columns_agree) {
    static const char controls[] = "\r\n\b\b\x0b\x0e\x0e\x0f\x16\x17\x19\x1a\x1c\x1c\x1d\x1f";
    for (int pascal = 0; pascal < 2; pascal++) {
        pair p = new_pair();
        uint64_t seed = 2;
        for (int i = 0; i < BOTH; i++)
            pascal ? call_pascal(p.m[i], PASCAL_INIT, 0) : CALL(p.m[i], DRIVER_START, .a = 0x8D);
        for (unsigned step = 0; step < 4000; step++) {
            uint8_t code = random_code(&seed, step % 1000 < 500 ? controls : "\r\n\x1c\x9c");
            for (int i = 0; i < BOTH; i++)
                pascal ? call_pascal(p.m[i], PASCAL_WRITE, code) : CALL(p.m[i], COUT, .a = code);
            assert_same_screens(p, true, step);
            assert_int_equal(rig_peek(p.m[BUILT_IN], DRIVER_COLUMN),
                             rig_peek(p.m[ORIGINAL], DRIVER_COLUMN));
        }
        free_pair(p);
    }
}

TEST(every_opcode_is_listed_alike) {
    pair p = new_pair();
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        poke_both(p, 0x300, BYTES(opcode, opcode * 37, 0x12));
        poke_both(p, PC, BYTES(0x00, 0x03));
        call_both(p, INSTDSP, (mos6502){0});
        assert_same_screens(p, false, opcode);
        assert_int_equal(rig_peek(p.m[BUILT_IN], 0x2F), rig_peek(p.m[ORIGINAL], 0x2F));
    }
    free_pair(p);
}

TEST(systems_start_with_either_rom_built_in) {
    static const struct {
        const char *file, *shown, *keys, *then;
    } disks[] = {
        {"DOS_3.3_System_Master_-_680-0210-A.dsk", "DOWN\n\n\n]", "CATALOG\n", "DISK VOLUME 254"},
        {"ProDOS_2_4_3.po", "BITSY", "", "BITSY"},
        {"prodos-disk.2mg", "UNABLE TO LOAD PRODOS", "", "UNABLE"}, // The later boot block.
        {"Apple_II_Pascal_1.3_APPLE1_680-0283-A.dsk", "APPLE1", "FL#4\n", "SYSTEM.FILER"},
        {"cpm_2.20B_56K.po", "A>", "DIR\n", "MBASIC"},
        {"paris_A.dsk", "натиснете Return", "", "ПАРИС"},
        {"supermon20.dsk", "NAKEDOS", "", "SUPER-MON"}, // Runs a copy of the floppy ROM.
    };
    static const char *const roms[] = {"", ORIGINAL_ROM, ORIGINAL_DISK_ROM};
    for (size_t d = 0; d < COUNT_OF(disks); d++) {
        for (size_t r = 0; r < COUNT_OF(roms); r++) {
            char text[128];
            snprintf(text, sizeof text, "softcard=on %s", roms[r]);
            machine *m = rig_new("pravetz-8a", text);
            snprintf(text, sizeof text, "pravetz-8a/%s", disks[d].file);
            rig_load_corpus(m, text, "");
            rig_expect(m, disks[d].shown, 45000);
            rig_type(m, disks[d].keys);
            rig_expect(m, disks[d].then, 15000);
            machine_free(m);
        }
    }
}

TEST(prodos_1_accepts_the_title_and_the_block_card) {
    static const char *const disks[][2] = {
        {"pravetz-8a/A2eDiagnostics_v2.1.dsk", "V2.1"},
        {"pravetz-8a/DESKTOP.HDV", "LОАДИНГ"}, // "Loading", in a font with no small letters.
    };
    for (size_t i = 0; i < COUNT_OF(disks); i++) {
        machine *m = rig_new("pravetz-8a", "");
        rig_load_corpus(m, disks[i][0], "");
        rig_expect(m, disks[i][1], 45000);
        machine_free(m);
    }
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forty_columns_and_graphics_agree),
        cmocka_unit_test(eighty_columns_agree),
        cmocka_unit_test(every_opcode_is_listed_alike),
        cmocka_unit_test(systems_start_with_either_rom_built_in),
        cmocka_unit_test(prodos_1_accepts_the_title_and_the_block_card),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
