// Key pacing, on every machine that starts into a prompt.
#include "base/utf8.h"
#include "tests/support/rig.h"

static const char *const prompted[] = {"rk86", "lviv", "pravetz-8a"};

TEST(keys_that_come_and_go_within_one_frame_all_arrive) {
    for (size_t i = 0; i < COUNT_OF(prompted); i++) {
        machine *m = rig_new(prompted[i], "");
        rig_settle(m);
        for (bytes rest = bytes_of_text("LL00 ЖЖ7Z"); rest.size;) {
            uint32_t character = utf8_next(&rest);
            assert_true(machine_character(m, character, true));
            machine_character(m, character, false);
        }
        int key = machine_find_key(m->type, "q", &(error_info){0});
        for (int change = 0; change < 4; change++)
            machine_key(m, key, change % 2 == 0);
        rig_expect(m, "LL00 ЖЖ7ZQQ", 5000);
        machine_free(m);
    }
}

TEST(letting_go_reaches_keys_that_still_wait) {
    machine *m = rig_new("rk86", "");
    for (unsigned change = 0; change < 3 * KEYBOARD_MAX_EVENTS; change++)
        machine_key(m, change / 3 % m->type->info.key_count, change % 3 != 1);
    machine_character(m, 'A', true);
    machine_let_go(m);
    rig_settle(m);
    assert_null(memchr(m->keyboard.down, true, sizeof m->keyboard.down));
    machine_free(m);
}

TEST(pasted_text_is_made_plain_or_refused_whole) {
    machine *m = rig_new("rk86", "");
    rig_settle(m);
    error_info err;
    bytes odd = bytes_of_text("A\r\nB€");
    assert_refused(machine_type(m, odd, false, NULL, &err), err, ERROR_UNTYPABLE,
                   "\"€\" (U+20AC), at line 2, column 2");
    assert_int_equal(machine_text_left(m), 0);
    assert_int_equal(machine_count_untypable(m, odd), 1);
    rig_type(m, "\xEF\xBB\xBF“a”\xC2\xA0–1");
    assert_contains(rig_text(m), "\"A\" -1");
    static const char pasted[] = " МОИ\u0306 Е\u0308Ж\u200B\u202F‘ДА\u00AD’";
    rig_type(m, pasted);
    assert_true(machine_text_shows(rig_text(m), " МОЙ ЕЖ 'ДА'"));
    assert_true(machine_text_shows(rig_text(m), pasted));
    assert_false(machine_text_shows(rig_text(m), "МОИ "));
    assert_false(machine_text_shows(rig_text(m), "\u200B"));
    assert_true(machine_text_shows("A—B", "—"));
    assert_true(machine_text_shows("A...", "A…"));
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_that_come_and_go_within_one_frame_all_arrive),
        cmocka_unit_test(letting_go_reaches_keys_that_still_wait),
        cmocka_unit_test(pasted_text_is_made_plain_or_refused_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
