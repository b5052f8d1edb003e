// Files, tapes and snapshots, all made here, on the built-in firmware.
#include <archive.h>
#include <archive_entry.h>

#include "fixture.h"
#include "machines/media/wav.h"

#define HEAD(type, name) \
    'L', 'V', 'O', 'V', '/', '2', '.', '0', '/', type, name, ' ', ' ', ' ', ' ', ' '
/// A program at 9000 that prints a word, in hexadecimal, and returns.
#define SHOWS(high, low) \
    BYTES(HEAD(0xD0, 'P'), 0x00, 0x90, 0x05, 0x90, 0x00, 0x90, 0x21, low, high, 0xC3, 0xD1, 0xFF)

static void load_together(load_request request, const char *words_of_note) {
    media_report report;
    error_info err;
    request.size_limit = 1 << 20;
    assert_ok(machine_load(m, &request, &report, &err), err);
    assert_phrase_contains(buffer_text(&report.note), words_of_note);
    media_report_free(&report);
}

TEST(programs_start_even_during_the_boot_or_over_a_wreck) {
    machine_reset(m, true);
    rig_load(m, "any name", SHOWS(0x12, 0x34), "");
    rig_expect(m, "1234\nGO", 500);
    memset(lviv_of(m)->ram + LVIV_FONT, 0x76, 0x1000);
    rig_load(m, "", SHOWS(0x56, 0x78), "");
    rig_expect(m, "5678\nGO", 500);
}

TEST(hex_and_raw_code_start) {
    rig_load(m, "a.hex", bytes_of_text(":06900000213412C3D1FF70\n:00000001FF\n"), "");
    rig_expect(m, "1234", 500);
    media_file raw = {"a.bin", BYTES(0x21, 0x78, 0x56, 0xC3, 0xD1, 0xFF)};
    load_together((load_request){&raw, 1, .has_address = true, .address = 0x100},
                  "0100-0105, started at 0100");
    rig_expect(m, "5678", 1000);
}

/// Three times: fetch the next part through the firmware, and call it.
#define NEXT_PART 0xCD, 0x94, 0xDD, 0xCD, 0x00, 0x90
#define LOADER                                                                                     \
    BYTES(HEAD(0xD0, 'L'), 0x00, 0x80, 0x1D, 0x80, 0x00, 0x80, 0x21, 0x8C, 0xBE, 0x01, 6, 0, 0x1E, \
          ' ', 0xCD, 0x2A, 0xE1, NEXT_PART, NEXT_PART, NEXT_PART, 0xC9)
#define GAME                                                               \
    {                                                                      \
        {"game.lv10", SHOWS(0x33, 0x33)}, {"readme.txt", BYTES('h', 'i')}, \
            {"GAME.LV0", SHOWS(0x11, 0x11)}, {"game.lvt", LOADER}, {       \
            "game.lv2", SHOWS(0x22, 0x22)                                  \
        }                                                                  \
    }

static const char parts_in_turn[] = "1111P\n2222P\n3333\nGO";

TEST(parts_come_in_turn) {
    const media_file files[] = GAME;
    load_together((load_request){LIST(files), .slot = ""}, "the tape holds 3 of the 4 parts");
    rig_check_determinism(m, 200, 1);
    rig_expect(m, parts_in_turn, 500);
}

TEST(parts_come_in_turn_from_a_zip_at_signal_level) {
    const media_file files[] = GAME;
    uint8_t zip[4096];
    size_t size;
    struct archive *archive = archive_write_new();
    archive_write_set_format_zip(archive);
    archive_write_set_bytes_in_last_block(archive, 1);
    archive_write_open_memory(archive, zip, sizeof zip, &size);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, files[i].name);
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_write_header(archive, entry);
        archive_write_data(archive, files[i].contents.data, files[i].contents.size);
        archive_entry_free(entry);
    }
    archive_write_free(archive);

    rig_set(m, "fast-tape=off");
    rig_load(m, "game.zip", (bytes){zip, size}, "");
    rig_wait(m, 6800);
    assert_null(strstr(rig_text(m), "1111"));
    assert_int_equal(machine_lamps(m), 1);
    rig_check_determinism(m, 600, 2);
    rig_expect(m, parts_in_turn, 30000);
}

