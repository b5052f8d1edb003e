#include "cores/wd1793.h"

#include <stdlib.h>

#include "tests/support/check.h"

enum {
    SECTOR = 1024,
    TRACK = 5 * SECTOR,
    CYLINDERS = 80,
    POLL_US = 10,
    TURN_US = 200000
};

static wd1793 chip;
static uint64_t now;
static uint8_t image[2 * CYLINDERS * TRACK];
static buffer got;

static int insert(__attribute__((unused)) void **unused) {
    uint64_t seed = 7;
    for (size_t i = 0; i < sizeof image; i++)
        image[i] = random_next(&seed);
    chip = (wd1793){0};
    chip.drives[0].disk = (floppy){{image, sizeof image}, {CYLINDERS, 2, 5, 3}, {0}};
    now = 0;
    return 0;
}

static int eject(__attribute__((unused)) void **unused) {
    wd1793_free(&chip);
    buffer_free(&got);
    return 0;
}

static uint8_t get(unsigned address) {
    return wd1793_read(&chip, now += POLL_US, address);
}

static void put(unsigned address, uint8_t value) {
    wd1793_write(&chip, now += POLL_US, address, value);
}

/// Does a command as a driver would, and gives its status. What it reads goes to `got`; after the
/// end of `data` it writes gap bytes.
static uint8_t perform(uint8_t command, bytes data) {
    got.size = 0;
    put(WD1793_COMMAND, command);
    reader rest = {.rest = data};
    for (;;) {
        uint8_t status = get(WD1793_STATUS);
        if (!(status & WD1793_BUSY))
            return status;
        if (command >= 0x80 && status & WD1793_DRQ && data.size)
            put(WD1793_DATA, rest.rest.size ? reader_u8(&rest) : 0x4E);
        else if (command >= 0x80 && status & WD1793_DRQ)
            buffer_add_u8(&got, get(WD1793_DATA));
    }
}

static uint8_t order(uint8_t command) {
    return perform(command, (bytes){0});
}

static void go_to(unsigned cylinder, unsigned side, unsigned sector) {
    put(WD1793_DATA, cylinder);
    order(0x18);
    wd1793_select(&chip, now, 0, side);
    put(WD1793_SECTOR, sector);
}

static void assert_got(const void *wanted, size_t size) {
    assert_int_equal(got.size, size);
    assert_memory_equal(got.data, wanted, size);
}

TEST(the_head_steps_seeks_and_restores_at_its_rate) {
    put(WD1793_DATA, 10);
    assert_int_equal(order(0x1B) & ~WD1793_INDEX, WD1793_HEAD_LOADED);
    assert_in_range(now, 300000, 301000);
    order(0x50); // Step in, and count it.
    order(0x20); // Again, and do not.
    assert_int_equal(get(WD1793_TRACK), 11);
    assert_int_equal(chip.drives[0].cylinder, 12);
    assert_true(order(0x74) & WD1793_SEEK_ERROR); // Step out and verify.
    assert_int_equal(order(0x04) & ~WD1793_INDEX, WD1793_TRACK_0 | WD1793_HEAD_LOADED);
    assert_int_equal(get(WD1793_TRACK), 0);
}

TEST(the_index_hole_passes_once_a_turn) {
    order(0xD0);
    unsigned seen = 0;
    while (now < 3 * TURN_US - POLL_US)
        seen += get(WD1793_STATUS) & WD1793_INDEX ? POLL_US : 0;
    assert_in_range(seen, 3 * 4000 - 100, 3 * 4000);
}

TEST(sectors_are_read_one_or_many) {
    go_to(3, 1, 2);
    assert_int_equal(order(0x80), 0);
    assert_got(image + 7 * TRACK + SECTOR, SECTOR);
    assert_int_equal(order(0x90), WD1793_NOT_FOUND);
    assert_got(image + 7 * TRACK + SECTOR, 4 * SECTOR);
    put(WD1793_SECTOR, 1);
    assert_int_equal(order(0x82), WD1793_NOT_FOUND); // It is not side 0.
    assert_int_equal(order(0x8A), 0);
    assert_false(floppy_written(&chip.drives[0].disk));
}

TEST(a_slow_reader_loses_data_and_a_slow_writer_harms_nothing) {
    go_to(0, 0, 1);
    for (unsigned command = 0x80; command <= 0xA0; command += 0x20) {
        put(WD1793_COMMAND, command);
        now += 2 * TURN_US;
        assert_int_equal(get(WD1793_STATUS) & ~WD1793_DRQ, WD1793_LOST_DATA);
    }
    assert_false(floppy_written(&chip.drives[0].disk));
}

TEST(an_empty_drive_is_not_ready) {
    wd1793_select(&chip, now, 1, 0);
    assert_int_equal(order(0x80), WD1793_NOT_READY);
}

TEST(a_written_sector_is_read_back_and_exported) {
    go_to(79, 1, 5);
    assert_int_equal(perform(0xA1, (bytes){image, SECTOR}), 0);
    assert_int_equal(order(0x80), WD1793_DELETED);
    assert_got(image, SECTOR);
    error_info err;
    got.size = 0;
    assert_ok(floppy_export(&chip.drives[0].disk, &got, &err), err);
    memcpy(image + sizeof image - SECTOR, image, SECTOR);
    assert_got(image, sizeof image);
}

