// The built-in BIOS of Pro mode, against the values of the manual.
#include "tests/orionpro/bios_calls.h"

#define RK86 "dip=27"
#define MS7007 "dip=23"

enum {
    SCREEN = 0xC000, ///< In the space "ram".
};

static registers bios(machine *m, uint16_t vector, registers in) {
    note_checked(vector, in.a);
    return call(m, vector, in);
}

/// Takes A, and then BC, DE and HL as far as they matter.
#define BIOS(m, vector, ...) bios(m, vector, (registers){.a = __VA_ARGS__})

static void print(machine *m, const char *text) {
    rig_poke(m, TABLES, (bytes){(const uint8_t *)text, strlen(text) + 1});
    BIOS(m, MSG, 0, .hl = TABLES);
}

/// CP/M chooses a screen of its own. This goes back to the one that the BIOS starts with.
static machine *with_first_screen(const char *settings) {
    machine *m = booted_pro(settings);
    CALL(m, SCRCTL, .a = 0, .bc = 2);
    CALL(m, SCRCTL, .a = 2, .bc = 2);
    CALL(m, SCRCTL, .a = 4, .bc = 0);
    CALL(m, SCRCTL, .a = 6, .bc = 0);
    return m;
}

static machine *with_clear_screen(void) {
    machine *m = with_first_screen(RK86);
    BIOS(m, SCRCTL, 18);
    return m;
}

TEST(the_console_obeys_its_codes) {
    static const struct {
        const char *text;
        uint16_t cursor;
    } cases[] = {
        {"ab\b", 0x0001},      {"a\t\t", 0x0010},         {"a\n", 0x0101},
        {"a\r\a", 0},          {"\x19", 0x1800},          {"\b", 0x183F},
        {"\x18\x1A", 0x0101},  {"\x10\r", 0x0001},        {"\033Y\"#\033A\033D", 0x0102},
        {"\033Y8_x", 0x1800},  {"a\033E", 0x0001},        {"\033B\033C\033H", 0},
        {"\0335\033Y8 \n", 0}, {"\0333\033Y _x", 0x0040},
    };
    machine *m = with_clear_screen();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        print(m, "\f\0332\0334");
        print(m, cases[i].text);
        assert_int_equal(BIOS(m, RCUR, 0).hl, cases[i].cursor);
    }
    print(m, "\f\0332gone\r\n\x8F\xE0\xA8\xA2\xA5\xE2, world\r\nsecond\r\nthird\r\nfourth");
    print(m, "\033Y!&\033K\033Y\" \033M\033Y#$\033J\033Y\" \033L\033Y8 \n");
    BIOS(m, WCUR, 0, .hl = 0x0102);
    BIOS(m, HEX, 0x9F);
    assert_string_equal(rig_text(m), "Привет\n  9F\nthird\nfour\n");
    print(m, "\f\0336 \0337\0338 \0339\033: ");
    assert_space(m, "ram", SCREEN + 8, BYTES(0xFC, 0xFF));
    assert_space(m, "ram", SCREEN + 0x209, BYTES(0x3F));
    machine_free(m);
}

TEST(fonts_come_in_four_encodings_and_sizes) {
    static const uint8_t codes_of_ya[] = {0x9F, 0xF1, 0x71, 0x71};
    machine *m = with_clear_screen();
    buffer ya = read_space(m, "ram", 31 * SEGMENT + 0x1000 + 0x9F * 10, 10);
    for (unsigned encoding = 0; encoding < 4; encoding++) {
        assert_int_equal(BIOS(m, SYMCTL, 13, encoding << 8 | 20).de, 2560);
        assert_space(m, "ram", 20 * SEGMENT + codes_of_ya[encoding] * 10, buffer_bytes(&ya));
    }
    buffer_free(&ya);
    assert_int_equal(BIOS(m, SYMCTL, 13, 0x4C14, .hl = 0xFFFF).de, 257 * 40);
    assert_true(flags_of(m) & CARRY);
    BIOS(m, SYMCTL, 13, 0xCC14);
    assert_int_equal(BIOS(m, SYMCTL, 10).de, 0x0C14);
    print(m, "T");
    assert_space(m, "ram", SCREEN, BYTES(0, 0, 0x3F, 0x3F, 0x03));
    assert_space(m, "ram", SCREEN + 0x100, BYTES(0, 0, 0xF0, 0xF0, 0));
    machine_free(m);
}

