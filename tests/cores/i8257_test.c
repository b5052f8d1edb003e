#include "cores/i8257.h"
#include "tests/support/check.h"

static void program(i8257 *chip, unsigned channel, uint16_t address, uint16_t count) {
    i8257_write(chip, 2 * channel, address);
    i8257_write(chip, 2 * channel, address >> 8);
    i8257_write(chip, 2 * channel + 1, count);
    i8257_write(chip, 2 * channel + 1, count >> 8);
}

static void assert_next(const i8257 *chip, unsigned channel, uint16_t address, unsigned size) {
    assert_int_equal(i8257_next(chip, channel).address, address);
    assert_int_equal(i8257_next(chip, channel).size, size);
}

TEST(a_channel_counts_through_its_block_once_enabled) {
    for (unsigned channel = 0; channel < I8257_CHANNELS; channel++) {
        i8257 chip = {0};
        program(&chip, channel, 0x1234, 0x8009);
        assert_next(&chip, channel, 0x1234, 0);
        i8257_write(&chip, I8257_MODE, 1 << channel);
        assert_next(&chip, channel, 0x1234, 10);
        assert_int_equal(i8257_next(&chip, channel).transfer, I8257_READ);
        i8257_advance(&chip, channel, 9);
        assert_int_equal(i8257_read(&chip, 2 * channel), 0x3D);
        assert_int_equal(i8257_read(&chip, 2 * channel), 0x12);
        assert_int_equal(i8257_read(&chip, I8257_MODE), 0);
        i8257_advance(&chip, channel, 1);
        assert_int_equal(i8257_read(&chip, I8257_MODE), 1 << channel);
        assert_int_equal(i8257_read(&chip, I8257_MODE), 0);
        // Nothing stops it, so the count wraps and it goes on.
        assert_next(&chip, channel, 0x123E, 0x4000);
        assert_int_equal(i8257_next(&chip, channel).transfer, I8257_READ);
    }
}

TEST(a_channel_can_stop_at_its_end) {
    i8257 chip = {0};
    program(&chip, 1, 0xFFFF, 0x4001);
    i8257_write(&chip, I8257_MODE, I8257_STOP_AT_END | 0x03);
    i8257_advance(&chip, 1, 2);
    assert_next(&chip, 1, 0x0001, 0);
    assert_next(&chip, 0, 0, 1);
}

TEST(autoload_starts_channel_2_again) {
    i8257 chip = {0};
    i8257_write(&chip, I8257_MODE, I8257_AUTOLOAD | I8257_STOP_AT_END | 0x04);
    program(&chip, 2, 0x76D0, 0x4923);
    i8257_advance(&chip, 2, 2340);
    assert_next(&chip, 2, 0x76D0, 2340);
    assert_int_equal(i8257_read(&chip, I8257_MODE), I8257_UPDATED | 0x04);
    assert_int_equal(i8257_read(&chip, I8257_MODE), I8257_UPDATED);

    // Channel 3 alone chains a different block.
    program(&chip, 3, 0x4000, 0x4000 + 99);
    i8257_advance(&chip, 2, 40);
    assert_int_equal(i8257_read(&chip, I8257_MODE), 0);
    i8257_advance(&chip, 2, 2300);
    assert_next(&chip, 2, 0x4000, 100);
}

TEST(the_mode_register_and_a_reset_turn_to_the_low_byte) {
    i8257 chip = {0};
    i8257_write(&chip, 0, 0x11);
    i8257_write(&chip, I8257_MODE, 0x01);
    i8257_write(&chip, 0, 0x22);
    assert_next(&chip, 0, 0x0022, 1);
    i8257_reset(&chip);
    i8257_write(&chip, 0xF800, 0x33);
    assert_next(&chip, 0, 0x0033, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_channel_counts_through_its_block_once_enabled),
        cmocka_unit_test(a_channel_can_stop_at_its_end),
        cmocka_unit_test(autoload_starts_channel_2_again),
        cmocka_unit_test(the_mode_register_and_a_reset_turn_to_the_low_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
