// Files, typing and screen text, on the built-in firmware.
#include "tests/orionpro/bench.h"

enum {
    ODI_BYTES = 819200
};

/// An ORDOS file, valid until the next call but one.
static bytes ord(const char *name, uint16_t address, bytes code) {
    static buffer files[2];
    static unsigned turn;
    buffer *file = &files[turn++ % 2];
    file->size = 0;
    buffer_printf(file, "%-8s", name);
    buffer_add_le16(file, address);
    buffer_add_le16(file, (code.size + 15) / 16 * 16);
    buffer_add_le32(file, 0);
    buffer_add(file, code.data, code.size);
    buffer_fill(file, 0, -code.size % 16);
    return buffer_bytes(file);
}

/// Prints "HI, МИР" through F818 and waits for keys.
static bytes greeting(void) {
    return ord("HELLO$", 0x0100,
               BYTES(0x21, 0x0B, 0x01, 0xCD, 0x18, 0xF8, 0xCD, 0x03, 0xF8, 0x18, 0xFB, 'H', 'I',
                     ',', ' ', 'm', 'i', 'r', 0));
}

TEST(a_program_starts_from_the_menu_whatever_its_file_is_called) {
    machine *m = rig_new("orion-pro", "");
    rig_expect(m, "Monitor", 3000);
    rig_check_determinism(m, 100, 1);
    assert_string_equal(rig_load(m, "download", greeting(), ""), "");
    rig_expect(m, "HI, МИР", 1000);
    assert_int_equal(bench_in(m, 0x00), 0x16);
    assert_int_equal(bench_in(m, 0x0A), 0xE0);
    rig_check_determinism(m, 200, 2);
    machine_free(m);
}

TEST(files_gather_on_drive_b) {
    machine *m = rig_new("orion-pro", "program-clock=fast");
    rig_load(m, "", ord("NOTES.TX", 0x1000, BYTES(1)), "");
    rig_expect(m, "NOTES.TX", 2000);
    rig_load(m, "", greeting(), "");
    rig_expect(m, "HI, МИР", 1000);
    assert_int_equal(bench_in(m, 0x0A), 0xC0);
    rig_load(m, "", ord("NOTES.TX", 0x1000, BYTES(2)), ""); // The program runs on.
    rig_wait(m, 200);
    assert_contains(rig_text(m), "HI, МИР");
    assert_int_equal(bench_read(m, "ram", 0x10000), 'H');
    assert_int_equal(bench_read(m, "ram", 0x10040), 2);
    assert_int_equal(bench_read(m, "ram", 0x10050), 0xFF);

    static const uint8_t large[0xBFC0] = {0xC9};
    assert_contains(rig_load(m, "", ord("BIG", 0, (bytes){large, sizeof large}), ""),
                    "HELLO$   has left");
    machine_free(m);
}

TEST(a_data_file_is_not_written_over_cp_m) {
    machine *m = rig_new("orion-pro", "dip=A7");
    rig_settle(m);
    bench_write(m, "ram", 0x10000, BYTES(0xC3, 0x03, 0xE0)); // CP/M's first bytes.
    rig_load(m, "", ord("NOTES.TX", 0x1000, BYTES(1)), "");
    rig_expect(m, "NOTES.TX", 2000); // The shell has started anew.
    machine_free(m);
}

TEST(of_files_that_come_together_the_program_runs) {
    machine *m = rig_new("orion-pro", "");
    media_file files[] = {{"level.ord", ord("LEVEL1", 0, BYTES(7))}, {"game.ord", greeting()}};
    media_report report;
    error_info err;
    assert_ok(machine_load(m, &(load_request){LIST(files), .size_limit = 1000}, &report, &err),
              err);
    assert_phrase_contains(buffer_text(&report.note), "HELLO$ is on drive B: and starts at 0100");
    media_report_free(&report);
    rig_check_determinism(m, 100, 3);
    rig_expect(m, "HI, МИР", 3000);
    assert_int_equal(bench_read(m, "ram", 0x10010), 7);
    machine_free(m);
}

