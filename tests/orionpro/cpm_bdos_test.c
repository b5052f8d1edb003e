// The built-in CP/M as a program sees it: the BDOS's functions and the BIOS's vector.
#include "tests/orionpro/cpm_calls.h"

#define DATA "DATA    BIN"

enum {
    LINE = 0x1000,
    DRIVE_A = 1,
    DRIVE_B,
    DRIVE_C,
    DRIVE_D,
};

static machine *with_disk(const char *settings, disk_format format) {
    buffer disk = cpm_format(format);
    machine *m = cpm_at_prompt(settings, buffer_bytes(&disk));
    buffer_free(&disk);
    cpm_take_over(m);
    return m;
}

static void fill_record(machine *m, uint8_t value) {
    uint8_t record[RECORD_BYTES];
    for (unsigned i = 0; i < sizeof record; i++)
        record[i] = value * (i | 1);
    rig_poke(m, DMA, (bytes){record, sizeof record});
}

static void assert_record(const uint8_t *record, uint8_t value) {
    for (unsigned i = 0; i < RECORD_BYTES; i++)
        assert_int_equal(record[i], (uint8_t)(value * (i | 1)));
}

static void assert_read(const machine *m, uint8_t value) {
    buffer record = read_space(m, "cpu", DMA, RECORD_BYTES);
    assert_record(record.data, value);
    buffer_free(&record);
}

static uint16_t word_at(const machine *m, unsigned address) {
    return rig_peek(m, address) | rig_peek(m, address + 1) << 8;
}

static unsigned free_blocks(machine *m) {
    unsigned last = word_at(m, bdos(m, F_PARAMETERS, 0) + 5), map = bdos(m, F_ALLOCATION, 0);
    unsigned count = 0;
    for (unsigned block = 0; block <= last; block++)
        count += !(rig_peek(m, map + block / 8) & 0x80 >> block % 8);
    return count;
}

/// The call does not come back: it shows the error, and the command processor starts again.
static void expect_error(machine *m, bdos_function function, uint16_t de, const char *error) {
    begin_call(m, BDOS, (registers){.bc = function, .de = de});
    rig_expect(m, error, 5000);
    rig_wait(m, 1000);
    assert_true(ends_with_prompt(rig_text(m)));
    cpm_take_over(m);
}

TEST(the_small_functions_answer) {
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    assert_space(m, "cpu", 0, BYTES(0xC3, 0x03, 0xDA, 0x95, 0, 0xC3, 0x06, 0xCC));
    assert_int_equal(bdos(m, F_VERSION, 0), 0x22);
    bdos(m, F_SET_IO_BYTE, 0x81);
    assert_int_equal(bdos(m, F_GET_IO_BYTE, 0), 0x81);
    bdos(m, F_USER, 7);
    assert_int_equal(bdos(m, F_USER, 0xFF), 7);
    assert_int_equal(bdos(m, F_READ_TAPE, 0), 0x1A);
    bdos(m, F_PUNCH, 'P');
    bdos(m, F_LIST, 'L');
    buffer paper = rig_export(m, "printer", "prn");
    assert_string_equal(buffer_text(&paper), "L");
    buffer_free(&paper);

    bdos(m, F_SELECT, 3);
    bdos(m, F_PROTECT, 0);
    assert_int_equal(bdos(m, F_DRIVE, 0), 3);
    assert_int_equal(bdos(m, F_LOGGED_IN, 0), 0x9);
    assert_int_equal(bdos(m, F_PROTECTED, 0), 0x8);
    bdos(m, F_RESET_DRIVES, 0x8);
    assert_int_equal(bdos(m, F_LOGGED_IN, 0), 0x1);
    assert_int_equal(bdos(m, F_PROTECTED, 0), 0);
    bdos(m, F_RESET_DISKS, 0);
    assert_int_equal(bdos(m, F_DRIVE, 0), 0);

    z80 *cpu = &orionpro_of(m)->cpu;
    cpu->ix = 0x1234;
    cpu->iy = 0x5678;
    on_file(m, F_MAKE, 0, DATA);
    for (unsigned function = F_WRITE_ZERO_FILLED + 1; function < 256; function++)
        assert_true(function == F_CALL_BIOS || bdos(m, function, 0) == 0);
    assert_int_equal(cpu->ix << 16 | cpu->iy, 0x12345678);
    machine_free(m);
}

