// The hardware, and the built-in firmware against the values in the programmer's manual.
#include <png.h>

#include "fixture.h"

enum colour {
    BLACK = 0x000000,
    BLUE = 0x0000FF,
    GREEN = 0x00FF00,
    RED = 0xFF0000,
    YELLOW = 0xFFFF00,
    WHITE = 0xFFFFFF,
};

/// A pixel of the working field.
static uint32_t dot(unsigned x, unsigned y) {
    return rig_pixel(m, 28 + x, 11 + y);
}

static void print(const char *koi7) {
    rig_poke(m, 0x9000, (bytes){(const uint8_t *)koi7, strlen(koi7) + 1});
    cpu_of(m)->hl = 0x9000;
    call(m, 0xE4A4);
}

TEST(byte_35_in_three_palettes) {
    static const uint32_t wanted[][5] = {{0x8F, BLACK, BLUE, GREEN, RED},
                                         {0xD3, BLACK, RED, WHITE, BLUE},
                                         {0xBD, YELLOW, WHITE, RED, BLACK}};
    lviv_of(m)->video[0] = 0x35;
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        out(m, 0xC1, wanted[i][0]);
        for (unsigned x = 0; x < 4; x++)
            assert_int_equal(rig_pixel(m, x, 0), wanted[i][1 + x]);
    }
}

TEST(video_ram_switches_in_with_its_mirror) {
    rig_poke(m, 0x0123, BYTES(1));
    rig_poke(m, 0x4123, BYTES(2));
    rig_poke(m, 0x8123, BYTES(3));
    out(m, 0xC2, 0);
    assert_int_equal(rig_peek(m, 0x0123), 3);
    rig_poke(m, 0x4123, BYTES(4));
    assert_int_equal(lviv_of(m)->video[0x123], 4);
    out(m, 0xC3, 0x03); // sets bit 1 of port C
    assert_int_equal(rig_peek(m, 0x0123), 1);
    assert_int_equal(rig_peek(m, 0x4123), 2);
}

TEST(three_address_bits_choose_a_port) {
    out(m, 0x2D, 0xD3);
    assert_int_equal(in(m, 0xC1), 0xD3);
    out(m, 0x1C, 0x5A);
    assert_int_equal(in(m, 0xD0), 0x5A);
    assert_int_equal(in(m, 0xC0), 0);
}

TEST(ram_is_slower_than_rom) {
    // INX H and JMP: 15 cycles and four reads.
    begin_code(m, BYTES(0x23, 0xC3, CALLER & 0xFF, CALLER >> 8));
    cpu_of(m)->hl = 0;
    rig_wait(m, 100);
    assert_in_range(cpu_of(m)->hl, 222222 / 24.25, 222222 / 24.15);
}

TEST(the_tone_has_its_pitch_and_its_gate) {
    for (unsigned gate = 0; gate < 2; gate++) {
        out(m, 0xC1, gate ? 0x8F : 0x0F);
        cpu_of(m)->hl = 49; // 439 Hz
        cpu_of(m)->de = 0xFF00;
        begin_call(m, 0xF81E);
        assert_in_range(rig_count_sound(m, 1000), gate * 876, gate * 880);
    }
}

TEST(music_is_not_recorded) {
    // A long note at the pitch of a leader, and at once the octave below.
    begin_code(m, BYTES(0x2E, 13, 0x16, 0xFF, 0xCD, 0x1E, 0xF8, 0x2E, 27, 0x16, 0x20, 0xCD, 0x1E,
                        0xF8, 0x76));
    run_to_halt(m);
    rig_wait(m, 100);
    assert_false(m->type->slot_status(m, LVIV_SLOT_RECORDER).written);
}

TEST(the_joystick_answers_to_its_selection) {
    machine_control(m, CONTROL_STICK_X, -128);
    machine_control(m, CONTROL_BUTTON_1, 1);
    for (unsigned bit = 0; bit < 5; bit++) {
        out(m, 0xC0, 1 << bit);
        assert_int_equal(in(m, 0xC2) >> 7, bit >= 3);
    }
}

TEST(both_matrices) {
    out(m, 0xD0, 0xFB);
    out(m, 0xD2, 0x07);
    set_key(m, "R", true);
    set_key(m, "Down", true);
    assert_int_equal(in(m, 0xD1), 0xFE);
    assert_int_equal(in(m, 0xD2), 0x77);
    out(m, 0xD0, 0x04);
    assert_int_equal(in(m, 0xD1), 0xFF);
}

TEST(the_flags_of_f812) {
    enum {
        SHOWN = I8080_ZERO | I8080_SIGN | I8080_CARRY,
    };
    call(m, 0xF812);
    assert_int_equal(cpu_of(m)->a, 0);
    assert_int_equal(cpu_of(m)->flags & SHOWN, I8080_ZERO);
    set_key(m, "F1", true);
    call(m, 0xF812);
    assert_int_equal(cpu_of(m)->a, 0xFF);
    assert_int_equal(cpu_of(m)->flags & SHOWN, I8080_SIGN | I8080_CARRY);
}

