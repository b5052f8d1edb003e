// The built-in BIOS of Pro mode beside ROM 2.00: the same seeded calls go to both, and registers,
// flags and screen memory must agree. Both get the same random font.
#include <stdio.h>

#include "tests/orionpro/bios_calls.h"

enum {
    SCREEN_SEGMENTS = 8,
    FONT_SEGMENT = 20,
    MODES = 12,
    ATTRIBUTE_MODES = 10,
    ESC = 0x1B,
    BLANK = 2,             ///< As a colour mode.
    LASTING_BITS = 0xE083, ///< Of the keyboard's flags and mode.

    /// What a call gives besides BC, DE and HL.
    WITH_CARRY = CARRY,
    WITH_ZERO = ZERO,
    WITH_A = 0x100,
    BUT_NOT_DE_HL = 0x200, ///< They point into the BIOS, or have no meaning.
};

/// Takes A, and then BC, DE and HL as far as they matter. It compares nothing.
#define BIOS(m, vector, ...) CALL(m, vector, .a = __VA_ARGS__)

static machine *ours, *original;
static uint64_t seed;
static unsigned mode;

static void start(const char *dip) {
    char settings[100];
    snprintf(settings, sizeof settings,
             "%s rom1=orion-pro/rom1-200.bin rom2=orion-pro/rom2-200.bin", dip);
    ours = booted_pro(dip);
    original = booted_pro(settings);
    seed = 1;
    mode = 0;
}

static void stop(void) {
    machine_free(ours);
    machine_free(original);
}

static unsigned below(unsigned limit) {
    return random_below(&seed, limit);
}

static uint16_t word(unsigned high, unsigned low) {
    return high << 8 | low;
}

static void compare(uint16_t vector, registers in, unsigned what, registers got, registers wanted) {
    note_checked(vector, in.a);
    uint8_t flags = flags_of(ours) & what, wanted_flags = flags_of(original) & what;
    if (flags != wanted_flags || got.bc != wanted.bc || (what & WITH_A && got.a != wanted.a) ||
        (!(what & BUT_NOT_DE_HL) && (got.de != wanted.de || got.hl != wanted.hl)))
        FAIL("%04X with %02X %04X %04X %04X in mode %u gave %02X%02X %04X %04X %04X, not "
             "%02X%02X %04X %04X %04X",
             vector, in.a, in.bc, in.de, in.hl, mode, got.a, flags, got.bc, got.de, got.hl,
             wanted.a, wanted_flags, wanted.bc, wanted.de, wanted.hl);
}

static registers call_both(unsigned what, uint16_t vector, registers in) {
    registers got = call(ours, vector, in);
    compare(vector, in, what, got, call(original, vector, in));
    return got;
}

#define CHECK(what, vector, ...) call_both(what, vector, (registers){.a = __VA_ARGS__})
#define BOTH(vector, ...) CHECK(0, vector, __VA_ARGS__)

static void write_both(const char *space, uint32_t address, bytes values) {
    bench_write(ours, space, address, values);
    bench_write(original, space, address, values);
}

static void assert_same(const char *space, uint32_t address, uint32_t count) {
    buffer wanted = read_space(original, space, address, count);
    assert_space(ours, space, address, buffer_bytes(&wanted));
    buffer_free(&wanted);
}

static void scramble(unsigned segment) {
    uint8_t noise[SEGMENT];
    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = below(256);
    write_both("ram", segment * SEGMENT, (bytes){noise, sizeof noise});
}

/// A call at a place that may lie outside the window.
static registers somewhere(uint8_t function, uint16_t hl) {
    registers in = {function, below(125) - 5, 0, hl};
    in.de = below(155) - 5;
    return in;
}

static uint16_t any_word(unsigned least, unsigned high_limit, unsigned low_limit) {
    unsigned high = least + below(high_limit);
    return word(high, least + below(low_limit));
}

static void print(const char *text) {
    while (*text)
        CHECK(WITH_A, TVC, 0x55, (uint8_t)*text++);
}

static void try_windows(void) {
    call_both(WITH_CARRY, SCRCTL, somewhere(26 + below(2), 1 + below(30)));
    registers scroll = {24 + below(2), 0, 0, 0};
    scroll.bc = below(30);
    scroll.hl = any_word(0, 80, 30);
    call_both(WITH_CARRY, SCRCTL, scroll);
    registers window = somewhere(16, below(400));
    window.bc = below(0x10000);
    call_both(WITH_CARRY, SCRCTL, window);
    BOTH(SCRCTL, 17);
    BOTH(SCRCTL, 21);
    if (below(4) == 0)
        BOTH(SCRCTL, 18);
}

