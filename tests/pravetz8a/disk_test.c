// The drives, the hard disk and their files. All disks here are our own.
#include <zlib.h>

#include "machines/pravetz8a/firmware.h"
#include "tests/pravetz8a/bench.h"

enum {
    LATCH = 0xC0EC,
    FIELD_NIBBLES = 3 + 343 + 3,
    SECTOR_1_AT = 7 * GCR_SECTOR_BYTES, ///< In a file in DOS order.
};

static const char *const floppy_formats[] = {"dsk", "po", "nib", "woz", "2mg"};

static buffer random_bytes(size_t size, uint64_t seed) {
    buffer all = {0};
    while (all.size < size)
        buffer_add_le32(&all, random_next(&seed));
    return all;
}

static void assert_same_and_free(buffer got, const buffer *wanted) {
    assert_int_equal(got.size, wanted->size);
    assert_true(memcmp(got.data, wanted->data, got.size) == 0);
    buffer_free(&got);
}

static machine *with_disk(const char *name, const buffer *file) {
    machine *m = rig_new("pravetz-8a", "");
    assert_string_equal(rig_load(m, name, buffer_bytes(file), ""), "");
    return bench_stop(m);
}

static buffer convert(const char *name, const buffer *file, const char *format) {
    machine *m = with_disk(name, file);
    buffer converted = rig_export(m, "", format);
    machine_free(m);
    return converted;
}

static buffer blank(const char *slot, const char *kind, const char *format) {
    machine *m = bench_new("");
    bench_insert_blank(m, slot, kind);
    buffer file = rig_export(m, slot, format);
    machine_free(m);
    return file;
}

/// The load's note or, if it failed, the reason. Valid until the next call.
static const char *try_load(machine *m, const char *name, bytes contents, const char *slot) {
    static error_info outcome;
    load_request request = {&(media_file){name, contents}, 1, slot, .size_limit = 1 << 26};
    media_report report;
    if (machine_load(m, &request, &report, &outcome))
        error_set(&outcome, ERROR_NONE, "loaded: %s", buffer_text(&report.note));
    media_report_free(&report);
    return outcome.message;
}

// Files.

TEST(every_format_keeps_the_sectors_of_35_and_40_tracks) {
    for (unsigned tracks = GCR_USUAL_TRACKS; tracks <= GCR_MOST_TRACKS; tracks += 5) {
        buffer disk = random_bytes(tracks * GCR_TRACK_BYTES, tracks);
        for (unsigned i = 0; i < GCR_SECTOR_BYTES; i++)
            disk.data[SECTOR_1_AT + i] = i % 2 * 0xFC; // On the disk this looks like a long gap.
        for (size_t i = 0; i < COUNT_OF(floppy_formats); i++) {
            const char *name = i == 1 ? "a.po" : "nameless";
            buffer other = convert("a.dsk", &disk, floppy_formats[i]);
            assert_same_and_free(convert(name, &other, "dsk"), &disk);
            assert_same_and_free(convert(name, &other, ""), &other);
            buffer_free(&other);
        }
        buffer_free(&disk);
    }
}

TEST(the_file_system_tells_the_order_whatever_the_name_says) {
    static const struct {
        const char *kind, *format, *name, *words;
    } cases[] = {
        {"dsk", "dsk", "a.po", "35 tracks, DOS order"},
        {"dsk", "po", "a.dsk", "35 tracks, ProDOS order"},
        {"po", "dsk", "a.po", "35 tracks, DOS order"},
        {"po", "po", "a.do", "35 tracks, ProDOS order"},
        {"po", "po", "a.hdv", "280 blocks, in the hard disk"},
    };
    machine *m = bench_new("");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        buffer file = blank("drive1", cases[i].kind, cases[i].format);
        assert_contains(try_load(m, cases[i].name, buffer_bytes(&file), ""), cases[i].words);
        buffer_free(&file);
    }
    machine_free(m);
}

