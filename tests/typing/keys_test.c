// Stop, and what becomes of characters and keys that a machine lacks, on the built-in firmware.
#include "tests/typing/basic_checks.h"

static const prompt basics[] = {
    {"rk86", "", .demo = "basic"},
    {"lviv", "", .demo = NULL},
    {"pravetz-8a", "", .demo = NULL},
    {"orion-pro", "", .demo = "basic"},
};

TEST(stop_ends_a_program_whatever_it_is_doing) {
    for (size_t i = 0; i < COUNT_OF(basics); i++)
        check_stop(&basics[i]);
    check_idle_stop(&(prompt){"rk86", "", .demo = NULL}, "D10,1F\n", "0010 00");
    check_idle_stop(&(prompt){"orion-pro", "", .opening = "\n"}, "IA\n", "=0101");
}

TEST(stop_drops_the_text_that_waits) {
    machine *m = prompt_open(&basics[1]);
    assert_true(machine_type(m, bytes_of_text("10 GOTO 10\nRUN\nPRINT 6*7\n"), false, NULL,
                             &(error_info){0}));
    rig_expect(m, "RUN", 5000);
    rig_wait(m, 500);
    machine_stop(m);
    rig_check_determinism(m, 200, 1);
    rig_expect(m, "BREAK IN 10", 2000);
    rig_wait(m, 2000);
    assert_null(strstr(rig_text(m), "PRINT"));
    machine_free(m);
}

TEST(every_character_arrives_as_the_machine_says) {
    for (size_t i = 0; i < COUNT_OF(basics); i++)
        check_arrivals(&basics[i]);
    machine *m = prompt_open(&basics[2]);
    assert_int_equal(machine_arrives_as(m, '{'), u'Ш');
    assert_int_equal(machine_arrives_as(m, 'a'), 'a');
    rig_type(m, "SETMOD 1\n");
    assert_int_equal(machine_arrives_as(m, '{'), '{');
    machine_free(m);
}

TEST(the_keys_that_the_other_keyboard_lacks_are_dead) {
    machine *m = rig_new("orion-pro", "");
    int keypad = machine_find_key(m->type, "NumEnter", &(error_info){0});
    assert_true(machine_key_is_dead(m, keypad));
    assert_false(machine_key_is_dead(m, machine_find_key(m->type, "Return", &(error_info){0})));
    rig_set(m, "dip=12");
    assert_false(machine_key_is_dead(m, keypad));
    machine_free(m);
}

TEST(a_newcomer_is_not_sent_after_a_key_or_a_rom_that_basic_does_not_need) {
    for (const board *const *type = machine_boards; *type; type++) {
        const machine_descriptor *info = &(*type)->info;
        assert_null(strstr(info->hint, "F0 "));
        for (size_t i = 0; i < info->rom_count; i++)
            assert_false(info->roms[i].shortfall &&
                         strncmp(info->roms[i].shortfall, "BASIC,", 6) == 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stop_ends_a_program_whatever_it_is_doing),
        cmocka_unit_test(stop_drops_the_text_that_waits),
        cmocka_unit_test(every_character_arrives_as_the_machine_says),
        cmocka_unit_test(the_keys_that_the_other_keyboard_lacks_are_dead),
        cmocka_unit_test(a_newcomer_is_not_sent_after_a_key_or_a_rom_that_basic_does_not_need),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