TEST(the_console_takes_each_key_once) {
    static const char *const settings[] = {CPM_IN_PAGE_2, CPM_IN_PAGE_1, "dip=23"};
    // LD HL,1000; loop: PUSH HL; LD C,6; LD E,FF; CALL 5; POP HL; OR A; JR Z,loop;
    // LD (HL),A; INC HL; JR loop
    bytes poll = BYTES(0x21, 0x00, 0x10, 0xE5, 0x0E, 6, 0x1E, 0xFF, 0xCD, 5, 0, 0xE1, 0xB7, 0x28,
                       0xF4, 0x77, 0x23, 0x18, 0xF0);
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        machine *m = with_disk(settings[i], usual_format);
        assert_int_equal(bdos(m, F_KEY_STATUS, 0), 0);
        assert_int_equal(bdos(m, F_CONSOLE, 0xFF), 0);
        rig_poke(m, LINE, BYTES('\n', 'X', '\t', 'Y', '$'));
        bdos(m, F_PRINT_STRING, LINE);
        bdos(m, F_PRINT, '1');
        bdos(m, F_CONSOLE, '2');
        begin_call(m, BDOS, (registers){.bc = F_READ_KEY});
        rig_type(m, "Q");
        assert_int_equal(finish_call(m).a, 'Q');
        assert_contains(rig_text(m), "X     Y12Q");

        rig_poke(m, 0x100, poll);
        begin_call(m, 0x100, (registers){0});
        rig_wait(m, 100);
        rig_type(m, "LLAMA 1001");
        rig_wait(m, 500);
        cpm_take_over(m);
        assert_space(m, "cpu", LINE, (bytes){(const uint8_t *)"LLAMA 1001", 11});
        machine_free(m);
    }
}

TEST(a_line_can_be_edited) {
    static const struct {
        const char *before, *key, *after, *line, *shown;
    } cases[] = {
        {"abc", "Left", "d\n", "abd", "abd\n"},
        {"ab\t", "Backspace", "e\n", "abe", "abe\n"},
        {"f\033\b", "Left", "g\n", "g", " g\n"},
        {"wrong", "Ctrl+X", "h\n", "h", " h\n"},
        {"wrong", "Ctrl+U", "i\n", "i", "wrong#\n    i\n"},
        {"jk", "Ctrl+R", "l\n", "jkl", "jk#\n    jkl\n"},
        {"m", "Ctrl+E", "n\n", "mn", "m\n    n\n"},
        {"o", "Ctrl+C", "\n", "o\3", "o^C\n"},
        {"1234", "5", "6", "123456", "123456\n"},
    };
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bdos(m, F_PRINT, '\f');
        bdos(m, F_PRINT, '\r');
        rig_poke(m, LINE, BYTES(6));
        begin_call(m, BDOS, (registers){.bc = F_READ_LINE, .de = LINE});
        rig_wait(m, 100);
        rig_type(m, cases[i].before);
        rig_press(m, cases[i].key);
        rig_type(m, cases[i].after);
        finish_call(m);
        assert_int_equal(rig_peek(m, LINE + 1), strlen(cases[i].line));
        assert_space(m, "cpu", LINE + 2, bytes_of_text(cases[i].line));
        assert_contains(rig_text(m), cases[i].shown);
    }
    machine_free(m);
}