/// Attributes belong to whole bytes, so there the picture moves by whole bytes only.
static unsigned moved(unsigned x, bool freely) {
    return x + (freely && mode < ATTRIBUTE_MODES ? below(8) : 8);
}

static void try_buffers(void) {
    // At Y = 0 the original forgets to shift a sprite that it saves.
    uint16_t size = any_word(1, 18, 12), x = below(9), shift = below(2) * 0xFF;
    BOTH(GRAPH, 23, .hl = size);
    CHECK(WITH_CARRY, GRAPH, 19, 1 + size % 7, x, size);
    CHECK(WITH_CARRY, GRAPH, 20, 1 + size % 5, moved(x, true), size);
    CHECK(WITH_CARRY | WITH_ZERO, GRAPH, 19, 1, 600, size);
    BOTH(SCRCTL, 16, size, x, size % 90 + 1);
    CHECK(WITH_CARRY, SCRCTL, 22, shift);
    BOTH(SCRCTL, 16, size + 40, moved(x, shift), size % 90 + 1);
    CHECK(WITH_CARRY, SCRCTL, 23, shift);
}

static void try_dots_and_lines(void) {
    call_both(WITH_CARRY, GRAPH, somewhere(below(4), seed % 16));
    CHECK(WITH_CARRY | WITH_ZERO | WITH_A, GRAPH, 4, seed % 30, seed % 29);
    call_both(WITH_CARRY, GRAPH, somewhere(4, 0));
    uint8_t mixing = below(8);
    BOTH(GRAPH, 10, mixing, .hl = below(0x10000));
    call_both(0, GRAPH, somewhere(5, 0));
    for (uint8_t function = 7; function <= 9; function++)
        call_both(0, GRAPH, somewhere(function, seed % 16));
    BOTH(GRAPH, 6);
    BOTH(GRAPH, 11);
}

static void try_figures(void) {
    for (uint8_t function = 12; function <= 14; function++) {
        call_both(0, GRAPH, somewhere(5, 0));
        call_both(WITH_CARRY, GRAPH, somewhere(function, seed % 16));
    }
    call_both(0, GRAPH, somewhere(15, any_word(1, 60, 15)));
}

static void try_flood(void) {
    BOTH(SCRCTL, 10, 0);
    BOTH(SCRCTL, 18);
    BOTH(GRAPH, 15, 20, 20, word(10 + below(30), 1));
    BOTH(GRAPH, 15, 20, 20, word(3, 1));
    BOTH(GRAPH, 17, below(2));
    BOTH(GRAPH, 18);
    CHECK(WITH_CARRY, GRAPH, 16, 20, 26, word(1, mode < 4 || mode >= ATTRIBUTE_MODES ? 1 : 2));
}

/// Over whatever is there, in a small window: the original takes 3,000 cycles for a dot.
static void try_flood_on_noise(void) {
    if (mode >= ATTRIBUTE_MODES)
        return;
    uint16_t lines = any_word(9, 20, 200), x = below(300), colours = any_word(0, 16, 16);
    BOTH(SCRCTL, 16, lines, x, 9 + below(30));
    BOTH(GRAPH, 17, below(2));
    CHECK(WITH_CARRY, GRAPH, 16, seed % 10, seed % 11, colours);
}

static void try_shapes(void) {
    BOTH(SYMCTL, 7, 0x70 + below(8));
    BOTH(SYMCTL, 9, 0x1010, any_word(1, 30, 10), seed % 8);
    call_both(WITH_CARRY, SYMCTL, somewhere(1, seed % 200));
    BOTH(SYMCTL, 14, below(16));
    BOTH(SYMCTL, 16, any_word(0, 3, 9), 0x0603, 2);
    registers place = somewhere(2, 0);
    call_both(WITH_CARRY, SYMCTL, place);
    place.a = 3;
    call_both(WITH_CARRY, SYMCTL, place);
    BOTH(SYMCTL, 22);
}