TEST(odd_files_get_a_warning_or_a_reason) {
    machine *m = bench_new("");
    buffer file = random_bytes(1 << 20, 1);
    const uint8_t *data = file.data;
    assert_contains(rig_load(m, "a", (bytes){data, 143358}, ""), "last 2 bytes are missing");
    assert_contains(rig_load(m, "a", (bytes){data, 143488}, ""), "128 bytes after the last track");
    rig_refuse(m, "a.dsk", (bytes){data, 70144}, ERROR_TRUNCATED_FILE, "only a part of a disk");
    rig_refuse(m, "a.po", (bytes){data, 70144}, ERROR_TRUNCATED_FILE, "only a part of a disk");
    rig_refuse(m, "a.hdv", (bytes){data, 500001}, ERROR_DAMAGED_FILE, "no disk's size");
    rig_refuse(m, "a", (bytes){data, 116480}, ERROR_UNSUPPORTED, "13-sector");
    rig_refuse(m, "a.odi", (bytes){data, 819200}, ERROR_UNKNOWN_FORMAT, "disk image");
    assert_contains(try_load(m, "a.po", (bytes){data, 819200}, ""), "loaded: a 3.5-inch disk");
    assert_contains(try_load(m, "a.po", (bytes){data, 819200}, "drive1"), "drives are 5.25-inch");
    buffer_free(&file);

    file = blank("drive1", "dsk", "nib");
    for (uint8_t *mark; (mark = memmem(file.data, GCR_NIB_BYTES, "\xD5\xAA\x96", 3));)
        mark[2] = 0xB5;
    rig_refuse(m, "a", buffer_bytes(&file), ERROR_UNSUPPORTED, "13-sector");
    assert_contains(rig_load(m, "a", buffer_bytes(&file), "drive2"), "13-sector");
    buffer_free(&file);

    file = blank("drive1", "dsk", "woz");
    rig_refuse(m, "a", (bytes){file.data, 100000}, ERROR_TRUNCATED_FILE, "ends before its tracks");
    file.data[2000] ^= 1;
    assert_contains(rig_load(m, "a", buffer_bytes(&file), ""), "checksum");
    file.data[257] = 0x70;
    rig_refuse(m, "a", buffer_bytes(&file), ERROR_DAMAGED_FILE, "track 0.00");
    file.data[21] = 2;
    rig_refuse(m, "a", buffer_bytes(&file), ERROR_UNSUPPORTED, "3.5-inch");
    buffer_free(&file);

    file = blank("drive1", "dsk", "2mg");
    rig_refuse(m, "a", (bytes){file.data, 100000}, ERROR_TRUNCATED_FILE, "promises 143424");
    buffer_free(&file);
    machine_free(m);
}

TEST(damaged_headers_are_refused_or_harmless) {
    static const struct {
        const char *format;
        unsigned header_bytes;
    } kinds[] = {{"2mg", 48}, {"woz", 300}};
    uint64_t seed = 5;
    machine *m = bench_new("");
    unsigned loaded = 0, rounds = 0;
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        buffer sound = blank("drive1", "po", kinds[kind].format);
        for (unsigned i = 0; i < 60; i++, rounds++) {
            buffer file = {0};
            buffer_add(&file, sound.data, i % 8 ? sound.size : 4 + random_below(&seed, 300));
            for (unsigned k = 0; k < 2; k++)
                file.data[random_below(&seed, LESSER(kinds[kind].header_bytes, file.size))] =
                    random_next(&seed);
            if (strstr(try_load(m, "", buffer_bytes(&file), ""), "loaded:")) {
                loaded++;
                bench_switch(bench_stop(m), "rE9 rEC wEF");
                bench_wait(m, 5000);
                bench_switch(m, "rEE");
                machine_free(rig_clone(m));
            }
            buffer_free(&file);
        }
        buffer_free(&sound);
    }
    assert_in_range(loaded, 10, rounds - 10);
    machine_free(m);
}