TEST(a_file_goes_on_the_tape_if_the_guest_is_waiting) {
    rig_type(m, "MONITOR\nL 100\n");
    rig_wait(m, 200);
    rig_load(m, "", SHOWS(0x12, 0x34), "");
    rig_expect(m, "9100 9105 9000", 1000);
    assert_int_equal(rig_peek(m, 0x9101), 0x34);
    rig_type(m, "L\n");
    rig_press(m, "Down");
    rig_expect(m, ">L\n\nGO", 500);
}

TEST(the_joystick_does_not_move_the_tape) {
    rig_load(m, "", SHOWS(0x12, 0x34), "tape");
    begin_code(m, BYTES(0xD3, 0xC0, 0xDB, 0xC2, 0xC3, CALLER & 0xFF, CALLER >> 8));
    rig_wait(m, 2000);
    assert_int_equal(m->type->slot_status(m, LVIV_SLOT_TAPE).progress, 0);
}

TEST(what_is_saved_loads_again) {
    const bytes lvt =
        BYTES('L', 'V', 'O', 'V', '/', '2', '.', '0', '/', 0xD0, 'C', 'O', 'D', 'E', ' ', ' ', 0,
              0x20, 5, 0x20, 0, 0x20, 0x21, 0x34, 0x12, 0xC3, 0xD1, 0xFF);
    rig_type(m, "MONITOR\nM 2000 21 34 12 C3 D1 FF\n");
    assert_false(m->type->slot_status(m, LVIV_SLOT_RECORDER).exportable);
    rig_type(m, "S 2000,2005,2000\n");
    rig_wait(m, 7000);
    rig_check_determinism(m, 800, 3);
    rig_expect(m, "2000\n>", 5000);
    assert_export(m, "recorder", "lvt", lvt);
    rig_type(m, "THE KEYS CLICK\n");
    assert_export(m, "recorder", "", lvt);

    buffer wav = rig_export(m, "recorder", "wav");
    machine_reset(m, true);
    assert_string_equal(rig_load(m, "a.wav", buffer_bytes(&wav), ""), "");
    rig_expect(m, "1234", 500);
    buffer_free(&wav);
}

TEST(a_worn_tape_loads_fast_or_not) {
    static const unsigned speeds[] = {85, 120};
    bytes file = SHOWS(0x55, 0xF0);
    buffer clean = {0};
    lviv_signal_add_file(&clean, (bytes){file.data + 9, file.size - 9});
    uint64_t seed = 1;
    for (unsigned i = 0; i < 2 * COUNT_OF(speeds); i++) {
        buffer worn = {0}, wav = {0};
        reader in = {.rest = buffer_bytes(&clean)};
        if (i / 2)
            buffer_add_varint(&worn, 5000); // inverts the signal
        for (int bias = 70; in.rest.size; bias = -bias)
            buffer_add_varint(&worn, reader_varint(&in) * speeds[i / 2] / 100 + bias +
                                         random_below(&seed, 60) - 30);
        error_info err;
        assert_ok(wav_encode(buffer_bytes(&worn), LVIV_CLOCK_HZ, &wav, &err), err);
        rig_set(m, i % 2 ? "fast-tape=on" : "fast-tape=off");
        machine_reset(m, true);
        rig_load(m, "", buffer_bytes(&wav), "tape");
        rig_type(m, i / 2 ? "MONITOR\nR\n" : "BLOAD \"\",R\n");
        rig_expect(m, "55F0", i % 2 ? 500 : 15000);
        buffer_free(&worn);
        buffer_free(&wav);
    }
    buffer_free(&clean);
}

/// A machine that is about to call F812 in this ROM, with video RAM switched in.
static buffer make_snapshot(bytes rom, size_t extra_bytes) {
    buffer file = {0};
    buffer_add(&file, "LVOV/DUMP/2.0/H+", 17);
    buffer_fill(&file, 0x76, LVIV_ROM);
    buffer_add(&file, rom.data, rom.size);
    buffer_fill(&file, 0x35, LVIV_BANK_BYTES);
    buffer_fill(&file, 0xFF, 256);
    memcpy(file.data + file.size - 256 + 0xC0, (uint8_t[]){0x00, 0xBD, 0xF0, 0x08}, 4);
    buffer_add(&file, (uint8_t[]){1, 2, 3, 4, 5, 6, 7, 0xFF, 0x00, 0xAF, 0x34, 0x92}, 12);
    buffer_fill(&file, 0, extra_bytes);
    return file;
}

