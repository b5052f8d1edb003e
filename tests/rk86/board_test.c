// The memory map, the keys, the speaker, the ROMs and the state.
#include <stdlib.h>

#include "machines/rk86/rk86.h"
#include "tests/rk86/typing.h"

enum {
    HALT = 0x76,
};

static machine *booted(const char *settings) {
    machine *m = rig_new("rk86", settings);
    rig_settle(m);
    return m;
}

static void run_code(machine *m, bytes code, unsigned milliseconds) {
    rig_load(m, "test.bin", code, "");
    rig_wait(m, milliseconds);
}

static void set_key(machine *m, const char *name, bool down) {
    error_info err;
    int key = machine_find_key(m->type, name, &err);
    assert_ok(key >= 0, err);
    machine_key(m, key, down);
    rig_settle(m);
}

TEST(ram_ends_at_7fff_and_the_rom_repeats_from_e000) {
    machine *m = booted("");
    // mvi a,5A; sta 7FFF; sta FFFF; lda E7FF; sta 0100
    run_code(
        m,
        BYTES(0x3E, 0x5A, 0x32, 0xFF, 0x7F, 0x32, 0xFF, 0xFF, 0x3A, 0xFF, 0xE7, 0x32, 0, 1, HALT),
        1);
    bytes rom = *rk86_roles[RK86_ROLE_ROM].builtin;
    assert_int_equal(rig_peek(m, 0x7FFF), 0x5A);
    assert_int_equal(rig_peek(m, 0x0100), rom.data[0x7FF]);
    for (uint32_t address = 0xE000; address <= 0xFFFF; address++)
        assert_int_equal(rig_peek(m, address), rom.data[address % rom.size]);
    machine_free(m);
}

TEST(a_port_is_the_address_with_its_number_in_both_halves) {
    machine *m = booted("");
    // mvi a,80; out A3; mvi a,C5; out A0; xra a; in A0; out 12; xra a; in 12; sta 0100
    run_code(m,
             BYTES(0x3E, 0x80, 0xD3, 0xA3, 0x3E, 0xC5, 0xD3, 0xA0, 0xAF, 0xDB, 0xA0, 0xD3, 0x12,
                   0xAF, 0xDB, 0x12, 0x32, 0, 1, HALT),
             1);
    assert_int_equal(rig_peek(m, 0xBFFC), 0xC5);
    assert_int_equal(rig_peek(m, 0x1212), 0xC5);
    assert_int_equal(rig_peek(m, 0x0100), 0xC5);
    machine_free(m);
}

TEST(peeking_at_devices_changes_nothing) {
    machine *m = booted("");
    run_code(m, BYTES(HALT), 40);
    digest before = rig_hash(m);
    for (uint32_t address = 0x8000; address < 0xE000; address += 0x3FF)
        rig_peek(m, address);
    assert_true(rig_peek(m, 0xC001) & I8275_INTERRUPT);
    digest after = rig_hash(m);
    assert_memory_equal(&before, &after, sizeof before);
    machine_free(m);
}

TEST(every_key_has_its_place_in_the_matrix) {
    static const char *const matrix[RK86_KEY_ROWS] = {
        "Home Clear Esc F1 F2 F3 F4 F5",
        "Tab LineFeed Return Backspace Left Up Right Down",
        "0 1 2 3 4 5 6 7",
        "8 9 Colon Semicolon Comma Minus Period Slash",
        "At A B C D E F G",
        "H I J K L M N O",
        "P Q R S T U V W",
        "X Y Z LeftBracket Backslash RightBracket Caret Space",
    };
    machine *m = booted("");
    run_code(m, BYTES(HALT), 1);
    for (unsigned row = 0; row < RK86_KEY_ROWS; row++) {
        char *names = must_copy_text(matrix[row]), *rest = names;
        for (unsigned column = 0; rest; column++) {
            const char *name = strsep(&rest, " ");
            set_key(m, name, true);
            rig_poke(m, 0x8000, BYTES(~(1 << row)));
            assert_int_equal(rig_peek(m, 0x8001), 0xFF ^ 1 << column);
            rig_poke(m, 0x9FFC, BYTES(1 << row));
            assert_int_equal(rig_peek(m, 0x8001), 0xFF);
            set_key(m, name, false);
        }
        free(names);
    }
    static const char *const modifiers[] = {"Shift", "Ctrl", "RusLat"};
    for (unsigned i = 0; i < COUNT_OF(modifiers); i++) {
        set_key(m, modifiers[i], true);
        assert_int_equal(rig_peek(m, 0x8002) & 0xE0, 0xE0 ^ 0x20 << i);
        set_key(m, modifiers[i], false);
    }
    machine_free(m);
}