TEST(a_gzipped_disk_starts_the_machine_and_the_next_does_not) {
    uint8_t packed[1 << 16];
    z_stream z = {.next_in = (uint8_t *)pravetz8a_demo.data, .avail_in = pravetz8a_demo.size};
    z.next_out = packed, z.avail_out = sizeof packed;
    assert_int_equal(deflateInit2(&z, 1, Z_DEFLATED, 31, 8, Z_DEFAULT_STRATEGY), Z_OK);
    assert_int_equal(deflate(&z, Z_FINISH), Z_STREAM_END);
    deflateEnd(&z);

    machine *m = rig_new("pravetz-8a", "");
    assert_int_not_equal(rig_peek(m, 0xC601), pravetz8a_disk_rom.data[1]);
    rig_settle(m);
    assert_int_equal(rig_peek(m, 0xC601), pravetz8a_disk_rom.data[1]);
    assert_contains(try_load(m, "demo.gz", (bytes){packed, z.total_out}, ""), "starts anew");
    rig_wait(m, 4000);
    assert_false(bench_flag(m, 0xC01A));
    assert_contains(try_load(m, "demo", pravetz8a_demo, ""), "a cold reset starts it");
    assert_false(bench_flag(m, 0xC01A));
    machine_free(m);
}

// The drive.

/// Polls as a program does, every 7 cycles, and then lets the nibble pass.
static uint8_t next_nibble(machine *m) {
    for (unsigned polls = 0; polls < 100; polls++, bench_wait(m, 7)) {
        uint8_t latch = bench_read(m, LATCH);
        if (latch & 0x80) {
            bench_wait(m, 18);
            return latch;
        }
    }
    FAIL("no nibble comes");
}

typedef struct address_field {
    uint8_t volume, track, sector;
} address_field;

/// The next that comes under the head; all zero if a whole turn has none.
static address_field next_address(machine *m) {
    uint32_t last = 0;
    for (unsigned count = 0; (last & 0xFFFFFF) != 0xD5AA96; count++) {
        if (count > 7000)
            return (address_field){0};
        last = last << 8 | next_nibble(m);
    }
    uint8_t field[4];
    for (unsigned i = 0; i < 4; i++) {
        field[i] = next_nibble(m) << 1 | 1;
        field[i] &= next_nibble(m);
    }
    assert_int_equal(next_nibble(m), 0xDE);
    assert_int_equal(next_nibble(m), 0xAA);
    return (address_field){field[0], field[1], field[2]};
}

static void hold_magnets(machine *m, unsigned magnets) {
    for (unsigned i = 0; i < 4; i++)
        bench_read(m, 0xC0E0 + 2 * i + (magnets >> i & 1));
    bench_wait(m, 3000);
}

TEST(the_head_steps_by_quarter_tracks_and_each_drive_has_its_own) {
    uint8_t room[GCR_ENCODED_BYTES];
    gcr_track quarters[GCR_QUARTERS] = {
        [3] = gcr_from_sectors(room, (uint8_t[GCR_TRACK_BYTES]){0}, GCR_DOS_ORDER, 77, 9)};
    buffer file = {0};
    woz_write(&(woz_file){.version = 1, .info = BYTES(1, 1, 0)}, quarters, &file);
    machine *m = with_disk("", &file);
    rig_load(m, "", pravetz8a_demo, "drive2");
    bench_switch(m, "rE9");
    static const uint8_t magnets[] = {1, 3, 2, 6, 4, 6, 0};
    for (size_t i = 0; i < sizeof magnets; i++) {
        hold_magnets(m, magnets[i]);
        assert_int_equal(next_address(m).volume, i == 3 || i >= 5 ? 77 : 0);
    }
    assert_int_equal(machine_lamps(m) & 3, 1);

    bench_switch(m, "rEB");
    assert_int_equal(machine_lamps(m) & 3, 2);
    for (unsigned half = 1; half <= 2 * 34; half++)
        hold_magnets(m, 1 << half % 4);
    assert_int_equal(next_address(m).track, 34);
    for (unsigned half = 100; half--;) // Further than there are tracks.
        hold_magnets(m, 1 << half % 4);
    address_field field = next_address(m);
    assert_int_equal(field.track, 0);
    assert_int_equal(field.volume, 254);
    assert_int_equal(next_address(m).sector, (field.sector + 1) % 16);
    buffer_free(&file);
    machine_free(m);
}