TEST(force_interrupt_keeps_the_part_that_was_written) {
    go_to(0, 0, 1);
    put(WD1793_COMMAND, 0xA0);
    for (unsigned sent = 0; sent < 11; sent++) {
        while (!(get(WD1793_STATUS) & WD1793_DRQ))
            continue;
        put(WD1793_DATA, 0xAA);
    }
    assert_false(order(0xD0) & WD1793_BUSY);
    order(0x80);
    memset(image, 0xAA, 10);
    assert_got(image, SECTOR);
}

TEST(read_address_gives_each_id_in_turn) {
    chip.hurried = true;
    for (unsigned sector = 1; sector <= 6; sector++) {
        assert_int_equal(order(0xC0), 0);
        assert_int_equal(got.size, 6);
        assert_memory_equal(got.data, ((uint8_t[]){0, 0, (sector - 1) % 5 + 1, 3}), 4);
    }
    assert_in_range(now, 0, 10000);
}

/// Nine sectors of 512 bytes, interleaved, each filled with its number.
static void format(unsigned cylinder, unsigned side) {
    buffer track = {0};
    for (unsigned i = 0; i < 9; i++) {
        uint8_t number = i * 5 % 9 + 1;
        buffer_fill(&track, 0x4E, 40);
        buffer_add(&track, (uint8_t[]){0, 0xF5, 0xF5, 0xF5, 0xFE, cylinder, side, number, 2, 0xF7},
                   10);
        buffer_fill(&track, 0x4E, 22);
        buffer_add(&track, (uint8_t[]){0, 0xF5, 0xF5, 0xF5, 0xFB}, 5);
        buffer_fill(&track, number, 512);
        buffer_add_u8(&track, 0xF7);
    }
    go_to(cylinder, side, 1);
    assert_int_equal(perform(0xF0, buffer_bytes(&track)), 0);
    buffer_free(&track);
}

TEST(write_track_formats_and_read_track_shows_it) {
    format(0, 0);
    put(WD1793_SECTOR, 7);
    assert_int_equal(order(0x80), 0);
    assert_got(memset(image, 7, 512), 512);
    assert_int_equal(order(0xE0), 0);
    assert_int_equal(got.size, 6250);
    // The first ID of every 720 KB PC disk, with its well-known CRC.
    assert_non_null(memmem(got.data, got.size, "\xA1\xA1\xA1\xFE\0\0\1\2\xCA\x6F", 10));
}

TEST(a_disk_is_exported_in_its_new_format_once_all_of_it_has_that) {
    floppy *disk = &chip.drives[0].disk;
    disk->geometry.cylinders = 1;
    error_info err;
    format(0, 0);
    assert_refused(floppy_export(disk, &got, &err), err, ERROR_UNSUPPORTED, "cylinder 0, side 1");
    for (unsigned track = 1; track < 4; track++)
        format(track / 2, track % 2);
    got.size = 0;
    assert_ok(floppy_export(disk, &got, &err), err);
    for (unsigned i = 0; i < 4 * 9; i++)
        memset(image + 512 * i, i % 9 + 1, 512);
    assert_got(image, 4 * 9 * 512);
}

static void visit(void *object, state *s) {
    wd1793_visit(object, now, s);
}

TEST(any_use_of_the_registers_leaves_a_state_that_loads) {
    uint64_t seed = 3;
    for (unsigned i = 0; i < 60000; i++) {
        now += random_below(&seed, i % 500 ? 25 : 400000);
        unsigned dice = random_below(&seed, 200);
        if (dice == 0)
            wd1793_select(&chip, now, random_below(&seed, 4) == 0, random_below(&seed, 2));
        else if (dice < 4)
            put(dice - 1, dice == 1 ? random_next(&seed) : random_below(&seed, 4));
        else
            put(WD1793_DATA, random_next(&seed));
        chip.hurried = i / 10000 % 2;
        if (i % 200)
            continue;
        wd1793 copy = {0};
        blob_set blobs = {0};
        error_info err;
        got.size = 0;
        state_save(visit, &chip, &got, &blobs);
        assert_ok(state_load(visit, &copy, buffer_bytes(&got), &blobs, &err), err);
        wd1793_free(&copy);
    }
    assert_true(floppy_written(&chip.drives[0].disk));
}

#define WITH_DISK(test) cmocka_unit_test_setup_teardown(test, insert, eject)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_DISK(the_head_steps_seeks_and_restores_at_its_rate),
        WITH_DISK(the_index_hole_passes_once_a_turn),
        WITH_DISK(sectors_are_read_one_or_many),
        WITH_DISK(a_slow_reader_loses_data_and_a_slow_writer_harms_nothing),
        WITH_DISK(an_empty_drive_is_not_ready),
        WITH_DISK(a_written_sector_is_read_back_and_exported),
        WITH_DISK(force_interrupt_keeps_the_part_that_was_written),
        WITH_DISK(read_address_gives_each_id_in_turn),
        WITH_DISK(write_track_formats_and_read_track_shows_it),
        WITH_DISK(a_disk_is_exported_in_its_new_format_once_all_of_it_has_that),
        WITH_DISK(any_use_of_the_registers_leaves_a_state_that_loads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