TEST(a_dot_has_its_colour_in_every_mode) {
    static const uint8_t colour_counts[] = {2, 2, 4, 8, 16, 16};
    machine *m = with_first_screen(RK86);
    for (unsigned mode = 0; mode < 12; mode++) {
        BIOS(m, SCRCTL, 4, 1); // screen 0 cannot be wide
        BIOS(m, SCRCTL, 0, mode);
        assert_int_equal(BIOS(m, SCRCTL, 17).hl, mode % 2 ? 512 : 384);
        for (unsigned colour = 0; colour < colour_counts[mode / 2]; colour++) {
            BIOS(m, GRAPH, 0, 255, 383, colour);
            assert_int_equal(BIOS(m, GRAPH, 4, 255, 383).a, colour);
        }
        BIOS(m, GRAPH, 1, 0, 384);
        assert_int_equal(flags_of(m) & CARRY, mode % 2 == 0);
    }
    print(m, "\033U8\033S1\033F\4\2\f");
    BIOS(m, GRAPH, 1, 5, 9);
    assert_int_equal(rig_pixel(m, 9, 5) & 0x808080, 0x008000);
    assert_int_equal(rig_pixel(m, 8, 5) & 0x808080, 0x800000);
    BIOS(m, SCRCTL, 8);
    assert_int_equal(rig_pixel(m, 8, 5), 0);
    BIOS(m, SCRCTL, 9);
    assert_int_not_equal(rig_pixel(m, 8, 5), 0);
    machine_free(m);
}

TEST(figures_are_drawn_filled_and_moved) {
    machine *m = with_clear_screen();
    BIOS(m, GRAPH, 7, 2, 7, 1);
    assert_space(m, "ram", SCREEN, BYTES(0xE0, 0x1C, 0x03));
    BIOS(m, GRAPH, 10, 0, 0, 0xCA00);
    BIOS(m, GRAPH, 5, 3, 0);
    BIOS(m, GRAPH, 9, 3, 7);
    assert_space(m, "ram", SCREEN + 3, BYTES(0xCA));

    BIOS(m, SCRCTL, 18);
    BIOS(m, GRAPH, 13, 3, 4);
    assert_space(m, "ram", SCREEN, BYTES(0xF8, 0x88, 0x88, 0xF8, 0));
    BIOS(m, GRAPH, 19, 0, 0, 0x0405);
    assert_int_equal(flags_of(m) & (CARRY | ZERO), CARRY); // there is no buffer yet
    BIOS(m, GRAPH, 21, 20);
    BIOS(m, GRAPH, 19, 0, 0, 0x0405);
    BIOS(m, GRAPH, 16, 1, 1, 0x0101);
    BIOS(m, GRAPH, 20, 4, 2, 0x0405);
    assert_space(m, "ram", SCREEN, BYTES(0xF8, 0xF8, 0xF8, 0xF8, 0x3E, 0x22, 0x22, 0x3E));

    BIOS(m, SCRCTL, 19, 20);
    BIOS(m, SCRCTL, 16, 0x0800, 1, 4);
    BIOS(m, SCRCTL, 22, 0);
    BIOS(m, SCRCTL, 24, 0, 0, 0x0803);
    assert_space(m, "ram", SCREEN, BYTES(0xF8, 0xB8, 0xA0, 0xA0, 0x3E, 0x02, 0x02, 0x06));
    BIOS(m, SCRCTL, 23, 0);
    assert_space(m, "ram", SCREEN + 3, BYTES(0xF8, 0x3E, 0x22));

    BIOS(m, SCRCTL, 4, 0);
    BIOS(m, GRAPH, 15, 100, 100, 40 << 8 | 1);
    assert_int_equal(BIOS(m, GRAPH, 4, 100, 140).a, 1);
    assert_int_equal(BIOS(m, GRAPH, 4, 70, 100).a, 1);
    BIOS(m, GRAPH, 16, 0, 200, 0x0101);
    assert_int_equal(BIOS(m, GRAPH, 4, 255, 383).a, 1);
    assert_int_equal(BIOS(m, GRAPH, 4, 100, 100).a, 0);
    machine_free(m);
}