TEST(the_motor_runs_on_for_a_second) {
    machine *m = bench_new("");
    rig_load(m, "", pravetz8a_demo, "drive2");
    bench_switch(m, "rEB rE9 rE8");
    rig_wait(m, 900);
    assert_int_equal(next_address(m).volume, 254);
    rig_wait(m, 100);
    assert_int_equal(machine_lamps(m) & 3, 0);
    uint8_t latch = bench_read(m, LATCH);
    for (unsigned i = 0; i < 20; i++, bench_wait(m, 13))
        assert_int_equal(bench_read(m, LATCH), latch);
    machine_free(m);
}

/// Waits for the address of sector 1, and starts a program that writes `sector` behind it.
static void start_writing(machine *m, const uint8_t *sector) {
    uint8_t room[GCR_ENCODED_BYTES], sectors[GCR_TRACK_BYTES] = {0}, nibbles[GCR_NIB_BYTES];
    memcpy(sectors, sector, GCR_SECTOR_BYTES);
    gcr_to_nibbles(gcr_from_sectors(room, sectors, GCR_DOS_ORDER, 1, 0), nibbles, sizeof nibbles);
    const uint8_t *field = memmem(nibbles, sizeof nibbles, "\xD5\xAA\xAD", 3);
    assert_non_null(field);
    buffer code = {0};
    buffer_add(&code, "\xAD\xED\xC0", 3); // LDA $C0ED
    for (int i = -5; i <= FIELD_NIBBLES; i++) {
        // LDA #nibble; STA $C0ED, or $C0EF to begin; ORA $C0EC; NOPs to make 32 or 40 cycles.
        buffer_add(&code, (uint8_t[]){0xA9, field[i], 0x8D, i > -5 ? 0xED : 0xEF, 0xC0}, 5);
        buffer_add(&code, "\x0D\xEC\xC0", 3);
        buffer_fill(&code, 0xEA, i < 0 ? 15 : 11);
    }
    buffer_add(&code, "\xAD\xEE\xC0\x02", 4); // LDA $C0EE, and stop.
    bench_switch(m, "rE9");
    for (unsigned tries = 0; next_address(m).sector != 1; tries++)
        assert_true(tries < GCR_SECTORS);
    bench_start(m, buffer_bytes(&code));
    buffer_free(&code);
}

static const char *export_name(const machine *m, buffer *name) {
    buffer file = {0};
    name->size = 0;
    assert_true(machine_export(m, "", "", &file, name, &(error_info){0}));
    buffer_free(&file);
    return buffer_text(name);
}

TEST(a_written_sector_is_exported_in_the_format_that_came_in) {
    buffer sector = random_bytes(GCR_SECTOR_BYTES, 7), name = {0};
    buffer before = blank("drive1", "dsk", "dsk"), after = blank("drive1", "dsk", "dsk");
    memcpy(after.data + SECTOR_1_AT, sector.data, sector.size);
    for (size_t i = 0; i < COUNT_OF(floppy_formats); i++) {
        buffer file = convert("", &before, floppy_formats[i]);
        machine *m = with_disk("work", &file);
        assert_false(m->type->slot_status(m, MEDIUM_DRIVE_1).written);
        start_writing(m, sector.data);
        rig_wait(m, 20);
        assert_true(m->type->slot_status(m, MEDIUM_DRIVE_1).written);
        assert_int_not_equal(m->type->slot_status(m, MEDIUM_DRIVE_1).work_hash, 0);
        assert_string_equal(export_name(m, &name) + strlen("work."), floppy_formats[i]);
        buffer exported = rig_export(m, "", "");
        assert_same_and_free(convert("", &exported, "dsk"), &after);
        buffer_free(&exported);
        buffer_free(&file);
        machine_free(m);
    }
    buffer_free(&sector), buffer_free(&name), buffer_free(&before), buffer_free(&after);
}