TEST(snapshots_of_both_sizes_resume_with_their_rom) {
    uint8_t rom[LVIV_BANK_BYTES];
    memcpy(rom, lviv_firmware.data, sizeof rom);
    for (unsigned foreign = 0; foreign < 2; foreign++) {
        rom[0x100] ^= foreign;
        buffer file = make_snapshot((bytes){rom, sizeof rom}, 14 * foreign);
        assert_int_equal(file.size, foreign ? 82219 : 82205);
        rig_refuse(m, "a.sav", (bytes){file.data, 82204}, ERROR_TRUNCATED_FILE,
                   "82204 of its 82205");
        load_together((load_request){&(media_file){"a.sav", buffer_bytes(&file)}, 1, .slot = ""},
                      foreign ? "has replaced the machine's; resumed at 9234" : "resumed at 9234");
        const i8080 *cpu = cpu_of(m);
        assert_true(cpu->bc == 0x0102 && cpu->de == 0x0304 && cpu->hl == 0x0506 && cpu->a == 7 &&
                    cpu->flags == I8080_FLAGS && cpu->sp == 0xAF00);
        assert_int_equal(rig_peek(m, 0x4000), 0x35);
        assert_int_equal(rig_peek(m, 0xC100), rom[0x100]);
        assert_int_equal(rig_pixel(m, 0, 0), 0xFFFF00);
        assert_string_equal(m->rom_labels[0], foreign ? "The ROM in a.sav" : "");
        rig_check_determinism(m, 100, 4);
        buffer_free(&file);
    }
}

TEST(bad_files_change_nothing) {
    bytes good = SHOWS(0, 0);
    for (size_t size = 1; size < good.size; size++)
        rig_refuse(m, "a.lvt", (bytes){good.data, size}, ERROR_TRUNCATED_FILE, "a.lvt: the");
    rig_refuse(m, "", BYTES(HEAD(0xD0, 'P'), 5, 0, 4, 0, 0, 0, 0), ERROR_DAMAGED_FILE,
               "before its start");
    rig_refuse(m, "", BYTES(HEAD(0xD3, 'B'), 0x29, 0x17, 10, 0, 0x80), ERROR_TRUNCATED_FILE,
               "BASIC");
    rig_refuse(m, "", bytes_of_text("LVOV/DUMP/3.0/F and more"), ERROR_UNSUPPORTED, "version 2.0");
    rig_refuse(m, "", bytes_of_text(":01C00000003F\n:00000001FF\n"), ERROR_TOO_LARGE, "end of RAM");
    rig_refuse(m, "a.lvt", bytes_of_text("Dear reader,\n"), ERROR_UNKNOWN_FORMAT, "Lviv tape file");
}

TEST(mangled_files_are_harmless) {
    uint64_t seed = 1;
    for (unsigned i = 0; i < 200; i++) {
        bytes good = LOADER;
        uint8_t file[64];
        memcpy(file, good.data, good.size);
        for (unsigned count = 0; count < 3; count++)
            file[9 + random_below(&seed, 13)] = random_below(&seed, 256);
        load_request request = {&(media_file){"", {file, good.size}}, 1, "", .size_limit = 64};
        media_report report;
        error_info err = {0};
        assert_true(machine_load(m, &request, &report, &err) || err.code != ERROR_NONE);
        media_report_free(&report);
        machine_run(m, UINT64_MAX);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        ON_BUILTIN(programs_start_even_during_the_boot_or_over_a_wreck),
        ON_BUILTIN(hex_and_raw_code_start),
        ON_BUILTIN(parts_come_in_turn),
        ON_BUILTIN(parts_come_in_turn_from_a_zip_at_signal_level),
        ON_BUILTIN(a_file_goes_on_the_tape_if_the_guest_is_waiting),
        ON_BUILTIN(the_joystick_does_not_move_the_tape),
        ON_BUILTIN(what_is_saved_loads_again),
        ON_BUILTIN(a_worn_tape_loads_fast_or_not),
        ON_BUILTIN(snapshots_of_both_sizes_resume_with_their_rom),
        ON_BUILTIN(bad_files_change_nothing),
        ON_BUILTIN(mangled_files_are_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
