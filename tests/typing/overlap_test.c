// A person's keys on the built-in firmware: fast, overlapping and early, and held for games.
#include "tests/typing/typist.h"

static const prompt prompts[] = {
    {"rk86", "", .demo = NULL},
    {"rk86", "", .demo = "basic"},
    {"lviv", "", .demo = NULL},
    {"pravetz-8a", "", .demo = NULL},
    {"orion-pro", "", .opening = "\n", .latin_only = true},
    {"orion-pro", "", .demo = "basic"},
    {"orion-pro", "dip=12", .demo = "basic"},
};

TEST(random_text_with_random_overlaps_arrives_as_typed) {
    for (size_t i = 0; i < COUNT_OF(prompts); i++)
        check_random_typing(&prompts[i], 3);
}

TEST(keys_wait_for_the_boot_and_for_a_program_to_start) {
    for (size_t i = 0; i < COUNT_OF(prompts); i++)
        check_typing_during_boot(&prompts[i]);
}

static void hold(machine *m, const char *name, bool down) {
    error_info err;
    int key = machine_find_key(m->type, name, &err);
    assert_ok(key >= 0, err);
    machine_key(m, key, down);
}

static bool is_down(const machine *m, const char *name) {
    return m->keyboard.down[machine_find_key(m->type, name, &(error_info){0})];
}

/// Runs steps such as "+A -A", which press and release keys, 60 ms apart.
static void play(machine *m, const char *steps) {
    char *copy = must_copy_text(steps), *rest = copy;
    for (const char *step; (step = strsep(&rest, " ")); rig_wait(m, 60))
        hold(m, step + 1, *step == '+');
    free(copy);
    rig_settle(m);
}

static const prompt *const basics[] = {&prompts[1], &prompts[2], &prompts[3], &prompts[5]};

TEST(keys_by_position_overlap_with_each_other_and_with_shift) {
    for (size_t i = 0; i < COUNT_OF(basics); i++) {
        machine *m = prompt_open(basics[i]);
        play(m, "+Z +X -Z +Q +W -W -Q -X +Space +Z -Space -Z");
        rig_expect(m, "ZXQW Z", 500);
        machine_free(m);
    }
    machine *m = prompt_open(&prompts[1]);
    play(m, "+A +Shift -A +2 -Shift +B -2 -B");
    rig_expect(m, "A\"B", 500);
    machine_free(m);
}

TEST(shift_that_came_with_a_space_leaves_the_next_character_alone) {
    for (size_t i = 0; i < COUNT_OF(basics); i++) {
        machine *m = prompt_open(basics[i]);
        rig_type(m, "X");
        play(m, "+Shift +Space");
        machine_character(m, '1', true);
        play(m, "-Space -Shift");
        machine_character(m, '1', false);
        rig_expect(m, "X 1", 500);
        machine_free(m);
    }
}

/// Each reads all the keys as often as it can, as a prompt does.
static const struct game {
    const prompt *from;
    uint16_t address;
    uint8_t code[9];
} games[] = {
    {&prompts[0], 0x1000, {0x3A, 0x01, 0x80, 0xC3, 0x00, 0x10}},                   // LDA 8001; JMP
    {&prompts[2], 0x8000, {0xDB, 0xD1, 0xC3, 0x00, 0x80}},                         // IN D1; JMP
    {&prompts[3], 0x1000, {0x2C, 0x10, 0xC0, 0xAD, 0x00, 0xC0, 0x4C, 0x00, 0x10}}, // BIT; LDA; JMP
    {&prompts[4], 0x9000, {0xDB, 0x18, 0xC3, 0x00, 0x90}},                         // IN A,(18); JP
    {&prompts[5], 0x9000, {0x3A, 0x00, 0xF4, 0xC3, 0x00, 0x90}}, // LD A,(F400); JP
};

static void assert_stays_down(machine *m, const char *name, unsigned frames) {
    for (; frames; frames--) {
        machine_run(m, UINT64_MAX);
        if (!is_down(m, name))
            FAIL("%s came up on the %s", name, m->type->info.name);
    }
}