static void try_edits(void) {
    for (unsigned i = 0; i < 4; i++) {
        unsigned edit = below(17);
        BOTH(WCUR, 0, .hl = any_word(0, 3, 5));
        uint16_t corner = any_word(0, 20, 50), size = any_word(3, 20, 50) + 2;
        CHECK((edit >= 1 && edit <= 4) || edit == 9 ? WITH_CARRY : 0, SYMCTL, 4, edit, corner,
              size);
        BOTH(SYMCTL, 6);
    }
}

static void try_text(void) {
    static const char *const codes[] = {
        "\b",      "\t",       "\n",          "\r",           "\x18",  "\x19",  "\x1A",  "\x10\r",
        "\x01",    "\0332",    "\0333",       "\0334",        "\0335", "\0336", "\0337", "\033A",
        "\033B",   "\033C",    "\033D",       "\033E",        "\033H", "\033J", "\033K", "\033L",
        "\033M",   "\033F14",  "\033Z",       "\033<",        "\033=", "\033;", "\x1F",  "\f",
        "\033R\3", "\033Y\"#", "\0338_\0339", "\033:a\n\033;"};
    for (unsigned i = 0; i < 6; i++) {
        print(codes[below(COUNT_OF(codes))]);
        BOTH(TVC, 0, ' ' + below(224));
        BOTH(SYMCTL, 0, ' ' + below(224));
        BOTH(HEX, below(256));
        BOTH(RCUR, 0);
    }
    write_both("cpu", TABLES, BYTES('O', 'K', 0));
    BOTH(MSG, 0, .hl = TABLES);
    BOTH(SYMCTL, 5, .hl = any_word(0, 3, 5));
    BOTH(SYMCTL, 6);
    BOTH(SYMCTL, 8);
    BOTH(SYMCTL, 15);
    BOTH(SYMCTL, 17);
}

static void prepare_screen(void) {
    BOTH(SCRCTL, 0, mode & ~1);
    BOTH(SCRCTL, 4, mode % 2 | below(4));
    BOTH(SCRCTL, 0, mode);
    BOTH(SCRCTL, 10, below(16));
    BOTH(SCRCTL, 12, below(16));
    BOTH(SCRCTL, 11);
    BOTH(SCRCTL, 13);
    BOTH(SYMCTL, 7, 0x70);
    BOTH(SYMCTL, 14, 3);
    BOTH(SYMCTL, 9, 0x060A, 0x060A, 2);
    BOTH(SYMCTL, 16, 9, 0x0601, 2);
    if (below(3)) {
        uint16_t lines = any_word(30, 120, 70), x = below(100);
        BOTH(SCRCTL, 16, lines, x, 30 + below(220));
    }
}

TEST(every_mode_is_drawn_on_alike) {
    static void (*const trials[])(void) = {try_flood_on_noise, try_windows, try_buffers,
                                           try_dots_and_lines, try_figures, try_shapes,
                                           try_edits,          try_text,    try_flood};
    start("dip=27");
    BOTH(SYMCTL, 11, FONT_SEGMENT, 10, 0);
    BOTH(SYMCTL, 18, FONT_SEGMENT, 0, 0x3000);
    BOTH(SCRCTL, 19, 0x1615, 0x1817, 0);
    BOTH(GRAPH, 21, 0x1615, 0x1817, 0x8100);
    BOTH(SYMCTL, 20, 0x1A19, 0x1C1B, 0x100);
    scramble(FONT_SEGMENT);
    for (mode = 0; mode < MODES; mode++) {
        for (unsigned segment = 0; segment < SCREEN_SEGMENTS; segment++)
            scramble(segment);
        for (unsigned i = 0; i < 4 * COUNT_OF(trials); i++) {
            prepare_screen();
            trials[i / 4]();
            for (unsigned segment = 0; segment < SCREEN_SEGMENTS; segment++)
                if (memcmp(orionpro_segment(orionpro_of(ours)->ram, segment),
                           orionpro_segment(orionpro_of(original)->ram, segment), SEGMENT) != 0)
                    FAIL("Segment %u differs after trial %u in mode %u", segment, i / 4, mode);
        }
    }
    stop();
}