/// Writes a file in order, then here and there, and holds all that it reads to a model.
static void check_against_model(machine *m, uint8_t drive, const disk_format *format) {
    enum {
        FIRST_RECORDS = 300,
        RECORDS = 700
    };
    uint8_t model[RECORDS] = {0};
    uint64_t seed = drive;
    assert_in_range(on_file(m, F_MAKE, drive, DATA), 0, 3);
    for (unsigned i = 0; i < FIRST_RECORDS; i++) {
        fill_record(m, model[i] = i % 255 + 1);
        assert_int_equal(bdos(m, F_WRITE, FCB), 0);
    }
    bdos(m, F_POSITION, FCB);
    assert_int_equal(random_record(m), FIRST_RECORDS);
    for (unsigned i = FIRST_RECORDS; i % 32; i++) {
        fill_record(m, 0);
        assert_int_equal(on_record(m, F_WRITE_RANDOM, i), 0);
    }
    for (unsigned i = 0; i < 60; i++) {
        unsigned record = i ? random_below(&seed, RECORDS) : RECORDS - 1;
        if (i % 2 == 0) {
            fill_record(m, model[record] = 1 + random_below(&seed, 255));
            assert_int_equal(on_record(m, F_WRITE_ZERO_FILLED, record), 0);
        } else if (on_record(m, F_READ_RANDOM, record) == 0) {
            assert_read(m, model[record]);
        } else {
            assert_int_equal(model[record], 0);
        }
    }
    assert_in_range(bdos(m, F_CLOSE, FCB), 0, 3);

    bdos(m, F_RESET_DISKS, 0);
    on_file(m, F_SIZE, drive, DATA);
    assert_int_equal(random_record(m), RECORDS);
    assert_in_range(on_file(m, F_OPEN, drive, DATA), 0, 3);
    for (unsigned i = 0; i < FIRST_RECORDS; i++) {
        assert_int_equal(bdos(m, F_READ, FCB), 0);
        assert_read(m, model[i]);
    }
    assert_int_equal(on_record(m, F_READ_RANDOM, RECORDS - 1), 0);
    assert_int_equal(bdos(m, F_READ, FCB), 0);
    assert_read(m, model[RECORDS - 1]);
    assert_int_equal(bdos(m, F_READ, FCB), 1);
    assert_int_equal(on_record(m, F_READ_RANDOM, 5000), 4);
    assert_int_equal(on_record(m, F_READ_RANDOM, 0x10000), 6);
    if (!format)
        return;
    buffer file = get_file(m, drive == DRIVE_A ? "a" : "b", *format, "0:data.bin");
    assert_int_equal(file.size, RECORDS * RECORD_BYTES);
    for (size_t i = 0; i < RECORDS; i++)
        assert_record(file.data + i * RECORD_BYTES, model[i]);
    buffer_free(&file);
}

TEST(files_hold_what_was_written_on_every_drive) {
    static const disk_format large_blocks = {80, 2, 9, 512, 4096, 128};
    static const disk_format one_side = {40, 1, 16, 256, 1024, 64};
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    buffer disk = cpm_format(large_blocks);
    rig_load(m, "b.odi", buffer_bytes(&disk), "b");
    buffer_free(&disk);
    check_against_model(m, DRIVE_A, &usual_format);
    check_against_model(m, DRIVE_B, &large_blocks);
    check_against_model(m, DRIVE_C, NULL);
    check_against_model(m, DRIVE_D, NULL);
    machine_free(m);
    m = with_disk(CPM_IN_PAGE_1, one_side);
    check_against_model(m, DRIVE_A, &one_side);
    machine_free(m);
}

TEST(a_file_may_pass_512_kb) {
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    on_file(m, F_MAKE, DRIVE_D, DATA);
    fill_record(m, 1);
    assert_int_equal(on_record(m, F_WRITE_RANDOM, 4095), 0);
    assert_int_equal(bdos(m, F_WRITE, FCB), 0);
    fill_record(m, 2);
    assert_int_equal(bdos(m, F_WRITE, FCB), 0);
    assert_int_equal(on_record(m, F_WRITE_RANDOM, 65535), 0);
    assert_int_equal(bdos(m, F_WRITE, FCB), 0);
    assert_int_equal(bdos(m, F_WRITE, FCB), 1);
    bdos(m, F_CLOSE, FCB);
    on_file(m, F_SIZE, DRIVE_D, DATA);
    assert_int_equal(random_record(m), 65536);
    on_file(m, F_OPEN, DRIVE_D, DATA);
    fill_record(m, 0);
    assert_int_equal(on_record(m, F_READ_RANDOM, 4096), 0);
    assert_read(m, 2);
    machine_free(m);
}

static unsigned count_matches(machine *m, uint8_t drive, const char *pattern) {
    unsigned count = 0;
    for (unsigned found = on_file(m, F_SEARCH, drive, pattern); found != NOT_FOUND;
         found = bdos(m, F_SEARCH_NEXT, 0))
        count += rig_peek(m, DMA + 32 * found) != 0xE5;
    return count;
}