TEST(paint_crosses_its_own_colour_along_its_direction) {
    enum {
        WIDTH = 5,
        DOTS = 3 * WIDTH
    };
    static const char before[] = "002012222100201";
    static const char *const after[] = {"222212222100201", "222012222122201"};
    machine *m = with_first_screen(RK86);
    BIOS(m, SCRCTL, 0, 4);
    BIOS(m, SCRCTL, 16, 0x0300, 6, WIDTH);
    for (unsigned direction = 0; direction < 2; direction++) {
        for (unsigned i = 0; i < DOTS; i++)
            BIOS(m, GRAPH, 0, i / WIDTH, i % WIDTH, before[i] - '0');
        BIOS(m, GRAPH, 17, direction);
        assert_int_equal(BIOS(m, GRAPH, 18).bc, direction);
        BIOS(m, GRAPH, 16, 0, 0, 0x0102);
        for (unsigned i = 0; i < DOTS; i++)
            assert_int_equal(BIOS(m, GRAPH, 4, i / WIDTH, i % WIDTH).a, after[direction][i] - '0');
    }
    machine_free(m);
}

/// Each function that sets something is followed by one that gives it back.
TEST(settings_come_back) {
    static const struct {
        uint16_t vector;
        registers set;
    } cases[] = {
        {KBDCTL, {2, 0, 300, 400}},
        {KBDCTL, {4, 0x0102, 0x0304, 0}},
        {KBDCTL, {6, 0x0506, 0x0708, 0}},
        {KBDCTL, {8, 0x090A, 0x0B0C, 0}},
        {KBDCTL, {10, 20, 0, 0x100}},
        {KBDCTL, {12, 21, 0, 0x200}},
        {KBDCTL, {14, 22, 0, 0x300}},
        {KBDCTL, {20, 0, 0, 0x0707}},
        {SCRCTL, {4, 2, 0, 0}},
        {SCRCTL, {0, 11, 0, 0}},
        {SCRCTL, {6, 3, 0, 0}},
        {SCRCTL, {2, 3, 0, 0}},
        {SCRCTL, {10, 9, 0, 0}},
        {SCRCTL, {12, 14, 0, 0}},
        {SCRCTL, {14, 0x4E, 0, 0}},
        {SCRCTL, {16, 0x2010, 300, 212}},
        {SCRCTL, {19, 0x1514, 0x1716, 9}},
        {SYMCTL, {7, 0x25, 0, 0}},
        {SYMCTL, {9, 0x090C, 0x080B, 3}},
        {SYMCTL, {11, 20, 24, 0x400}},
        {SYMCTL, {14, 0x2B, 0, 0}},
        {SYMCTL, {16, 0x0102, 0x0304, 5}},
        {SYMCTL, {18, 21, 0, 0x500}},
        {SYMCTL, {20, 0x1514, 0x1716, 8}},
        {GRAPH, {5, 0xFFF0, 600, 0}},
        {GRAPH, {10, 6, 0, 0xF0CC}},
        {GRAPH, {21, 0x1514, 0x1716, 7}},
        {MSCTL, {1, 0x8B, 0, 0}},
        {MSCTL, {3, 0x0304, 0x0910, 1}},
        {MSCTL, {5, 22, 0, 0x600}},
        {MSCTL, {7, 0x1514, 0x1716, 6}},
    };
    machine *m = with_first_screen(RK86);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        registers set = cases[i].set;
        bios(m, cases[i].vector, set);
        registers got = BIOS(m, cases[i].vector, set.a + 1);
        if (got.bc != set.bc || got.de != set.de || got.hl != set.hl)
            FAIL("%04X, function %u, gave %04X %04X %04X", cases[i].vector, set.a + 1, got.bc,
                 got.de, got.hl);
    }
    // A buffer has a column of bytes to spare, since a shape need not start on one.
    assert_int_equal(BIOS(m, SCRCTL, 21).de, 28 * 0x20);
    assert_int_equal(BIOS(m, SYMCTL, 22).de, 2 * 4);
    assert_int_equal(BIOS(m, GRAPH, 23, .hl = 0x0A11).de, 4 * 10);
    assert_int_equal(BIOS(m, MSCTL, 9).de, 3 * 0x10);
    machine_free(m);
}

