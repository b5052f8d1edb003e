#include "cores/i8255.h"
#include "tests/support/check.h"

TEST(after_a_reset_every_pin_is_an_input) {
    i8255 chip = {0};
    for (unsigned port = I8255_A; port <= I8255_C; port++) {
        i8255_write(&chip, port, 0x00);
        assert_int_equal(i8255_read(&chip, port, 0x5A), 0x5A);
        assert_int_equal(i8255_pins(&chip, port), 0xFF);
    }
    assert_int_equal(i8255_read(&chip, I8255_CONTROL, 0x5A), 0xFF);
}

TEST(the_mode_word_sets_four_directions) {
    static const struct {
        uint8_t mode, reads[3];
    } cases[] = {
        {0x80, {0x11, 0x11, 0x11}}, {0x90, {0xEE, 0x11, 0x11}}, {0x82, {0x11, 0xEE, 0x11}},
        {0x88, {0x11, 0x11, 0xE1}}, {0x81, {0x11, 0x11, 0x1E}}, {0x9B, {0xEE, 0xEE, 0xEE}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        i8255 chip = {0};
        i8255_write(&chip, I8255_CONTROL, cases[i].mode);
        for (unsigned port = I8255_A; port <= I8255_C; port++) {
            i8255_write(&chip, port, 0x11);
            assert_int_equal(i8255_read(&chip, port, 0xEE), cases[i].reads[port]);
        }
    }
}

TEST(a_mode_word_clears_the_latches_and_a_bit_word_does_not) {
    i8255 chip = {0};
    i8255_write(&chip, I8255_CONTROL, 0x80);
    i8255_write(&chip, I8255_A, 0xA5);
    i8255_write(&chip, I8255_C, 0x81);
    i8255_write(&chip, I8255_CONTROL, 3 << 1 | 1);
    i8255_write(&chip, 0x8000 + 4 * 9 + I8255_CONTROL, 7 << 1 | 0);
    assert_int_equal(i8255_pins(&chip, I8255_C), 0x09);
    assert_int_equal(i8255_pins(&chip, I8255_A), 0xA5);
    i8255_write(&chip, I8255_CONTROL, 0x80);
    assert_int_equal(i8255_pins(&chip, I8255_C), 0);
    assert_int_equal(i8255_pins(&chip, I8255_A), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(after_a_reset_every_pin_is_an_input),
        cmocka_unit_test(the_mode_word_sets_four_directions),
        cmocka_unit_test(a_mode_word_clears_the_latches_and_a_bit_word_does_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