TEST(a_snapshot_in_the_middle_of_a_write_finishes_it) {
    buffer sector = random_bytes(GCR_SECTOR_BYTES, 8), disk = blank("drive1", "dsk", "dsk");
    machine *m = with_disk("work.dsk", &disk);
    start_writing(m, sector.data);
    bench_wait(m, 5003);
    rig_check_determinism(m, 10, 9);

    // Half a sector fits no sector image, so unless a format is named the disk comes out as bits.
    buffer name = {0};
    error_info err;
    assert_string_equal(export_name(m, &name), "work.woz");
    assert_refused(machine_export(m, "", "dsk", &name, &name, &err), err, ERROR_UNSUPPORTED,
                   "track 0 has no standard sector 1");

    machine *copy = rig_clone(m);
    rig_wait(copy, 20);
    memcpy(disk.data + SECTOR_1_AT, sector.data, sector.size);
    assert_same_and_free(rig_export(copy, "", ""), &disk);
    buffer_free(&sector), buffer_free(&name), buffer_free(&disk);
    machine_free(copy);
    machine_free(m);
}

TEST(damaged_snapshots_are_refused_or_harmless) {
    machine *m = bench_new("softcard=on");
    bench_insert_blank(m, "drive1", "po");
    bench_fill(m, "main", 0, PRAVETZ_BANK_BYTES, 0, 0);
    start_writing(m, (uint8_t[GCR_SECTOR_BYTES]){0});
    bench_wait(m, 3000);
    buffer saved = {0};
    blob_set blobs = {0};
    assert_true(machine_save(m, &saved, &blobs, &(error_info){0}));
    uint64_t seed = 11;
    unsigned restored = 0;
    for (unsigned round = 0; round < 400; round++) {
        // The small fields lie at the two ends, around the memory and the written track.
        size_t depth = random_below(&seed, 200), track = GCR_BLANK_BITS / 8 - 200;
        size_t at =
            round % 3 ? saved.size - 1 - depth / 8 - (round % 3 - 1) * (track + depth) : depth;
        uint8_t sound = saved.data[at];
        saved.data[at] = random_next(&seed);
        machine *copy = machine_restore(m->type, buffer_bytes(&saved), &blobs, &(error_info){0});
        saved.data[at] = sound;
        if (!copy)
            continue;
        restored++;
        machine_run(copy, UINT64_MAX);
        machine_free(rig_clone(copy));
        machine_free(copy);
    }
    assert_in_range(restored, 20, 380);
    buffer_free(&saved);
    blob_set_free(&blobs);
    machine_free(m);
}

TEST(a_2img_header_locks_the_disk_and_keeps_its_comment) {
    buffer file = blank("drive1", "dsk", "2mg"), sector = random_bytes(GCR_SECTOR_BYTES, 9);
    memcpy(file.data + 0x10, (uint8_t[]){200, 1}, 2);                 // The volume number.
    memcpy(file.data + 0x20, (uint8_t[]){0x40, 0x30, 0x02, 0, 5}, 5); // Where the comment is.
    buffer_printf(&file, "Hello");
    for (int locked = 1; locked >= 0; locked--) {
        file.data[0x13] = locked << 7;
        machine *m = with_disk("", &file);
        bench_switch(m, "rE9 rED");
        bench_wait(m, 4);
        assert_int_equal(bench_flag(m, 0xC0EE), locked);
        assert_int_equal(next_address(m).volume, 200);
        start_writing(m, sector.data);
        rig_wait(m, 20);
        if (!locked)
            memcpy(file.data + 64 + SECTOR_1_AT, sector.data, sector.size);
        assert_same_and_free(rig_export(m, "", ""), &file);
        machine_free(m);
    }
    buffer_free(&file), buffer_free(&sector);
}