/// Each step works on what the last one left in the top left corner.
TEST(dots_glyphs_and_the_cursor_change_what_they_should) {
    static const struct {
        uint16_t vector;
        registers in;
        uint8_t lines[4];
    } steps[] = {
        {GRAPH, {14, 3, 6, 1}, {0xFE, 0xFE, 0xFE, 0xFE}},
        {GRAPH, {12, 2, 2, 0}, {0x1E, 0x5E, 0x1E, 0xFE}},
        {GRAPH, {2, 3, 0, 0}, {0x1E, 0x5E, 0x1E, 0x7E}},
        {GRAPH, {3, 3, 7, 0}, {0x1E, 0x5E, 0x1E, 0x7F}},
        {GRAPH, {8, 3, 3, 0}, {0x9E, 0x1E, 0x3E, 0x6F}},
        {SCRCTL, {25, 0, 0, 0x0401}, {0, 0x9E, 0x1E, 0x3E}},
        {SCRCTL, {26, 1, 4, 1}, {0, 0x90, 0x1E, 0x3E}},
        {SCRCTL, {27, 2, 5, 1}, {0, 0x90, 0x18, 0}},
        {TVC, {0, '\f', 0, 0}, {0}},
        {SYMCTL, {0, 1, 0, 0}, {0}},             // a control code that does nothing
        {SYMCTL, {1, 0, 0, 1}, {0xA0, 0x50}},    // the same as a glyph
        {SYMCTL, {7, 0x04, 0, 0}, {0xA0, 0x50}}, // inverse, and with no control codes
        {SYMCTL, {5, 0, 0, 0x0101}, {0xA0, 0x50}},
        {SYMCTL, {0, 1, 0, 0}, {0xA0, 0x50, 0x05, 0x0A}},
        {SYMCTL, {2, 0, 2, 0}, {0x90, 0x50, 0x05, 0x0A}},
        {SYMCTL, {3, 0, 2, 0}, {0xA0, 0x50, 0x05, 0x0A}},
        {SYMCTL, {4, 8, 0, 0}, {0xA0, 0x50, 0x0F, 0x0F}}, // rubs out
        {SYMCTL, {4, 13, 0, 0}, {0x0F, 0x0F}},            // scrolls up
    };
    machine *m = with_clear_screen();
    bench_write(m, "ram", 20 * SEGMENT, BYTES(0xFF, 0, 0xA0, 0x50));
    BIOS(m, SYMCTL, 11, 20, 2, 0); // glyphs of 4 by 2 dots, and a cursor of 2 by 1
    BIOS(m, SYMCTL, 9, 0x0402, 0x0402, 0);
    BIOS(m, SYMCTL, 18, 20, 0, 0);
    BIOS(m, SYMCTL, 16, 0, 0x0201, 0);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        bios(m, steps[i].vector, steps[i].in);
        assert_space(m, "ram", SCREEN, (bytes){steps[i].lines, sizeof steps[i].lines});
    }
    registers place = BIOS(m, SYMCTL, 6);
    assert_true(place.hl == 0x0101 && place.bc == 2 && place.de == 4);
    machine_free(m);
}