TEST(a_tape_is_checked_and_started) {
    bytes file = greeting();
    buffer tape = {0};
    buffer_add(&tape, file.data, 8);
    buffer_fill(&tape, 0, 64);
    buffer_add(&tape, (uint8_t[]){0xE6, 0, 0, 0, file.size - 1}, 5);
    buffer_add(&tape, file.data, file.size);
    uint16_t sum = 0;
    for (size_t i = 0; i < file.size; i++) // The last byte is 0.
        sum += 0x101 * file.data[i];
    buffer_add(&tape, (uint8_t[]){0, 0, 0xE6, sum >> 8, sum}, 5);
    machine *m = rig_new("orion-pro", "");
    rig_refuse(m, "", (bytes){tape.data, 100}, ERROR_TRUNCATED_FILE, "23 of 48 bytes");
    assert_string_equal(rig_load(m, "", buffer_bytes(&tape), ""), "");
    rig_expect(m, "HI, МИР", 1000);
    tape.data[tape.size - 1]++;
    assert_contains(rig_load(m, "", buffer_bytes(&tape), ""), "checksum");
    buffer_free(&tape);
    machine_free(m);
}

TEST(bad_files_are_refused_and_short_ones_mended) {
    static const uint8_t code[64] = {0x76};
    machine *m = rig_new("orion-pro", "");
    bytes file = ord("GAME$", 0, (bytes){code, sizeof code});
    rig_refuse(m, "", (bytes){file.data, 40}, ERROR_TRUNCATED_FILE, "24 of 64 bytes");
    rig_refuse(m, "a.ord", (bytes){file.data, 11}, ERROR_TRUNCATED_FILE, "header");
    rig_refuse(m, "a.bru", (bytes){code, sizeof code}, ERROR_DAMAGED_FILE, "no ORDOS file name");
    rig_refuse(m, "a.ord", bytes_of_text("Dear diary, today I"), ERROR_UNKNOWN_FORMAT,
               "plain text");
    assert_contains(rig_load(m, "", (bytes){file.data, file.size - 8}, ""), "8 bytes short");
    rig_refuse(m, "", ord("TOP$", 0xFFF0, (bytes){code, 32}), ERROR_DAMAGED_FILE, "end of RAM");

    error_info err;
    assert_ok(machine_insert_blank(m, "", "", &err), err);
    buffer disk = rig_export(m, "a", "");
    rig_refuse(m, "", (bytes){disk.data, 500000}, ERROR_TRUNCATED_FILE, "500000 of 819200");
    disk.data[0]++;
    rig_refuse(m, "a.odi", (bytes){disk.data, 500000}, ERROR_DAMAGED_FILE, "500000 bytes");
    buffer_free(&disk);
    machine_free(m);
}

TEST(disks_of_every_size_come_back_as_they_went_in) {
    static const size_t sizes[] = {ODI_BYTES, 829440, 737280, 983040, 1740800};
    static uint8_t image[1740800];
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof image; i += 100)
        image[i] = random_next(&seed);
    machine *m = bench_new("");
    for (unsigned i = 0; i < COUNT_OF(sizes); i++) {
        rig_load(m, "", (bytes){image, sizes[i]}, "b");
        buffer back = rig_export(m, "b", "odi");
        assert_int_equal(back.size, sizes[i]);
        assert_true(memcmp(back.data, image, back.size) == 0);
        buffer_free(&back);
    }
    machine_free(m);
}