TEST(names_users_and_attributes_are_kept_apart) {
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    static const char *const names[] = {"ONE     TXT", "TWO     TXT", "THREE   TXT", "ONE     COM",
                                        "FIVE    TXT"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_int_equal(on_file(m, F_MAKE, 0, names[i]), i % 4);
    bdos(m, F_USER, 5);
    assert_int_equal(on_file(m, F_OPEN, 0, names[0]), NOT_FOUND);
    on_file(m, F_MAKE, 0, names[0]);
    bdos(m, F_USER, 0);
    assert_int_equal(count_matches(m, 0, "????????TXT"), 4);
    assert_int_equal(count_matches(m, '?', "???????????"), 6);

    name_file(m, 0, names[1]);
    rig_poke(m, FCB_NEW_NAME, bytes_of_text("SIX     DOC"));
    assert_int_equal(bdos(m, F_RENAME, FCB), 1);
    assert_int_equal(bdos(m, F_RENAME, FCB), NOT_FOUND);
    assert_int_equal(on_file(m, F_SET_ATTRIBUTES, 0, "SIX     \xC4OC"), 1);
    assert_int_equal(on_file(m, F_OPEN, 0, "S??????????"), 1);
    assert_space(m, "cpu", FCB + 1, bytes_of_text("SIX     \xC4OC"));
    expect_error(m, F_WRITE, FCB, "BDOS ERR ON A: FILE R/O");
    name_file(m, 0, "SIX     DOC");
    expect_error(m, F_DELETE, FCB, "FILE R/O\n    A>\n    BDOS ERR ON A: FILE R/O");

    assert_in_range(on_file(m, F_DELETE, 0, "????????TXT"), 0, 3);
    assert_int_equal(on_file(m, F_DELETE, 0, "????????TXT"), NOT_FOUND);
    assert_int_equal(count_matches(m, '?', "???????????"), 3);
    machine_free(m);
}

TEST(a_full_disk_and_a_full_directory_are_told) {
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    bdos(m, F_SELECT, 2);
    assert_int_equal(free_blocks(m), 124);
    on_file(m, F_MAKE, 0, DATA);
    for (unsigned i = 0; i < 124 * 8; i++)
        assert_int_equal(bdos(m, F_WRITE, FCB), 0);
    assert_int_equal(bdos(m, F_WRITE, FCB), 2);
    bdos(m, F_CLOSE, FCB);
    assert_int_equal(free_blocks(m), 0);
    on_file(m, F_DELETE, 0, DATA);
    assert_int_equal(free_blocks(m), 124);

    char name[12];
    for (unsigned i = 0; i <= 64; i++) {
        snprintf(name, sizeof name, "%011u", i);
        assert_int_equal(on_file(m, F_MAKE, 0, name), i < 64 ? i % 4 : NOT_FOUND);
    }
    on_file(m, F_OPEN, 0, "00000000001");
    assert_int_equal(on_record(m, F_WRITE_RANDOM, 128), 5);
    machine_free(m);
}

TEST(a_disk_that_is_changed_under_a_program_is_not_written) {
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    on_file(m, F_MAKE, 0, DATA);
    for (unsigned i = 0; i < 8; i++)
        bdos(m, F_WRITE, FCB);
    bdos(m, F_CLOSE, FCB);
    on_file(m, F_OPEN, 0, DATA);
    bdos(m, F_READ, FCB);
    buffer other = cpm_format(usual_format);
    put_file(usual_format, &other, "0:other.txt", bytes_of_text("other"));
    rig_load(m, "other.odi", buffer_bytes(&other), "a");
    buffer_free(&other);
    name_file(m, 0, "NEW        ");
    expect_error(m, F_MAKE, FCB, "BDOS ERR ON A: R/O");
    assert_false(m->type->slot_status(m, 0).written);
    assert_int_equal(on_file(m, F_MAKE, 0, "NEW        "), 1);
    machine_free(m);
}

TEST(a_disk_that_is_taken_out_is_a_bad_sector) {
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    on_file(m, F_MAKE, 0, DATA);
    bdos(m, F_WRITE, FCB);
    error_info err;
    assert_ok(machine_eject(m, "a", &err), err);
    begin_call(m, BDOS, (registers){.bc = F_CLOSE, .de = FCB});
    rig_expect(m, "BDOS ERR ON A: BAD SECTOR", 5000);
    rig_press(m, "Ctrl+C");
    rig_wait(m, 2000);
    assert_true(ends_with_prompt(rig_text(m)));
    machine_free(m);
}

TEST(a_block_beyond_the_disk_is_not_written) {
    buffer disk = cpm_format(usual_format);
    // Block 1000h would wrap round to the directory.
    static const uint8_t entry[32] = "\0" DATA "\0\0\0\x10\0\x10";
    memcpy(disk.data + (size_t)SYSTEM_TRACKS * 5 * 1024, entry, sizeof entry);
    machine *m = cpm_at_prompt(CPM_IN_PAGE_2, buffer_bytes(&disk));
    buffer_free(&disk);
    cpm_take_over(m);
    assert_int_equal(on_file(m, F_OPEN, 0, DATA), 0);
    assert_int_equal(bdos(m, F_READ, FCB), 0);
    expect_error(m, F_WRITE, FCB, "the directory is damaged");
    assert_false(m->type->slot_status(m, 0).written);
    assert_int_equal(on_file(m, F_DELETE, 0, DATA), 0);
    assert_int_equal(free_blocks(m), 388);
    machine_free(m);
}

TEST(the_bios_reaches_any_record) {
    enum {
        HOME = CPM_BIOS + 8 * 3,
        SELDSK = HOME + 3,
        SETTRK = SELDSK + 3,
        SETSEC = SETTRK + 3,
        SETDMA = SETSEC + 3,
        READ = SETDMA + 3,
        WRITE = READ + 3,
        LISTST = WRITE + 3,
        SECTRAN = LISTST + 3,
    };
    machine *m = with_disk(CPM_IN_PAGE_2, usual_format);
    assert_int_equal(CALL(m, SELDSK, .bc = 1).hl, 0);
    assert_int_equal(CALL(m, SELDSK, .bc = 4).hl, 0);
    assert_int_equal(word_at(m, word_at(m, CALL(m, SELDSK, .bc = 0).hl + 10)), 40);
    assert_int_equal(CALL(m, SECTRAN, .bc = 39).hl, 40);
    rig_poke(m, LINE, BYTES(16, 0, 0, 7, 0, 0, 0, 0, 0));
    assert_int_equal(bdos(m, F_CALL_BIOS, LINE), 8);
    assert_int_equal(word_at(m, LINE + 7), 8);
    assert_int_equal(CALL(m, LISTST, 0).a, 0xFF);
    CALL(m, SETDMA, .bc = DMA);
    CALL(m, SETTRK, .bc = 159);
    CALL(m, SETSEC, .bc = 40);
    fill_record(m, 9);
    assert_int_equal(CALL(m, WRITE, .bc = 1).a, 0);
    buffer disk = rig_export(m, "a", "odi");
    assert_record(disk.data + disk.size - RECORD_BYTES, 9);
    CALL(m, SETSEC, .bc = 41);
    assert_int_equal(CALL(m, READ, 0).a, 1);
    CALL(m, HOME, 0);
    CALL(m, SETSEC, .bc = 1);
    assert_int_equal(CALL(m, READ, 0).a, 0);
    assert_space(m, "cpu", DMA, (bytes){disk.data, RECORD_BYTES});
    buffer_free(&disk);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_small_functions_answer),
        cmocka_unit_test(the_console_takes_each_key_once),
        cmocka_unit_test(a_line_can_be_edited),
        cmocka_unit_test(files_hold_what_was_written_on_every_drive),
        cmocka_unit_test(a_file_may_pass_512_kb),
        cmocka_unit_test(names_users_and_attributes_are_kept_apart),
        cmocka_unit_test(a_full_disk_and_a_full_directory_are_told),
        cmocka_unit_test(a_disk_that_is_changed_under_a_program_is_not_written),
        cmocka_unit_test(a_disk_that_is_taken_out_is_a_bad_sector),
        cmocka_unit_test(a_block_beyond_the_disk_is_not_written),
        cmocka_unit_test(the_bios_reaches_any_record),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