TEST(screens_are_shown_alike) {
    start("dip=27");
    const orionpro *a = orionpro_of(ours), *b = orionpro_of(original);
    for (unsigned i = 0; i < 300; i++) {
        // The manual wants the screen's number to be set anew after a change of mode.
        if (below(2)) {
            for (uint8_t function = 0; function <= 6; function += 2)
                BOTH(SCRCTL, function, below(function < 4 ? MODES : 4));
            BOTH(SCRCTL, 14, below(256));
            BOTH(SCRCTL, 8 + below(2));
        } else {
            for (const char *letter = "USTV"; *letter; letter++)
                print((char[]){ESC, *letter, '0' + below(*letter == 'U' ? 10 : 4), '\0'});
        }
        for (uint8_t query = 1; query <= 7; query += 2)
            BOTH(SCRCTL, query);
        BOTH(SCRCTL, 15);
        BOTH(SCRCTL, 17);
        assert_int_equal(a->colour_mode == BLANK, b->colour_mode == BLANK);
        BOTH(SCRCTL, 9);
        assert_int_equal(a->colour_mode, b->colour_mode);
        assert_int_equal(a->screen, b->screen);
    }
    stop();
}

TEST(settings_come_back_alike) {
    static const uint16_t setters[][2] = {{KBDCTL, 2},  {KBDCTL, 4},  {KBDCTL, 6},  {KBDCTL, 8},
                                          {KBDCTL, 10}, {KBDCTL, 12}, {KBDCTL, 14}, {KBDCTL, 20},
                                          {SCRCTL, 19}, {SYMCTL, 9},  {SYMCTL, 11}, {SYMCTL, 16},
                                          {SYMCTL, 18}, {SYMCTL, 20}, {GRAPH, 21},  {MSCTL, 1},
                                          {MSCTL, 3},   {MSCTL, 5},   {MSCTL, 7}};
    start("dip=27");
    for (uint8_t query = 3; query <= 9; query += 2)
        BOTH(KBDCTL, query);
    for (uint8_t query = 2; query <= 4; query += 2)
        BOTH(MSCTL, query);
    BOTH(MSCTL, 9);
    for (unsigned code = 0; code < 16; code++) {
        CHECK(WITH_CARRY, SYMCTL, 13, word(0xC0 + code, FONT_SEGMENT), 0, 0x200 * code);
        BOTH(SYMCTL, 10);
        BOTH(SYMCTL, 12);
        BOTH(SYMCTL, 19);
        BOTH(SYMCTL, 17);
    }
    for (size_t i = 0; i < COUNT_OF(setters); i++) {
        uint16_t vector = setters[i][0];
        uint8_t function = setters[i][1];
        BOTH(vector, function, 0x0809 + i, 0x0A0B + i, 0x8100 + below(8));
        BOTH(vector, function + 1, 0x1111, 0x2222, 0x3333);
    }
    stop();
}

TEST(keys_are_read_alike) {
    static const struct {
        const char *dip;
        uint8_t first, end, modifiers[4];
    } keyboards[] = {{"dip=27", 9, 64, {RK86_SHIFT, RK86_CTRL, RK86_SHIFT, RK86_CTRL}},
                     {"dip=23", 21, 88, {MS7007_SHIFT, MS7007_CTRL, MS7007_GRAF, MS7007_ALF}}};
    for (size_t k = 0; k < COUNT_OF(keyboards); k++) {
        start(keyboards[k].dip);
        for (unsigned i = 0; i < 600; i++) {
            uint8_t places[3] = {keyboards[k].first + below(keyboards[k].end - keyboards[k].first)};
            bool switching = below(5) == 0;
            if (switching)
                places[0] = k ? MS7007_FIX : RK86_RUS;
            places[1] = keyboards[k].modifiers[below(4)];
            places[2] = keyboards[k].modifiers[below(4)];
            bytes keys = {places, 1 + below(3)};
            BOTH(KBDCTL, 0, .de = below(0x10000) & LASTING_BITS);
            close_contacts(ours, keys);
            close_contacts(original, keys);
            CHECK(WITH_A | WITH_ZERO, INFAST, 0);
            if (!switching) {
                CHECK(WITH_A | WITH_ZERO, KBSTAT, 0);
                CHECK(WITH_A | WITH_ZERO | BUT_NOT_DE_HL, NUMKEY, 0);
                CHECK(WITH_A | WITH_ZERO | BUT_NOT_DE_HL, KBDCTL, 1);
                assert_int_equal(BIOS(ours, KBDCTL, 1).de, BIOS(original, KBDCTL, 1).de);
            }
            registers in = {0}, got = call_with_keys(ours, INKEY, in, keys);
            compare(INKEY, in, WITH_A | WITH_CARRY, got, call_with_keys(original, INKEY, in, keys));
            CHECK(WITH_A | WITH_CARRY, INKEY, 0);
            assert_int_equal(BIOS(ours, KBDCTL, 1).de & LASTING_BITS,
                             BIOS(original, KBDCTL, 1).de & LASTING_BITS);
        }
        stop();
    }
}