TEST(no_two_caps_overlap) {
    for (unsigned i = 0; i < RK86_KEY_COUNT; i++)
        for (const key_info *a = &rk86_keys[i], *b = rk86_keys; b < a; b++)
            assert_true(a->y != b->y || a->x >= b->x + b->width || b->x >= a->x + a->width);
}

TEST(every_character_can_be_typed_in_either_mode) {
    check_every_character("");
    machine *m = booted("");
    error_info err;
    assert_refused(machine_type(m, bytes_of_text("A{"), false, NULL, &err), err, ERROR_UNTYPABLE,
                   "column 2");
    machine_free(m);
}

TEST(text_waits_for_long_commands) {
    check_text_after_long_commands("");
}

TEST(text_waits_for_a_program_that_polls_as_it_walks_through_memory) {
    machine *m = booted("");
    // lxi h,0; walk: call F81B; inx h; mov a,h; cpi 20; jnz walk; call F803; sta 0100
    rig_poke(m, 0,
             BYTES(0x21, 0, 0, 0xCD, 0x1B, 0xF8, 0x23, 0x7C, 0xFE, 0x20, 0xC2, 3, 0, 0xCD, 0x03,
                   0xF8, 0x32, 0, 1, HALT));
    rig_type(m, "G\nZ");
    assert_int_equal(rig_peek(m, 0x100), 'Z');
    machine_free(m);
}

TEST(the_lamp_does_not_flicker_when_it_is_out_for_a_moment) {
    machine *m = booted("");
    // again: mvi a,06; sta 8003; mvi a,07; sta 8003; jmp again
    run_code(m, BYTES(0x3E, 0x06, 0x32, 0x03, 0x80, 0x3E, 0x07, 0x32, 0x03, 0x80, 0xC3, 0, 0), 1);
    for (unsigned i = 0; i < 20; i++) {
        machine_run(m, m->now + 1);
        assert_int_equal(machine_lamps(m), 1);
    }
    machine_reset(m, false);
    assert_int_equal(machine_lamps(m), 0);
    machine_free(m);
}

TEST(dma_takes_four_cycles_a_byte_from_a_tone_on_the_inte_pin) {
    // again: ei; di; jmp again, which is 18 cycles and two changes of level.
    machine *m = booted("");
    run_code(m, BYTES(0xFB, 0xF3, 0xC3, 0, 0), 0);
    unsigned wanted = (RK86_CLOCK_HZ - 50 * 2340 * 4) / 9;
    assert_in_range(rig_count_sound(m, 1000), wanted - 100, wanted + 100);
    rig_poke(m, 0xE008, BYTES(0x80));
    assert_in_range(rig_count_sound(m, 1000), RK86_CLOCK_HZ / 9 - 3, RK86_CLOCK_HZ / 9 + 3);
    machine_free(m);
}

TEST(the_frame_flag_rises_fifty_times_a_second) {
    machine *m = booted("");
    // wait: lda C001; ani 20; jz wait; inx h; shld 0100; jmp wait
    run_code(m, BYTES(0x3A, 0x01, 0xC0, 0xE6, 0x20, 0xCA, 0, 0, 0x23, 0x22, 0, 1, 0xC3, 0, 0),
             4000);
    assert_in_range(rig_peek(m, 0x100), 200, 201);
    machine_free(m);
}

TEST(reset_keeps_memory_and_a_power_cycle_does_not) {
    machine *m = booted("");
    run_code(m, BYTES(0xFB, HALT), 1);
    assert_int_equal(m->sound_level, SOUND_BEEPER);
    for (unsigned cold = 0; cold < 2; cold++) {
        machine_reset(m, cold);
        assert_int_equal(m->sound_level, 0);
        rig_type(m, "D0,0\n");
        rig_expect(m, cold ? "0000 00" : "0000 FB", 200);
    }
    machine_free(m);
}

TEST(roms_are_adapted_or_refused) {
    static uint8_t file[4096];
    machine *m = booted("");
    machine_setup setup;
    machine_setup_of(&setup, m);
    error_info err;
    assert_refused(machine_setup_fit_rom(&setup, "rom", "x", (bytes){file, 3000}, &err), err,
                   ERROR_BAD_SETTING, "3000");
    assert_refused(machine_setup_fit_rom(&setup, "font", "x", (bytes){file, 1000}, &err), err,
                   ERROR_BAD_SETTING, "1000");

    bytes font = blob_bytes(m->roms[RK86_ROLE_FONT]);
    for (size_t i = 0; i < font.size; i++)
        file[i] = ~font.data[i];
    file[2048] = HALT;
    assert_ok(machine_setup_fit_rom(&setup, "font", "x", (bytes){file, 2048}, &err), err);
    assert_memory_equal(setup.roms[RK86_ROLE_FONT]->data, font.data, font.size);
    assert_ok(machine_setup_fit_rom(&setup, "rom", "x", (bytes){file, 4096}, &err), err);
    assert_ok(machine_reconfigure(m, &setup, &err), err);
    assert_int_equal(rig_peek(m, 0xF000), file[0]);
    assert_int_equal(rig_peek(m, 0xF800), HALT);
    machine_setup_free(&setup);
    machine_free(m);
}

