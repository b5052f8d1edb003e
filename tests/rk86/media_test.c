// Files and tapes, in and out.
#include "machines/media/wav.h"
#include "machines/rk86/block.h"
#include "machines/rk86/rk86.h"
#include "machines/rk86/signal.h"
#include "tests/support/rig.h"

// At 1100: mvi a,2A; sta 0200; ret.
#define HEADER 0x11, 0x00, 0x11, 0x05
#define CODE 0x3E, 0x2A, 0x32, 0x00, 0x02, 0xC9
#define SUM 0x9C, 0x65
#define PROGRAM HEADER, CODE, 0, 0, 0xE6, SUM
// Two bytes for 3000.
#define SECOND 0x30, 0x00, 0x30, 0x01, 0xAB, 0xCD, 0, 0, 0xE6, 0xAB, 0x78
#define EIGHT_ZEROS 0, 0, 0, 0, 0, 0, 0, 0

enum {
    MARK = 0x0200,
};

static machine *m;

static int power_on(__attribute__((unused)) void **unused) {
    m = rig_new("rk86", "");
    rig_settle(m);
    return 0;
}

static int power_off(__attribute__((unused)) void **unused) {
    machine_free(m);
    return 0;
}

static void assert_ran(bool ran) {
    rig_wait(m, 100);
    assert_int_equal(rig_peek(m, MARK), ran ? 0x2A : 0);
    rig_poke(m, MARK, BYTES(0));
}

static slot_status deck(void) {
    return m->type->slot_status(m, RK86_SLOT_TAPE);
}

/// Reads one block with the Monitor, on a clear screen.
static void read_tape(const char *report) {
    machine_reset(m, false);
    rig_type(m, "I\n");
    rig_expect(m, report, 8000);
}

/// A WAV of a leader, a sync byte and these bytes, as if played at `speed` per cent.
static buffer record_wav(bytes record, unsigned speed) {
    buffer tape = {0}, pulses = {0}, wav = {0};
    rk86_add_sync(&tape);
    buffer_add(&tape, record.data, record.size);
    rk86_modulate(buffer_bytes(&tape), &pulses);
    error_info err;
    assert_ok(wav_encode(buffer_bytes(&pulses), RK86_CLOCK_HZ / 100 * speed, &wav, &err), err);
    buffer_free(&tape);
    buffer_free(&pulses);
    return wav;
}

static bool load_at(const char *name, bytes contents, uint32_t address, error_info *err) {
    load_request request = {.files = &(media_file){name, contents},
                            .file_count = 1,
                            .has_address = true,
                            .address = address,
                            .size_limit = 1 << 20};
    media_report report;
    bool ok = machine_load(m, &request, &report, err);
    media_report_free(&report);
    return ok;
}

TEST(the_checksum_carries_into_its_high_byte_for_all_bytes_but_the_last) {
    assert_int_equal(rk86_checksum(BYTES(0xFF)), 0x00FF);
    assert_int_equal(rk86_checksum(BYTES(0xFF, 0x02)), 0xFF01);
    assert_int_equal(rk86_checksum(BYTES(0xFF, 0x02, 0x10)), 0x0211);
}