TEST(text_is_typed_in_each_encoding) {
    static const char *const cases[][2] = {
        {"Hi, 5! Яр", "Hi, 5! \x9F\xE0"},
        {"Hi, 5! Яр", "Hi, 5! \xF1\xD2"},
        {"HI, 5! ЯР", "HI, 5! qr"},
        {"Hi, 5!", "Hi, 5!"},
    };
    for (unsigned i = 0; i < 2 * COUNT_OF(cases); i++) {
        machine *m = with_first_screen(i % 2 ? RK86 : MS7007);
        BIOS(m, KBDCTL, 0, .de = i / 2);
        bench_check_typing(m, cases[i / 2][0], cases[i / 2][1]);
        machine_free(m);
    }
}

TEST(the_keyboard_has_a_queue_function_keys_and_hooks) {
    enum {
        KEY_A = 0x2B,
        KEY_UP = 0x3E
    };
    machine *m = with_first_screen(MS7007);
    for (unsigned i = 0; i <= 15; i++) {
        BIOS(m, KBDCTL, 16, 'a' + i);
        assert_int_equal(flags_of(m) & CARRY, i == 15);
    }
    assert_int_equal(BIOS(m, KBRD, 0).a, 'a');
    assert_int_equal(BIOS(m, KBDCTL, 17).bc, 'b');
    BIOS(m, KBDCTL, 18);
    BIOS(m, KBDCTL, 19);
    assert_true(flags_of(m) & CARRY);
    BIOS(m, SYSCTL, 0);

    bench_write(m, "ram", 20 * SEGMENT + 5, BYTES(2, KEY_UP, KEY_A, 1, '^', 2, 'O', 'K'));
    BIOS(m, KBDCTL, 12, 20, .hl = 5);
    assert_int_equal(call_with_keys(m, KBRD, (registers){0}, BYTES(MS7007_CTRL, KEY_A)).a, 'O');
    assert_int_equal(BIOS(m, KBRD, 0).a, 'K');

    BIOS(m, KBDCTL, 8, 0x0201, 0x0403);
    close_contacts(m, BYTES(MS7007_SHIFT, KEY_UP));
    assert_int_equal(BIOS(m, INKEY, 0).a, 3);
    assert_int_equal(BIOS(m, INFAST, 0).a, 0x22);
    assert_int_equal(BIOS(m, KBSTAT, 0).a, 0xFF);
    assert_space(m, "cpu", BIOS(m, NUMKEY, 0).hl, BYTES(MS7007_SHIFT, KEY_UP));
    assert_int_equal(BIOS(m, KBRD, 0).a, 3);
    uint64_t repeat = rig_deadline(m, 200);
    assert_int_equal(BIOS(m, KBRD, 0).a, 3);
    assert_true(m->now > repeat);

    catch_hook(m, KBSIG);
    call_with_keys(m, INKEY, (registers){0}, BYTES(MS7007_FIX, MS7007_SHIFT));
    assert_space(m, "cpu", TABLES + 0x10, BYTES(0, 0x26));
    assert_int_equal(BIOS(m, KBDCTL, 1).de & 0xE000, 0x2000);
    catch_hook(m, KBSND);
    call_with_keys(m, KBRD, (registers){0}, BYTES(KEY_A));
    assert_space(m, "cpu", TABLES + 0x10, BYTES(0, 0x20, 'A'));
    machine_free(m);
}