TEST(function_keys) {
    static const struct {
        const char *key;
        uint16_t cell;
        uint8_t value, palette;
    } cases[] = {{"Blue", 0xBE38, 0, 0xD3},    {"Red", 0xBE36, 2, 0xBD},
                 {"Green", 0xBE36, 0, 0x8F},   {"Sound", 0xBE1E, 0, 0x8F},
                 {"Page", 0xBE39, 0xFF, 0x8F}, {"Print", 0xBEF3, 0x80, 0x8F},
                 {"Echo", 0xBE1B, 0xFF, 0x8F}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        rig_press(m, cases[i].key);
        rig_wait(m, 500);
        assert_int_equal(rig_peek(m, cases[i].cell), cases[i].value);
        assert_int_equal(lviv_of(m)->system_ppi.latch[I8255_B], cases[i].palette);
    }
}

static void type_and_read(const char *text) {
    rig_type(m, text);
    rig_expect(m, text, 200);
    rig_type(m, "\n");
}

TEST(typing_and_reading_in_both_alphabets) {
    ALL_CHARACTERS(type_and_read);
    rig_type(m, "ёлка lviz\bv");
    rig_expect(m, "\nЕЛКА LVIV", 200);
}

TEST(overlapping_keys_all_arrive_and_a_held_one_repeats) {
    rig_wait(m, 100);
    set_key(m, "S", true);
    set_key(m, "G", true);
    set_key(m, "S", false);
    set_key(m, "G", false);
    set_key(m, "7", true);
    rig_wait(m, 500);
    assert_contains(rig_text(m), "GO\nSG7\n");
    rig_expect(m, "\nSG7777", 1000);
}

TEST(the_warm_start_keeps_memory_and_follows_its_vector) {
    rig_poke(m, 0x1000, BYTES(0x76));
    rig_poke(m, 0xB500, BYTES(1));
    rig_poke(m, 0xBFEC, BYTES(0x00, 0x10));
    rig_press(m, "C+Reset");
    rig_wait(m, 500);
    assert_true(cpu_of(m)->halted);
    assert_int_equal(cpu_of(m)->pc, 0x1001);
    assert_int_equal(rig_peek(m, 0xB500), 0);
    rig_press(m, "Reset");
    rig_expect(m, "ПК-01 'ЛЬВ", 1000);
    assert_int_equal(rig_peek(m, 0x1000), 0x76);
}

TEST(the_monitor) {
    rig_type(m, "10 PRINT 6*7\nMONITOR\n");
    rig_type(m, "F 1000,1007,AA\nM 1001 1 2 3\nT 1001,1003,1002\nT 1002,1004,1000\nD1000\n");
    rig_expect(m, "1000 01 02 03 02 03 AA AA AA\n", 500);
    rig_type(m, "C 1000,1007\nZ\nD 12345\nH\n");
    rig_expect(m, "0209\n>Z\n?\n>D 12345\n?\n>H\nD FROM,TO", 500);
    rig_type(m, "M 2000 21 34 12 C3 D1 FF\nG 2000\n");
    rig_expect(m, "\n1234\n>", 2000);
    rig_type(m, "B\nRUN\n");
    rig_expect(m, " 42", 500);
}

TEST(text_wraps_scrolls_and_goes_where_it_is_put) {
    call(m, 0xF836);
    print("FIRST\r\nSECOND");
    rig_poke(m, 0xBE3D, BYTES(0xFF, 30, 23));
    call(m, 0xF82D);
    print("WRAPZ\x7F");
    assert_string_equal(rig_text(m), "SECOND\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n"
                                     "                              WR\nAP\n");
    assert_int_equal(rig_peek(m, 0xBE32), 2);
    assert_int_equal(rig_peek(m, 0xBE33), 23);
}

static void draw(uint16_t routine, uint8_t x, uint8_t y, uint8_t colour) {
    rig_poke(m, 0xBE50, BYTES(x, y, colour));
    call(m, routine);
}

TEST(graphics) {
    call(m, 0xF836);
    assert_int_equal(rig_pixel(m, 27, 10), BLUE);
    rig_poke(m, 0xBE57, BYTES(150, 130));
    draw(0xF827, 100, 100, 3);
    draw(0xF824, 120, 100, 3);
    rig_poke(m, 0xBEA3, BYTES(3));
    draw(0xF830, 101, 129, 1);
    draw(0xF82A, 161, 140, 2);
    draw(0xF020, 155, 135, 3);
    draw(0xF821, 199, 223, 1);
    static const uint32_t wanted[][3] = {{100, 115, RED},   {135, 115, RED},   {134, 115, GREEN},
                                         {136, 115, BLACK}, {99, 115, BLACK},  {161, 130, BLUE},
                                         {162, 130, BLACK}, {155, 135, BLACK}, {199, 223, GREEN}};
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        assert_int_equal(dot(wanted[i][0], wanted[i][1]), wanted[i][2]);
    rig_poke(m, 0xBEC0, BYTES(3, 7));
    call(m, 0xF833);
    assert_int_equal(in(m, 0xC1), 0xBD);
}