// The hard disk.

static uint8_t command(machine *m, uint8_t code, uint8_t unit, uint16_t block) {
    rig_poke(m, 0xC0F1, BYTES(unit, block & 0xFF, block >> 8));
    bench_write(m, 0xC0F0, code);
    return bench_read(m, 0xC0F0);
}

TEST(the_hard_disk_reads_writes_and_grows) {
    machine *m = bench_new("");
    assert_int_equal(command(m, 0, 0x70, 0), 0x28);
    assert_int_not_equal(rig_peek(m, 0xC701), pravetz8a_block_rom.data[1]);
    buffer whole = blank("hard-disk", "", ""), data = random_bytes(VOLUME_BLOCK_BYTES, 10);
    rig_load(m, "", (bytes){whole.data, 400 * VOLUME_BLOCK_BYTES}, "");
    bench_stop(m);
    assert_int_equal(rig_peek(m, 0xC701), pravetz8a_block_rom.data[1]);
    assert_int_equal(bench_read(m, 0xC0F4) | bench_read(m, 0xC0F5) << 8, 8192);
    assert_int_equal(command(m, 1, 0xF0, 0), 0x28);
    assert_int_equal(command(m, 1, 0x70, 8192), 0x27);
    assert_int_equal(command(m, 1, 0x70, 2), 0);
    for (unsigned i = 0; i < VOLUME_BLOCK_BYTES; i++)
        assert_int_equal(bench_read(m, 0xC0F8), whole.data[2 * VOLUME_BLOCK_BYTES + i]);

    static const uint16_t blocks[] = {6, 1000};
    for (size_t k = 0; k < COUNT_OF(blocks); k++) {
        assert_int_equal(command(m, 2, 0x70, blocks[k]), 0);
        for (unsigned i = 0; i < VOLUME_BLOCK_BYTES; i++)
            bench_write(m, 0xC0F8, data.data[i]);
        memcpy(whole.data + blocks[k] * VOLUME_BLOCK_BYTES, data.data, data.size);
    }
    machine *copy = rig_clone(m);
    whole.size = 1001 * VOLUME_BLOCK_BYTES;
    assert_same_and_free(rig_export(copy, "", ""), &whole);

    buffer wrapped = rig_export(m, "", "2mg");
    wrapped.data[0x13] = 0x80;
    rig_load(m, "", buffer_bytes(&wrapped), "");
    assert_int_equal(command(m, 2, 0x70, 6), 0x2B);
    assert_same_and_free(rig_export(m, "", "hdv"), &whole);
    buffer_free(&whole), buffer_free(&data), buffer_free(&wrapped);
    machine_free(copy);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_keeps_the_sectors_of_35_and_40_tracks),
        cmocka_unit_test(the_file_system_tells_the_order_whatever_the_name_says),
        cmocka_unit_test(odd_files_get_a_warning_or_a_reason),
        cmocka_unit_test(damaged_headers_are_refused_or_harmless),
        cmocka_unit_test(a_gzipped_disk_starts_the_machine_and_the_next_does_not),
        cmocka_unit_test(the_head_steps_by_quarter_tracks_and_each_drive_has_its_own),
        cmocka_unit_test(the_motor_runs_on_for_a_second),
        cmocka_unit_test(a_written_sector_is_exported_in_the_format_that_came_in),
        cmocka_unit_test(a_snapshot_in_the_middle_of_a_write_finishes_it),
        cmocka_unit_test(damaged_snapshots_are_refused_or_harmless),
        cmocka_unit_test(a_2img_header_locks_the_disk_and_keeps_its_comment),
        cmocka_unit_test(the_hard_disk_reads_writes_and_grows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