TEST(memory_is_allotted_and_freed) {
    enum {
        REQUEST = TABLES + 0x10,
        FREE_LIST = TABLES + 0x20
    };
    static const struct {
        uint8_t function, request[7], result, free_areas;
    } steps[] = {
        {0, {0}, 0, 2},
        {2, {1, 0, 1, 0, 0x10, 20}, 0, 3},
        {1, {1, 0, 2, 0, 0x10, 20}, 2, 3},
        {1, {1, 9, 0, 0, 0x10, 20}, 1, 3},
        {2, {1, 0, 1, 0, 0x20, 20}, 2, 3}, // the list is full
        {3, {2, 0, 0x30}, 1, 3},
        {3, {5, 1, 0}, 3, 3},
        {3, {2, 0, 0x10}, 0, 2},
        {4, {1, 1, 0, 0, 0, 9}, 4, 2},
        {4, {2, 0, 0x10, 0, 0, 20, 21}, 0, 3},
        {4, {1, 0, 1, 0, 0x10, 20}, 0, 2},
        {4, {1, 0, 1, 0, 0x10, 20}, 1, 2},
    };
    machine *m = with_first_screen(RK86);
    rig_poke(m, TABLES, BYTES(0, 3, 0x20, 0xF0, 2, 7, 0xF0, 20, 21));
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        rig_poke(m, REQUEST, (bytes){steps[i].request, sizeof steps[i].request});
        assert_int_equal(BIOS(m, MEMORY, steps[i].function, 0, TABLES, REQUEST).a, steps[i].result);
        assert_int_equal(rig_peek(m, TABLES), steps[i].free_areas);
    }
    assert_space(m, "cpu", FREE_LIST, BYTES(0, 0x40, 0, 0, 20, 0, 0x40, 0, 0, 21));
    rig_poke(m, TABLES + 8, BYTES(20));
    assert_int_equal(BIOS(m, MEMORY, 0, 0, TABLES).a, 3);
    machine_free(m);
}

TEST(the_pointer_follows_the_mouse) {
    machine *m = with_clear_screen();
    assert_int_equal(BIOS(m, MOUSE, 0).a, 0xFF);
    note_checked(MSCTL, 0);
    begin_call(m, MSCTL, (registers){0, 10, 2, 0});
    rig_wait(m, 10);
    assert_space(m, "ram", SCREEN + 10, BYTES(0x20, 0x30, 0x38));
    m->controls[CONTROL_MOUSE_Y] = 3;
    rig_wait(m, 50);
    m->controls[CONTROL_MOUSE_X] = -4;
    rig_wait(m, 50);
    m->controls[CONTROL_MOUSE_LEFT] = 1;
    rig_wait(m, 10);
    m->controls[CONTROL_MOUSE_LEFT] = 0;
    registers r = finish_call(m);
    assert_true(r.a == 0x40 && r.bc == 16 && r.de == 0);
    assert_space(m, "ram", SCREEN + 16, BYTES(0, 0, 0));
    rig_poke(m, TABLES, BYTES(2, 9, 0, 0, 5, 0, 99, 0, 0, 10, 1, 0, 7));
    r = BIOS(m, MSCTL, 10, 16, 0, TABLES);
    assert_true(r.a == 1 && r.hl == TABLES + 7);
    machine_free(m);
}