TEST(the_boot_the_prompt_and_the_demo_are_deterministic) {
    machine *m = rig_new("rk86", "");
    error_info err;
    assert_ok(machine_type(m, bytes_of_text("D0,FF\n"), false, NULL, &err), err);
    rig_check_determinism(m, 1500, 1);
    rig_load(m, "demo.rk", *m->type->info.demos[0].file, "");
    rig_check_determinism(m, 1000, 2);
    machine_free(m);
}

/// Random instructions, among them many that reach for the chips.
static void fill_with_noise(machine *m, uint64_t *seed) {
    static const uint16_t devices[] = {0x8000, 0x8001, 0x8002, 0x8003, 0xA003, 0xC000, 0xC000,
                                       0xC001, 0xC001, 0xE004, 0xE005, 0xE008, 0xF123};
    for (uint32_t address = 0; address < RK86_RAM_BYTES; address += 8) {
        uint64_t noise = random_next(seed);
        uint16_t device = devices[random_below(seed, COUNT_OF(devices))];
        uint8_t plain = noise >> 8 & 0xBF, access = noise >> 16 & 3 ? 0x32 : 0x3A;
        // any; mvi a,n; sta or lda device; any
        rig_poke(m, address, BYTES(0, 0x3E, noise, access, device, device >> 8, plain, 0));
    }
    rig_poke(m, RK86_RAM_BYTES - 5, BYTES(0, 0, 0xC3, 0, 0));
    m->type->jump(m, 0);
}

TEST(random_guest_code_is_deterministic) {
    for (uint64_t round = 0, seed = 86; round < 6; round++) {
        machine *m = booted(round % 2 ? "font-ram=on" : "");
        rig_load(m, "demo.rk", *m->type->info.demos[0].file, "tape");
        fill_with_noise(m, &seed);
        rig_check_determinism(m, 200, round);
        machine_free(m);
    }
}

TEST(a_damaged_snapshot_is_refused_or_runs) {
    machine *m = booted("");
    // With a bare screen the state is small, and most of it is the chips' fields.
    rig_load(m, "demo.rk", *m->type->info.demos[0].file, "tape");
    machine_reset(m, true);
    rig_poke(m, 0xC001, BYTES(I8275_START));
    rig_load(m, "x.bin", BYTES(0xC9), "rom-disk");
    rig_poke(m, 0, BYTES(HALT));
    m->type->jump(m, 0);
    rig_wait(m, 1);
    buffer saved = {0};
    blob_set blobs = {0};
    error_info err;
    assert_ok(machine_save(m, &saved, &blobs, &err), err);
    uint64_t seed = 7;
    unsigned refused = 0;
    for (size_t at = 0; at < saved.size; at++) {
        uint8_t flip = 1 << random_below(&seed, 7);
        saved.data[at] ^= flip;
        machine *copy = machine_restore(m->type, buffer_bytes(&saved), &blobs, &err);
        saved.data[at] ^= flip;
        refused += !copy;
        if (copy) {
            rig_wait(copy, 1);
            rig_text(copy);
        }
        machine_free(copy);
    }
    assert_in_range(refused, 1, saved.size - 1);
    buffer_free(&saved);
    blob_set_free(&blobs);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ram_ends_at_7fff_and_the_rom_repeats_from_e000),
        cmocka_unit_test(a_port_is_the_address_with_its_number_in_both_halves),
        cmocka_unit_test(peeking_at_devices_changes_nothing),
        cmocka_unit_test(every_key_has_its_place_in_the_matrix),
        cmocka_unit_test(no_two_caps_overlap),
        cmocka_unit_test(every_character_can_be_typed_in_either_mode),
        cmocka_unit_test(text_waits_for_long_commands),
        cmocka_unit_test(text_waits_for_a_program_that_polls_as_it_walks_through_memory),
        cmocka_unit_test(the_lamp_does_not_flicker_when_it_is_out_for_a_moment),
        cmocka_unit_test(dma_takes_four_cycles_a_byte_from_a_tone_on_the_inte_pin),
        cmocka_unit_test(the_frame_flag_rises_fifty_times_a_second),
        cmocka_unit_test(reset_keeps_memory_and_a_power_cycle_does_not),
        cmocka_unit_test(roms_are_adapted_or_refused),
        cmocka_unit_test(the_boot_the_prompt_and_the_demo_are_deterministic),
        cmocka_unit_test(random_guest_code_is_deterministic),
        cmocka_unit_test(a_damaged_snapshot_is_refused_or_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