TEST(a_write_survives_a_snapshot_in_its_middle) {
    machine *m = bench_new("");
    error_info err;
    assert_ok(machine_insert_blank(m, "b", "", &err), err);
    bench_out(m, 0x14, 0x01); // Drive B, side 1.
    bench_out(m, 0x12, 2);
    bench_out(m, 0x10, 0xA0);
    // loop: IN A,(10); AND 2; JR Z,loop; INC C; LD A,C; OUT (13),A; JR loop
    bench_start(m, BYTES(0xDB, 0x10, 0xE6, 0x02, 0x28, 0xFA, 0x0C, 0x79, 0xD3, 0x13, 0x18, 0xF4));
    rig_wait(m, 15);
    assert_int_equal(machine_lamps(m), 0x06);
    assert_false(m->type->slot_status(m, 1).written);
    rig_check_determinism(m, 60, 4);
    machine *copy = rig_clone(m);
    rig_wait(copy, 40);
    assert_true(copy->type->slot_status(copy, 1).written);
    machine *restored = rig_clone(copy);
    assert_int_not_equal(copy->type->slot_status(copy, 1).work_hash, 0);
    assert_int_equal(restored->type->slot_status(restored, 1).work_hash,
                     copy->type->slot_status(copy, 1).work_hash);
    machine_free(restored);
    buffer disk = rig_export(copy, "b", "");
    assert_int_equal(disk.size, ODI_BYTES);
    for (unsigned i = 5 * 1024; i < 8 * 1024; i++)
        assert_int_equal(disk.data[i], i / 1024 == 6 ? i & 0xFF : 0xE5);
    buffer_free(&disk);
    machine_free(copy);
    machine_free(m);
}

TEST(a_damaged_snapshot_is_refused_or_runs) {
    machine *m = bench_new("floppy=real");
    error_info err;
    assert_ok(machine_insert_blank(m, "a", "", &err), err);
    bench_out(m, 0x10, 0xF0);
    bench_out(m, 0x13, 0x4E);
    buffer saved = {0}, text = {0};
    blob_set blobs = {0};
    assert_ok(machine_save(m, &saved, &blobs, &err), err);
    unsigned refused = 0, tried = 0;
    // Apart from the RAM in its middle, it is all small fields.
    for (size_t i = 0; i < saved.size; i++) {
        for (unsigned bit = 1; bit < 0x100 && (i < 250 || i + 250 > saved.size); bit <<= 3) {
            saved.data[i] ^= bit;
            machine *copy = machine_restore(m->type, buffer_bytes(&saved), &blobs, &err);
            saved.data[i] ^= bit;
            tried++;
            refused += !copy;
            if (copy) {
                rig_wait(copy, 25);
                machine_read_text(copy, &text);
            }
            machine_free(copy);
        }
    }
    assert_in_range(refused, 1, tried - 1);
    blob_set_free(&blobs);
    buffer_free(&saved);
    buffer_free(&text);
    machine_free(m);
}

TEST(a_rom_disk_has_a_bank_for_each_bit) {
    static uint8_t image[0x20000] = {0xC3, 0x30, 0xB8};
    image[0x01234] = 1;
    image[0x11234] = 2;
    machine *m = bench_new("");
    rig_load(m, "", (bytes){image, sizeof image}, "");
    bench_out(m, 0x2B, 0x90);
    bench_write(m, "ports", 0x29, BYTES(0x34, 0x12));
    for (unsigned bank = 0; bank < 3; bank++) {
        bench_out(m, 0x2C, 1 << bank);
        assert_int_equal(bench_in(m, 0x28), bank < 2 ? bank + 1 : 0xFF);
    }
    machine_free(m);
}