TEST(pages_and_windows_are_reached) {
    machine *m = with_first_screen(RK86);
    BIOS(m, FILL, 4, 7, 3, 0x100);
    BIOS(m, WRAM, 4, 8, 0, 0x101);
    BIOS(m, MOVBL, 0x45, 4, 0x200, 0x100);
    assert_int_equal(BIOS(m, RRAM, 5, 0, 0, 0x201).bc, 8);
    BIOS(m, OPCLW, 1, 20 << 8 | 1);
    print(m, "the driver gives the window back");
    assert_space(m, "cpu", 0x4200, BYTES(7, 8, 7, 0));
    BIOS(m, RDWIN, 0, .hl = TABLES + 8);
    BIOS(m, SYSCTL, 1);
    assert_space(m, "cpu", 0x4200, BYTES(0));
    rig_poke(m, 0x9000, BYTES(0x3A, 0x01, 0x42, 0xC9)); // LD A,(4201); RET
    rig_poke(m, TABLES + 14, BYTES(0x00, 0x90));
    BIOS(m, JPWIN, 0xFF, .hl = TABLES);
    assert_int_equal(BIOS(m, JPWIN, 1).a, 8);
    BIOS(m, OPCLW, 0, 1);
    assert_space(m, "cpu", 0x4200, BYTES(0));
    BIOS(m, WRWIN, 0, .hl = TABLES + 8);
    assert_space(m, "cpu", 0x4200, BYTES(7));
    assert_int_equal(BIOS(m, VERS, 0).hl, 0x2020);
    BIOS(m, SYSCTL, 3);
    assert_false(flags_of(m) & ZERO);
    BIOS(m, SYSCTL, 2);
    BIOS(m, SYSCTL, 3);
    assert_true(flags_of(m) & ZERO);
    BIOS(m, SCRCTL, 18);
    note_checked(RESET, 0);
    begin_call(m, RESET, (registers){0});
    rig_expect(m, "A>", 1000);
    machine_free(m);
}

TEST(sectors_sound_and_print_come_out) {
    machine *m = with_first_screen(RK86);
    buffer disk = {0};
    buffer_fill(&disk, 0xE5, 819200);
    rig_load(m, "blank.odi", buffer_bytes(&disk), "b");
    buffer_free(&disk);
    bench_out(m, PORT_DRIVE, 0x11);
    bench_out(m, PORT_FLOPPY, 0x08); // restore
    rig_wait(m, 500);
    bench_out(m, PORT_FLOPPY + 2, 2);
    rig_poke(m, 0x1000, BYTES(1, 2, 3));
    assert_int_equal(BIOS(m, WRSEC, 0, .hl = 0x1000).a, 0);
    registers r = BIOS(m, RDSEC, 0, .hl = 0x2000);
    assert_true(r.a == 0 && r.de == 0x2400 && r.hl == 0x2000);
    assert_space(m, "cpu", 0x2000, BYTES(1, 2, 3));
    bench_out(m, PORT_FLOPPY + 2, 9);
    assert_int_not_equal(BIOS(m, RDSEC, 0, .hl = 0x2000).a, 0);

    note_checked(SOUND, 0);
    begin_call(m, SOUND, (registers){0, 100, 1000, 0});
    assert_in_range(rig_count_sound(m, 200), 195, 205);
    assert_int_equal(BIOS(m, PRINT, 0, 'P').a, 0);
    assert_int_equal(BIOS(m, PRINT, 1, 'Q').a, 0);
    assert_true(orionpro_of(m)->printed.size == 1 && orionpro_of(m)->printed.data[0] == 'P');
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_console_obeys_its_codes),
        cmocka_unit_test(fonts_come_in_four_encodings_and_sizes),
        cmocka_unit_test(a_dot_has_its_colour_in_every_mode),
        cmocka_unit_test(figures_are_drawn_filled_and_moved),
        cmocka_unit_test(paint_crosses_its_own_colour_along_its_direction),
        cmocka_unit_test(settings_come_back),
        cmocka_unit_test(dots_glyphs_and_the_cursor_change_what_they_should),
        cmocka_unit_test(text_is_typed_in_each_encoding),
        cmocka_unit_test(the_keyboard_has_a_queue_function_keys_and_hooks),
        cmocka_unit_test(memory_is_allotted_and_freed),
        cmocka_unit_test(the_pointer_follows_the_mouse),
        cmocka_unit_test(pages_and_windows_are_reached),
        cmocka_unit_test(sectors_sound_and_print_come_out),
        cmocka_unit_test(no_function_was_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