static void print_on_paper(const char *koi7) {
    for (; *koi7; koi7++) {
        cpu_of(m)->bc = (uint8_t)*koi7;
        call(m, 0xF80C);
        call(m, 0xF821); // raises the strobe, and must not print
    }
}

TEST(the_printer_gives_utf8_with_either_polarity) {
    print_on_paper("LVIV \x1B!0lxwow\r\n");
    rig_set(m, "printer=plain");
    rig_poke(m, 0xBE41, BYTES(0));
    print_on_paper("`q\n");
    assert_export(m, "printer", "", bytes_of_text("LVIV ЛЬВОВ\nЮЯ\n"));
}

TEST(the_screen_dump_is_the_screen) {
    lviv_of(m)->video[0x3FFF] = 0x02;
    rig_press(m, "Ctrl+Print");
    rig_wait(m, 8000);
    buffer file = rig_export(m, "printer", "");
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_memory(&image, file.data, file.size));
    assert_true(image.width == 256 && image.height == 256);
    static uint8_t grey[256][256];
    image.format = PNG_FORMAT_GRAY;
    assert_true(png_image_finish_read(&image, NULL, grey, 0, NULL));
    canvas screen = {0};
    machine_draw(m, &screen);
    for (unsigned y = 0; y < 256; y++)
        for (unsigned x = 0; x < 256; x++)
            assert_int_equal(grey[y][x], picture_row(&screen.picture, y)[x] ? 0 : 255);
    canvas_clear(&screen);
    buffer_free(&file);
}

TEST(the_demo_moves_plays_and_ends) {
    rig_load(m, "snow", *m->type->info.demos[0].file, "");
    assert_true(rig_count_sound(m, 4000) > 50);
    digest before = digest_of((bytes){lviv_of(m)->video, LVIV_BANK_BYTES});
    rig_check_determinism(m, 500, 1);
    rig_wait(m, 100);
    digest after = digest_of((bytes){lviv_of(m)->video, LVIV_BANK_BYTES});
    assert_memory_not_equal(&before, &after, sizeof before);
    rig_press(m, "Space");
    rig_expect(m, "GO", 1000);
}

TEST(typing_is_deterministic) {
    error_info err;
    assert_ok(machine_type(m, bytes_of_text("ДА\nH\n"), false, NULL, &err), err);
    rig_check_determinism(m, 1500, 2);
}

TEST(random_code_is_harmless_and_deterministic) {
    static const uint8_t ports[] = {0xC0, 0xC1, 0xC2, 0xC3, 0xD0, 0xD2, 0xD3};
    for (uint64_t round = 1, seed = 1; round <= 8; round++) {
        uint8_t *ram = lviv_of(m)->ram;
        for (unsigned i = 0; i < LVIV_ROM; i += 2) {
            bool port = random_below(&seed, 4) == 0;
            ram[i] = port ? 0xD3 + 8 * random_below(&seed, 2) : random_below(&seed, 256) | 1;
            ram[i + 1] =
                port ? ports[random_below(&seed, sizeof ports)] : random_below(&seed, 0x70);
        }
        i8080_jump(cpu_of(m), random_below(&seed, LVIV_ROM));
        rig_check_determinism(m, 200, round);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BUILTIN(byte_35_in_three_palettes),
        ON_BUILTIN(video_ram_switches_in_with_its_mirror),
        ON_BUILTIN(three_address_bits_choose_a_port),
        ON_BUILTIN(ram_is_slower_than_rom),
        ON_BUILTIN(the_tone_has_its_pitch_and_its_gate),
        ON_BUILTIN(music_is_not_recorded),
        ON_BUILTIN(the_joystick_answers_to_its_selection),
        ON_BUILTIN(both_matrices),
        ON_BUILTIN(the_flags_of_f812),
        ON_BUILTIN(function_keys),
        ON_BUILTIN(typing_and_reading_in_both_alphabets),
        ON_BUILTIN(overlapping_keys_all_arrive_and_a_held_one_repeats),
        ON_BUILTIN(the_warm_start_keeps_memory_and_follows_its_vector),
        ON_BUILTIN(the_monitor),
        ON_BUILTIN(text_wraps_scrolls_and_goes_where_it_is_put),
        ON_BUILTIN(graphics),
        ON_BUILTIN(the_printer_gives_utf8_with_either_polarity),
        ON_BUILTIN(the_screen_dump_is_the_screen),
        ON_BUILTIN(the_demo_moves_plays_and_ends),
        ON_BUILTIN(typing_is_deterministic),
        ON_BUILTIN(random_code_is_harmless_and_deterministic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