TEST(the_printer_gives_text_in_each_character_set) {
    static const char *const cases[][3] = {
        {"printer=auto", "Hi \x8F\xA5\xE7\xA0\xE2\xEC\r\n\r\n", "Hi Печать\n\n"},
        {"printer=auto", "Hi \xF0\xC5\xDE\xC1\xD4\xD8\x07\n", "Hi Печать\n"},
        {"printer=koi7", "HI pe~atx\r", "HI ПЕЧАТЬ\n"},
    };
    machine *m = bench_new("");
    bench_out(m, 0x03, 0x98);
    for (unsigned i = 0; i < COUNT_OF(cases); i++) {
        rig_set(m, cases[i][0]);
        for (const char *code = cases[i][1]; *code; code++) {
            bench_write(m, "ports", 0x01, BYTES(~*code, 1));
            bench_out(m, 0x02, 0);
        }
        buffer text = rig_export(m, "printer", ""), raw = rig_export(m, "printer", "prn");
        assert_string_equal(buffer_text(&text), cases[i][2]);
        assert_string_equal(buffer_text(&raw), cases[i][1]);
        buffer_free(&text);
        buffer_free(&raw);
        error_info err;
        assert_ok(machine_eject(m, "printer", &err), err);
    }
    machine_free(m);
}

TEST(typing_loses_nothing_on_either_keyboard) {
    static const char *const switches[] = {"dip=A7", "dip=A3"};
    for (unsigned i = 0; i < COUNT_OF(switches); i++) {
        machine *m = rig_new("orion-pro", switches[i]);
        rig_settle(m);
        bench_check_typing(m, "AAb @^ 009!)*+,-/:;<? ЯЯю Zё\t\n",
                           "AAB @^ 009!)*+,-/:;<? qq` Ze\t\r");
        rig_press(m, "RusLat");
        bench_check_typing(m, "DА", "Da");
        machine_free(m);
    }
}

TEST(the_monitor_takes_a_typed_command) {
    static const char *const switches[] = {"dip=07", "dip=03"};
    for (unsigned i = 0; i < COUNT_OF(switches); i++) {
        machine *m = rig_new("orion-pro", switches[i]);
        rig_type(m, "\nF8000,8001,5a\n");
        rig_expect(m, "F8000,8001,5A", 100);
        assert_int_equal(rig_peek(m, 0x8001), 0x5A);
        machine_free(m);
    }
}

TEST(text_is_read_in_a_font_that_a_program_brought) {
    // A wide face with a stride of 10, at an odd address, made from the monitor's.
    machine *m = rig_new("orion-pro", "dip=A7");
    rig_settle(m);
    for (unsigned i = 0; i < 96 * 8; i++) {
        uint8_t row = rig_peek(m, 0xF000 + i);
        bench_write(m, "ram", 0x28123 + i / 8 * 10 + i % 8, BYTES(row << 1 | row << 3));
    }
    bench_out(m, 0xF8, 0x14);
    bench_out(m, 0xFA, 0x02);
    bench_write(m, "ram", 0x10000, BYTES(0));
    for (unsigned i = 0; i < 5 * 8; i++) {
        uint8_t row = bench_read(m, "ram", 0x28123 + ("BULd!"[i / 8] - ' ') * 10 + i % 8);
        bench_write(m, "ram", 0x14100 + i / 8 * 256 + 13 + i % 8, BYTES(row));
    }
    assert_string_equal(rig_text(m), "\n BULД!\n");
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_program_starts_from_the_menu_whatever_its_file_is_called),
        cmocka_unit_test(files_gather_on_drive_b),
        cmocka_unit_test(a_data_file_is_not_written_over_cp_m),
        cmocka_unit_test(of_files_that_come_together_the_program_runs),
        cmocka_unit_test(a_tape_is_checked_and_started),
        cmocka_unit_test(bad_files_are_refused_and_short_ones_mended),
        cmocka_unit_test(disks_of_every_size_come_back_as_they_went_in),
        cmocka_unit_test(a_write_survives_a_snapshot_in_its_middle),
        cmocka_unit_test(a_damaged_snapshot_is_refused_or_runs),
        cmocka_unit_test(a_rom_disk_has_a_bank_for_each_bit),
        cmocka_unit_test(the_printer_gives_text_in_each_character_set),
        cmocka_unit_test(typing_loses_nothing_on_either_keyboard),
        cmocka_unit_test(the_monitor_takes_a_typed_command),
        cmocka_unit_test(text_is_read_in_a_font_that_a_program_brought),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