TEST(the_queue_and_function_keys_work_alike) {
    start("dip=27");
    BOTH(KBDCTL, 18);
    for (unsigned i = 0; i < 200; i++)
        CHECK(WITH_CARRY, KBDCTL, (uint8_t[]){16, 16, 17, 19}[below(4)], i);
    BOTH(KBDCTL, 18);
    write_both("ram", FONT_SEGMENT * SEGMENT, BYTES(2, 0x18, 0x2B, 1, 'x', 3, 'D', 'I', 'R'));
    BOTH(KBDCTL, 10, FONT_SEGMENT);
    registers in = {0}, got = call_with_keys(ours, KBRD, in, BYTES(33));
    compare(KBRD, in, WITH_A, got, call_with_keys(original, KBRD, in, BYTES(33)));
    CHECK(WITH_A, KBRD, 0);
    assert_int_equal(CHECK(WITH_A, KBRD, 0).a, 'R');
    stop();
}

TEST(hooks_get_the_same_and_reset_starts_again) {
    start("dip=27");
    machine *const both[] = {ours, original};
    static const uint8_t keys[] = {33, RK86_RUS};
    for (unsigned i = 0; i < COUNT_OF(keys); i++) {
        for (size_t k = 0; k < COUNT_OF(both); k++) {
            catch_hook(both[k], i ? KBSIG : KBSND);
            call_with_keys(both[k], i ? INKEY : KBRD, (registers){0}, BYTES(keys[i]));
        }
        assert_same("cpu", TABLES + 0x10, 3);
    }
    for (size_t k = 0; k < COUNT_OF(both); k++) {
        BIOS(both[k], SCRCTL, 18);
        begin_call(both[k], RESET, (registers){0});
        rig_expect(both[k], "CP/M", 3000);
    }
    note_checked(RESET, 0);
    stop();
}

/// The top of each segment stays free: the original joins areas across segments otherwise.
TEST(memory_is_allotted_alike) {
    enum {
        REQUEST = TABLES + 0x10,
        FREE_LIST = TABLES + 0x20,
    };
    static const uint8_t segments[] = {22, 20, 13, 21};
    start("dip=27");
    write_both("cpu", TABLES, BYTES(0, 100, FREE_LIST & 0xFF, 0xF0, 4, 8, 0xF0));
    write_both("cpu", TABLES + 8, (bytes){segments, sizeof segments});
    for (unsigned i = 0; i < 1500; i++) {
        uint8_t function = i % 30 ? 1 + below(4) : 0, first = below(4), planes = below(6);
        uint8_t length = 1 + below(2), start = below(12);
        write_both("cpu", REQUEST, BYTES(planes, 0, length, 0, start));
        for (unsigned plane = 0; plane < 4; plane++)
            write_both("cpu", REQUEST + 5 + plane, BYTES(segments[(first + plane) % 4]));
        if (CHECK(WITH_A, MEMORY, function, 0, TABLES, REQUEST).a == 0)
            assert_same("cpu", TABLES, REQUEST - TABLES + 5 + planes);
        assert_same("cpu", FREE_LIST, 5 * rig_peek(ours, TABLES));
    }
    stop();
}