TEST(a_game_that_scans_the_keys_sees_chords_and_held_keys) {
    for (size_t i = 0; i < COUNT_OF(games); i++) {
        machine *m = prompt_open(games[i].from);
        rig_poke(m, games[i].address, (bytes){games[i].code, sizeof games[i].code});
        assert_true(machine_jump(m, games[i].address, &(error_info){0}));
        rig_wait(m, 200);
        hold(m, "Left", true);
        assert_stays_down(m, "Left", 5);
        static const char *const others[] = {"Return", "Space", "Up"};
        for (size_t k = 0; k < COUNT_OF(others); k++) {
            hold(m, others[k], true);
            assert_true(is_down(m, others[k]));
            assert_stays_down(m, "Left", 5);
        }
        machine_character(m, 'Z', true);
        assert_stays_down(m, "Z", 20);
        hold(m, "Space", false);
        assert_stays_down(m, "Z", 20);
        assert_true(is_down(m, "Left") && is_down(m, "Up") && !is_down(m, "Space"));
        rig_check_determinism(m, 100, i);
        machine_free(m);
    }
}

TEST(a_game_that_asks_the_firmware_gets_the_newer_key_and_then_the_older) {
    enum {
        SEEN = 0x2000
    };
    machine *m = prompt_open(&prompts[0]);
    // CALL F81B; STA 2000; JMP
    rig_poke(m, 0x1000, BYTES(0xCD, 0x1B, 0xF8, 0x32, 0x00, 0x20, 0xC3, 0x00, 0x10));
    assert_true(machine_jump(m, 0x1000, &(error_info){0}));
    machine_character(m, 'A', true);
    rig_wait(m, 1000);
    assert_int_equal(rig_peek(m, SEEN), 'A');
    hold(m, "Space", true);
    rig_wait(m, 100);
    assert_int_equal(rig_peek(m, SEEN), ' ');
    rig_check_determinism(m, 100, 1);
    hold(m, "Space", false);
    rig_wait(m, 400);
    assert_int_equal(rig_peek(m, SEEN), 'A');
    machine_character(m, 'A', false);
    rig_wait(m, 100);
    assert_int_equal(rig_peek(m, SEEN), 0xFF);
    machine_free(m);
}

TEST(the_reset_key_does_not_wait_for_a_boot) {
    machine *m = rig_new("pravetz-8a", "");
    assert_true(machine_insert_blank(m, "drive1", "woz", &(error_info){0}));
    rig_wait(m, 500);
    assert_false(m->booted);
    hold(m, "A", true);
    hold(m, "A", false);
    hold(m, "Ctrl", true);
    hold(m, "Reset", true);
    rig_wait(m, 500);
    assert_true(is_down(m, "Reset"));
    machine_free(m);
}

TEST(a_reset_drops_the_keys_that_wait) {
    machine *m = rig_new("lviv", "");
    uint64_t seed = 1;
    for (const char *letter = "LOST"; *letter; letter++) {
        machine_character(m, *letter, true);
        machine_character(m, *letter, false);
    }
    machine_reset(m, true);
    type_with_overlaps(m, "KEPT", &seed);
    rig_expect(m, "\nKEPT", 500);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_text_with_random_overlaps_arrives_as_typed),
        cmocka_unit_test(keys_wait_for_the_boot_and_for_a_program_to_start),
        cmocka_unit_test(keys_by_position_overlap_with_each_other_and_with_shift),
        cmocka_unit_test(shift_that_came_with_a_space_leaves_the_next_character_alone),
        cmocka_unit_test(a_game_that_scans_the_keys_sees_chords_and_held_keys),
        cmocka_unit_test(a_game_that_asks_the_firmware_gets_the_newer_key_and_then_the_older),
        cmocka_unit_test(the_reset_key_does_not_wait_for_a_boot),
        cmocka_unit_test(a_reset_drops_the_keys_that_wait),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