TEST(every_variant_of_a_tape_file_starts) {
    const struct {
        const char *name;
        bytes file;
        const char *warning;
    } cases[] = {
        {"a.rk", BYTES(PROGRAM), ""},
        {"", BYTES(0xE6, PROGRAM), ""},
        {"a.bin", BYTES(HEADER, CODE, 0xE6, SUM), ""},
        {"a.txt", BYTES(HEADER, CODE, 0, 0xE6, SUM, 0xE5, 0xE6, 0x1A), ""},
        {"a.pki", BYTES(EIGHT_ZEROS, 0xE6, PROGRAM, EIGHT_ZEROS), ""},
        {"a.gam", BYTES(HEADER, CODE, 0, 0, 0, 0xE6, 0x12, 0x34),
         "the checksum is given as 1234, but the data has 9C65\n"},
        {"a", BYTES(HEADER, CODE), "the block has no checksum\n"},
        {"a.rkr", BYTES(HEADER, CODE, 0, 0, 0xE6, 0x9C), "the block has no checksum\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_string_equal(rig_load(m, cases[i].name, cases[i].file, ""), cases[i].warning);
        assert_ran(true);
        assert_false(deck().loaded);
    }
}

TEST(a_program_starts_on_a_sound_monitor_whatever_ran_before) {
    machine_reset(m, true);
    rig_load(m, "a.rk", BYTES(PROGRAM), "");
    assert_ran(true);
    // It has returned to the prompt, where the next one needs no reset.
    rig_type(m, "D7,7\n");
    rig_expect(m, "0007 00\n-->", 100);
    rig_load(m, "a.rk", BYTES(PROGRAM), "");
    assert_ran(true);
    assert_contains(rig_text(m), "0007 00");
    // lxi sp,0; xra a; sta C001; hlt
    rig_load(m, "dark.bin", BYTES(0x31, 0, 0, 0xAF, 0x32, 0x01, 0xC0, 0x76), "");
    rig_wait(m, 100);
    assert_string_equal(rig_text(m), "");
    rig_load(m, "a.rk", BYTES(PROGRAM), "");
    assert_ran(true);
    assert_contains(rig_text(m), "-->");
}

TEST(hex_fills_only_its_own_bytes_and_starts_at_its_entry) {
    rig_poke(m, 0x1000, BYTES(0x55));
    rig_load(m, "a", bytes_of_text(":010FFF00767B\n:061100003E2A320002C984\n:00110001EE\n"), "");
    assert_ran(true);
    assert_int_equal(rig_peek(m, 0x0FFF), 0x76);
    assert_int_equal(rig_peek(m, 0x1000), 0x55);
}

TEST(raw_bytes_need_an_address_or_the_name_bin) {
    error_info err;
    assert_ok(load_at("a.dat", BYTES(CODE), 0x2345, &err), err);
    assert_ran(true);
    assert_int_equal(rig_peek(m, 0x2345), 0x3E);
    assert_refused(load_at("a.dat", BYTES(CODE), 0x7FFB, &err), err, ERROR_TOO_LARGE, "7FFB-8000");
    assert_refused(load_at("a.dat", BYTES(CODE), UINT32_MAX, &err), err, ERROR_TOO_LARGE, "RAM");
    rig_refuse(m, "a.dat", BYTES(CODE), ERROR_UNKNOWN_FORMAT, "raw binary with an address");
    assert_contains(rig_load(m, "A.BIN", BYTES(CODE), ""), "went to 0000");
    assert_ran(true);
}

TEST(bad_files_are_refused_with_their_cause) {
    static uint8_t large[300 << 10] = {PROGRAM};
    rig_refuse(m, "a.rk", BYTES(0x11, 0x00), ERROR_TRUNCATED_FILE, "header");
    rig_refuse(m, "a.rk", BYTES(HEADER, 1, 2), ERROR_TRUNCATED_FILE, "only 2 of its 6 bytes");
    rig_refuse(m, "", BYTES(0xE6, HEADER, 1), ERROR_TRUNCATED_FILE, "1100-1105");
    rig_refuse(m, "a.rk", BYTES(0x20, 0, 0x10, 0, 1, 2), ERROR_UNKNOWN_FORMAT, "no tape block");
    rig_refuse(m, "a.rk", BYTES(HEADER, CODE, CODE), ERROR_UNKNOWN_FORMAT, "no tape block");
    rig_refuse(m, "a.rk", BYTES(0x7F, 0xFF, 0x80, 0, 1, 2, 0xE6, 1, 3), ERROR_TOO_LARGE,
               "7FFF-8000");
    rig_refuse(m, "a.rk", (bytes){large, sizeof large}, ERROR_TOO_LARGE, "half an hour");
    // Each of these little blocks would get a leader of its own.
    buffer many = {0};
    for (unsigned i = 0; i < 2000; i++)
        buffer_add(&many, BYTES(SECOND).data, BYTES(SECOND).size);
    rig_refuse(m, "a.rk", buffer_bytes(&many), ERROR_TOO_LARGE, "half an hour");
    buffer_free(&many);
    rig_refuse(m, "a.bin", (bytes){large + 16, 0x8001}, ERROR_TOO_LARGE, "0000-8000");
    rig_refuse(m, "a.rk", bytes_of_text("\x89PNG\r\n\x1A\n"), ERROR_UNKNOWN_FORMAT, "PNG");
    rig_refuse(m, "a.bin", bytes_of_text("Read me first.\n"), ERROR_UNKNOWN_FORMAT, "plain text");
    rig_refuse(m, "a.hex", bytes_of_text(":01F000007699\n:00000001FF"), ERROR_TOO_LARGE, "F000");

    buffer cut = record_wav(BYTES(HEADER, 1, 2), 100), tone = {0}, pulses = {0};
    rig_refuse(m, "a.wav", buffer_bytes(&cut), ERROR_TRUNCATED_FILE, "only 2 of its 6 bytes");
    rig_refuse(m, "a.wav", (bytes){cut.data, 20000}, ERROR_TRUNCATED_FILE, "before its data");
    for (unsigned i = 0; i < 1000; i++)
        buffer_add_varint(&pulses, 2000);
    error_info err;
    assert_ok(wav_encode(buffer_bytes(&pulses), RK86_CLOCK_HZ, &tone, &err), err);
    rig_refuse(m, "a.wav", buffer_bytes(&tone), ERROR_UNKNOWN_FORMAT, "holds no data");
    buffer_free(&cut);
    buffer_free(&tone);
    buffer_free(&pulses);
}

TEST(a_file_in_the_deck_waits_for_the_monitor_to_read_it) {
    rig_load(m, "a.gam", BYTES(0xE6, HEADER, CODE, 0xE6, SUM), "tape");
    rig_press(m, "RusLat");
    rig_type(m, "D0,FF\n");
    rig_wait(m, 2000);
    assert_int_equal(deck().progress, 0);
    read_tape("1100\n    1105\n    9C65\n-->");
    assert_int_equal(rig_peek(m, 0x1105), 0xC9);
    assert_ran(false);
}

TEST(a_guest_that_waits_for_a_tape_gets_the_file_as_one) {
    rig_type(m, "I\n");
    rig_wait(m, 500);
    rig_load(m, "a.bin", BYTES(CODE), "");
    rig_wait(m, 1700);
    rig_check_determinism(m, 400, 4);
    rig_expect(m, "0000\n    0005\n    9C65\n-->", 1000);
    assert_ran(false);
}

TEST(a_loader_that_strays_over_the_keys_is_not_waiting_for_one) {
    // mvi a,80; sta E008; mvi c,20; look: lda 8002; dcr c; jnz look;
    // stray: lda 8001; lda 8002; jmp stray
    rig_load(m, "stray.bin",
             BYTES(0x3E, 0x80, 0x32, 0x08, 0xE0, 0x0E, 0x20, 0x3A, 0x02, 0x80, 0x0D, 0xC2, 7, 0,
                   0x3A, 0x01, 0x80, 0x3A, 0x02, 0x80, 0xC3, 14, 0),
             "");
    rig_wait(m, 100);
    assert_false(m->keyboard.eager);
    rig_load(m, "a.rk", BYTES(PROGRAM), "");
    assert_true(deck().loaded);
}

TEST(a_loader_of_its_own_hears_the_tape_with_the_display_on) {
    // again: lda 8002; ani 10; cmp b; jz again; mov b,a; inx h; shld 0200; jmp again
    rig_load(m, "a.rk", BYTES(PROGRAM), "tape");
    rig_load(
        m, "edges.bin",
        BYTES(0x3A, 0x02, 0x80, 0xE6, 0x10, 0xB8, 0xCA, 0, 0, 0x47, 0x23, 0x22, 0, 2, 0xC3, 0, 0),
        "");
    rig_wait(m, 2500);
    assert_contains(rig_text(m), "-->");
    unsigned pulses = 0;
    for (reader r = {.rest = blob_bytes(m->media[RK86_SLOT_TAPE].image)}; r.rest.size; pulses++)
        reader_varint(&r);
    assert_true(pulses > 16 * RK86_LEADER_BYTES);
    assert_int_equal(rig_peek(m, MARK) | rig_peek(m, MARK + 1) << 8, pulses);
}

TEST(a_wav_starts_at_any_speed_and_in_either_polarity) {
    for (unsigned speed = 50; speed <= 200; speed += 25) {
        buffer wav = record_wav(BYTES(PROGRAM), speed);
        for (size_t i = 44; speed % 2 && i < wav.size; i++)
            wav.data[i] = ~wav.data[i];
        assert_string_equal(rig_load(m, "a", buffer_bytes(&wav), ""), "");
        assert_ran(true);
        assert_false(deck().loaded);
        buffer_free(&wav);
    }
}

TEST(the_blocks_after_the_first_stay_in_the_deck) {
    buffer tape = {0};
    buffer_add(&tape, BYTES(PROGRAM).data, BYTES(PROGRAM).size);
    rk86_add_sync(&tape);
    buffer_add(&tape, BYTES(SECOND).data, BYTES(SECOND).size);
    buffer wav = record_wav(buffer_bytes(&tape), 100);
    const bytes files[] = {buffer_bytes(&wav), buffer_bytes(&tape), BYTES(PROGRAM, SECOND),
                           BYTES(0xE6, PROGRAM, 0xE6, SECOND)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        rig_load(m, "a", files[i], "");
        assert_ran(true);
        read_tape("3000\n    3001\n    AB78\n-->");
    }
    buffer_free(&wav);
    buffer_free(&tape);
}

TEST(a_basic_program_goes_into_the_deck) {
    bytes basic = BYTES(0xD3, 0xD3, 0xD3, 0xD3, 'A', 0, 0, 0, 0x55, 0x55, EIGHT_ZEROS, 0xE6, 0xD3);
    buffer wav = record_wav(basic, 100);
    assert_contains(rig_load(m, "a.wav", buffer_bytes(&wav), ""), "nothing was started");
    for (unsigned round = 0; round < 2; round++) {
        assert_true(deck().loaded && !deck().written);
        buffer file = rig_export(m, "tape", "rk");
        assert_int_equal(file.size, basic.size);
        assert_memory_equal(file.data, basic.data, basic.size);
        rig_load(m, "a", buffer_bytes(&file), "");
        buffer_free(&file);
    }
    buffer_free(&wav);
}

TEST(what_the_guest_saves_is_exported_and_loads_again) {
    rig_poke(m, 0x1100, BYTES(CODE));
    rig_poke(m, 0x8002, BYTES(RK86_TAPE_OUT | RK86_RUS_LAMP));
    rig_poke(m, 0x8002, BYTES(0));
    assert_false(deck().written || deck().exportable);
    rig_type(m, "O1100,1105\n");
    rig_wait(m, 1700);
    rig_check_determinism(m, 400, 5);
    rig_expect(m, "9C65\n-->", 2000);
    assert_true(deck().written);
    buffer file = rig_export(m, "", ""), wav = rig_export(m, "tape", "wav");
    assert_int_equal(file.size, BYTES(PROGRAM).size);
    assert_memory_equal(file.data, BYTES(PROGRAM).data, file.size);

    machine_reset(m, true);
    assert_string_equal(rig_load(m, "a.wav", buffer_bytes(&wav), ""), "");
    assert_ran(true);
    rig_load(m, "a.wav", buffer_bytes(&wav), "tape");
    read_tape("1100\n    1105\n    9C65\n-->");

    // Neither the power cycle nor the new tape has touched the recording, and a second save adds
    // to it, here at another speed.
    rig_poke(m, 0x3000, BYTES(0xAB, 0xCD));
    rig_type(m, "O3000,3001,14\n");
    rig_expect(m, "AB78\n-->", 4000);
    buffer both = rig_export(m, "tape", "rk");
    error_info err;
    assert_ok(machine_eject(m, "tape", &err), err);
    assert_false(deck().loaded);
    rig_load(m, "both.rk", buffer_bytes(&both), "");
    assert_ran(true);
    read_tape("3000\n    3001\n    AB78\n-->");
    buffer_free(&file);
    buffer_free(&wav);
    buffer_free(&both);
}

TEST(the_rom_disk_answers_on_the_second_ppi) {
    static uint8_t disk[RK86_ROM_DISK_BYTES + 1] = {PROGRAM, [0x8123] = 0x5A};
    rig_poke(m, 0xA003, BYTES(0x90));
    rig_poke(m, 0xA001, BYTES(0x23, 0x81));
    assert_int_equal(rig_peek(m, 0xA000), 0xFF);
    rig_load(m, "disk.rom", (bytes){disk, 0x8124}, "rom-disk");
    assert_ran(false);
    assert_int_equal(rig_peek(m, 0xA000), 0x5A);
    rig_poke(m, 0xA001, BYTES(0x24));
    assert_int_equal(rig_peek(m, 0xA000), 0xFF);

    load_request request = {.files = &(media_file){"big.rom", {disk, sizeof disk}},
                            .file_count = 1,
                            .slot = "rom-disk",
                            .size_limit = 1 << 20};
    media_report report;
    error_info err;
    assert_refused(machine_load(m, &request, &report, &err), err, ERROR_TOO_LARGE, "65536");
    media_report_free(&report);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(
            the_checksum_carries_into_its_high_byte_for_all_bytes_but_the_last, power_on,
            power_off),
        cmocka_unit_test_setup_teardown(every_variant_of_a_tape_file_starts, power_on, power_off),
        cmocka_unit_test_setup_teardown(a_program_starts_on_a_sound_monitor_whatever_ran_before,
                                        power_on, power_off),
        cmocka_unit_test_setup_teardown(hex_fills_only_its_own_bytes_and_starts_at_its_entry,
                                        power_on, power_off),
        cmocka_unit_test_setup_teardown(raw_bytes_need_an_address_or_the_name_bin, power_on,
                                        power_off),
        cmocka_unit_test_setup_teardown(bad_files_are_refused_with_their_cause, power_on,
                                        power_off),
        cmocka_unit_test_setup_teardown(a_file_in_the_deck_waits_for_the_monitor_to_read_it,
                                        power_on, power_off),
        cmocka_unit_test_setup_teardown(a_guest_that_waits_for_a_tape_gets_the_file_as_one,
                                        power_on, power_off),
        cmocka_unit_test_setup_teardown(a_loader_that_strays_over_the_keys_is_not_waiting_for_one,
                                        power_on, power_off),
        cmocka_unit_test_setup_teardown(a_loader_of_its_own_hears_the_tape_with_the_display_on,
                                        power_on, power_off),
        cmocka_unit_test_setup_teardown(a_wav_starts_at_any_speed_and_in_either_polarity, power_on,
                                        power_off),
        cmocka_unit_test_setup_teardown(the_blocks_after_the_first_stay_in_the_deck, power_on,
                                        power_off),
        cmocka_unit_test_setup_teardown(a_basic_program_goes_into_the_deck, power_on, power_off),
        cmocka_unit_test_setup_teardown(what_the_guest_saves_is_exported_and_loads_again, power_on,
                                        power_off),
        cmocka_unit_test_setup_teardown(the_rom_disk_answers_on_the_second_ppi, power_on,
                                        power_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