TEST(pages_windows_and_devices_work_alike) {
    start("dip=27");
    scramble(16);
    scramble(20);
    for (unsigned i = 0; i < 20; i++) {
        uint16_t from = below(0x2000), to = below(0x2000), count = 2 + below(300);
        BOTH(FILL, 4, i, count, from + 100);
        registers moved = CHECK(BUT_NOT_DE_HL, MOVBL, 0x45, count, to, from);
        assert_int_equal(moved.hl, orionpro_of(original)->cpu.hl);
        BOTH(WRAM, 5, i, 0, from);
        BOTH(RRAM, 5, 0, 0, to);
        uint8_t open = below(2);
        BIOS(ours, OPCLW, open, word(i, i % 5)); // the original may change C
        BIOS(original, OPCLW, open, word(i, i % 5));
        note_checked(OPCLW, 0);
        assert_same("ports", PORT_DISPATCHER, 1);
        write_both("ports", PORT_DISPATCHER, BYTES(DISPATCH_PINNED));
    }
    assert_same("ram", 16 * SEGMENT, SEGMENT);
    assert_same("ram", 20 * SEGMENT, SEGMENT);
    BOTH(SYSCTL, 1);
    write_both("cpu", TABLES, BYTES(9, 10, 11, 3, 2, 0x43));
    BOTH(WRWIN, 0, .hl = TABLES);
    BOTH(RDWIN, 0, .hl = TABLES + 6);
    assert_same("cpu", TABLES, 12);
    write_both("cpu", TABLES + 8, BYTES(1, 2, 3, 2, 0, 0x44, 0x10, 0xF0, 0xC9)); // to a RET
    BOTH(JPWIN, 0xFF, .hl = TABLES);
    CHECK(BUT_NOT_DE_HL, JPWIN, 1);
    assert_same("ports", PORT_WINDOWS, 3);
    assert_same("ports", PORT_PAGE, 3);
    BOTH(SYSCTL, 2);
    CHECK(WITH_ZERO, SYSCTL, 3);
    BOTH(TVC, 0, ' ');
    CHECK(WITH_ZERO, SYSCTL, 3);
    CHECK(BUT_NOT_DE_HL, SYSCTL, 0);
    CHECK(WITH_ZERO, SYSCTL, 3);
    BOTH(VERS, 0);
    BOTH(SOUND, 0, 5, 1000);
    CHECK(WITH_A, PRINT, 1);
    CHECK(WITH_A, PRINT, 0, 'x');
    CHECK(WITH_A, MOUSE, 0);

    write_both("cpu", TABLES, BYTES(2, 10, 0, 5, 20, 0, 8, 4, 1, 0, 9, 0, 9));
    for (unsigned i = 0; i < 300; i++) {
        uint16_t y = below(16), x = below(32) + i % 2 * 250;
        CHECK(WITH_CARRY | BUT_NOT_DE_HL, MSCTL, 10, y, x, TABLES);
        if (!(flags_of(ours) & CARRY))
            CHECK(WITH_A, MSCTL, 10, y, x, TABLES);
    }
    for (uint8_t key = 2; key <= 10; key += 8) { // Esc and Return
        registers in = {0, 3, 4, 0}, got = call_with_keys(ours, MSCTL, in, BYTES(key));
        compare(MSCTL, in, WITH_A | WITH_CARRY, got,
                call_with_keys(original, MSCTL, in, BYTES(key)));
    }
    stop();
}

TEST(sectors_move_alike) {
    start("dip=27");
    machine *const both[] = {ours, original};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        rig_load_corpus(both[i], "orion-pro/basic-v4-10.odi", "b");
        bench_out(both[i], PORT_DRIVE, 0x11);
        bench_out(both[i], PORT_FLOPPY, 0x08); // restore
        rig_wait(both[i], 500);
    }
    for (uint8_t sector = 1; sector <= 5; sector++) {
        write_both("ports", PORT_FLOPPY + 2, BYTES(sector));
        uint16_t vectors[] = {RDSEC, WRSEC, RDSEC}, places[] = {0x1000, 0x1000 + sector, 0x2000};
        for (size_t i = 0; i < COUNT_OF(vectors); i++) {
            registers got = BIOS(ours, vectors[i], 0, .hl = places[i]);
            registers wanted = BIOS(original, vectors[i], 0, .hl = places[i]);
            note_checked(vectors[i], 0);
            assert_true(got.a == wanted.a && got.de == wanted.de && got.hl == wanted.hl);
        }
        assert_same("cpu", 0x2000, 1024 - sector);
    }
    stop();
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_mode_is_drawn_on_alike),
        cmocka_unit_test(screens_are_shown_alike),
        cmocka_unit_test(settings_come_back_alike),
        cmocka_unit_test(keys_are_read_alike),
        cmocka_unit_test(the_queue_and_function_keys_work_alike),
        cmocka_unit_test(hooks_get_the_same_and_reset_starts_again),
        cmocka_unit_test(memory_is_allotted_alike),
        cmocka_unit_test(pages_windows_and_devices_work_alike),
        cmocka_unit_test(sectors_move_alike),
        cmocka_unit_test(no_function_was_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
