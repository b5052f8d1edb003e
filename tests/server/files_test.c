// Files that the daemon reads: archives, the ROM folder and its config.
#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <zlib.h>

#include "harness/process.h"
#include "machines/media/unpack.h"
#include "server/app/options.h"
#include "server/store/rom_library.h"
#include "server/util/log.h"

/// A zip of these files, or a gzip of the first.
static buffer archive_of(const media_file *files, size_t count, bool gzip) {
    buffer out = {0};
    struct archive *a = archive_write_new();
    (gzip ? archive_write_set_format_raw : archive_write_set_format_zip)(a);
    if (gzip)
        archive_write_add_filter_gzip(a);
    archive_write_set_bytes_in_last_block(a, 1);
    archive_write_open_memory(a, buffer_reserve(&out, 2 << 20), 2 << 20, &out.size);
    for (size_t i = 0; i < count; i++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, files[i].name);
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_size(entry, files[i].contents.size);
        archive_write_header(a, entry);
        archive_write_data(a, files[i].contents.data, files[i].contents.size);
        archive_entry_free(entry);
    }
    assert_int_equal(archive_write_free(a), ARCHIVE_OK);
    return out;
}

static bool unpacks(bytes file, size_t limit, error_info *err) {
    unpacked list = {0};
    bool ok = unpack_add(&list, "a.zip", file, limit, err);
    unpack_free(&list);
    return ok;
}

TEST(archives_give_their_files_under_plain_names) {
    buffer inner = archive_of(&(media_file){"", bytes_of_text("deep")}, 1, true);
    media_file members[] = {{"../../up/GAME.RK", bytes_of_text("game")},
                            {"__MACOSX/._GAME.RK", bytes_of_text("litter")},
                            {"empty", bytes_of_text("")},
                            {"\x88\x83\x90\x80.rk.gz", buffer_bytes(&inner)}};
    buffer zip = archive_of(LIST(members), false);
    unpacked list = {0};
    error_info err;
    assert_ok(unpack_add(&list, "", buffer_bytes(&zip), 1000, &err), err);
    assert_int_equal(list.count, 2);
    assert_string_equal(list.files[0].name, "GAME.RK");
    assert_string_equal(list.files[1].name, "ИГРА.rk");
    assert_memory_equal(list.files[1].contents.data, "deep", 4);
    unpack_free(&list);
    buffer_free(&zip);
    buffer_free(&inner);
}

TEST(bad_archives_are_refused_by_cause) {
    static uint8_t large[100000];
    uint64_t seed = 1;
    for (size_t i = 0; i < 500; i++)
        large[i] = random_next(&seed);
    error_info err;
    for (int gzip = 0; gzip < 2; gzip++) {
        buffer file = archive_of(&(media_file){"large", {large, sizeof large}}, 1, gzip);
        assert_ok(unpacks(buffer_bytes(&file), sizeof large, &err), err);
        assert_refused(unpacks(buffer_bytes(&file), sizeof large - 1, &err), err, ERROR_TOO_LARGE,
                       "99999");
        assert_refused(unpacks((bytes){file.data, file.size / 2}, sizeof large, &err), err,
                       ERROR_TRUNCATED_FILE, "cut short");
        file.data[gzip ? file.size - 6 : 300] ^= 1;
        assert_refused(unpacks(buffer_bytes(&file), 2 * sizeof large, &err), err,
                       ERROR_DAMAGED_FILE, "a.zip: the");
        buffer_free(&file);
    }
}

/// Zeros and four bytes that bring them to the part's CRC-32, found by running the CRC backwards.
static buffer stand_in(rom_part part) {
    buffer file = {0};
    buffer_fill(&file, 0, part.size - 4);
    uint32_t wanted = ~part.crc32;
    for (int bit = 0; bit < 32; bit++)
        wanted = wanted >> 31 ? (wanted ^ 0xEDB88320) << 1 | 1 : wanted << 1;
    buffer_add_le32(&file, wanted ^ ~(uint32_t)crc32(0, file.data, file.size));
    assert_int_equal(crc32(0, file.data, file.size), part.crc32);
    return file;
}

static void put_in_folder(const char *folder, const rom_dump *dump) {
    static unsigned files;
    mkdir(scratch_path(folder), 0700);
    for (size_t i = 0; i < COUNT_OF(dump->parts) && dump->parts[i].size; i++, files++) {
        buffer chip = stand_in(dump->parts[i]);
        buffer zip = archive_of(&(media_file){"chip", buffer_bytes(&chip)}, 1, false);
        test_write_file(scratch_path(formatted("%s/%u.txt", folder, files)),
                        buffer_bytes(files % 2 ? &zip : &chip));
        buffer_free(&zip);
        buffer_free(&chip);
    }
}

static void fit_originals(const char *folder, machine_setup *setup, const board *type) {
    rom_library library;
    error_info err;
    assert_ok(rom_library_load(&library, scratch_path(folder), &err), err);
    machine_setup_init(setup, type);
    assert_ok(rom_library_fit_originals(&library, setup, &err), err);
    machine_setup_free(setup);
    rom_library_free(&library);
}

TEST(each_known_main_rom_is_found_under_any_name_zipped_or_split) {
    for (const board *const *type = machine_boards; *type; type++) {
        const rom_role *role = (*type)->info.roms;
        for (size_t i = 0; i < role->dump_count; i++) {
            char folder[64];
            snprintf(folder, sizeof folder, "%s-%zu", (*type)->info.id, i);
            put_in_folder(folder, &role->dumps[i]);
            machine_setup setup;
            fit_originals(folder, &setup, *type);
            assert_string_equal(setup.rom_labels[0], role->dumps[i].label);
        }
    }
}

static const rom_dump *of_family(const rom_role *role, const char *family, bool same) {
    for (size_t i = 0; i < role->dump_count; i++)
        if (role->dumps[i].family && (strcmp(role->dumps[i].family, family) == 0) == same)
            return &role->dumps[i];
    FAIL("no such dump");
}

TEST(a_complete_pair_wins_over_half_of_a_better_one) {
    const board *type = machine_find_board("orion-pro", &(error_info){0});
    const rom_role *roles = type->info.roms;
    const rom_dump *first = of_family(roles, roles->dumps->family, false);
    const rom_dump *second = of_family(roles + 1, first->family, true);
    put_in_folder("pairs", roles->dumps);
    put_in_folder("pairs", first);
    put_in_folder("pairs", second);
    machine_setup setup;
    fit_originals("pairs", &setup, type);
    assert_string_equal(setup.rom_labels[0], first->label);
    assert_string_equal(setup.rom_labels[1], second->label);
}

TEST(an_unknown_dump_can_be_chosen_but_is_no_default) {
    const board *type = machine_find_board("rk86", &(error_info){0});
    mkdir(scratch_path("odd"), 0700);
    test_write_file(scratch_path("odd/mine.bin"), (bytes){(uint8_t[2048]){0xC3}, 2048});
    machine_setup setup;
    fit_originals("odd", &setup, type);
    assert_string_equal(setup.rom_labels[0], "");
    rom_library library;
    error_info err;
    assert_ok(rom_library_load(&library, scratch_path("odd"), &err), err);
    assert_ok(rom_library_fit(&library, &setup, type->info.roms, "mine.bin", &err), err);
    assert_int_equal(setup.roms[0]->data[0], 0xC3);
    assert_refused(rom_library_fit(&library, &setup, type->info.roms, "/etc/passwd", &err), err,
                   ERROR_BAD_SETTING, "no fitting dump");
    machine_setup_free(&setup);
    rom_library_free(&library);
}

static bool configure(options *o, const char *text, error_info *err) {
    test_write_file(scratch_path("config"), bytes_of_text(text));
    char *words[] = {"mashzald", "--workers", "5", "--config", (char *)scratch_path("config")};
    return options_parse(o, COUNT_OF(words), words, err);
}

TEST(flags_win_over_the_config_and_its_faults_name_their_line) {
    options o;
    error_info err;
    assert_ok(configure(&o,
                        "\xEF\xBB\xBF# Ours\r\nListen = :1 ; all\r\n  workers=3\r\ndata = “a "
                        "b”\r\n[Limits]\r\nfile-bytes = 8 MiB\r\nsessions=0",
                        &err),
              err);
    assert_string_equal(o.listen, ":1");
    assert_string_equal(o.roms, "a b/roms");
    assert_int_equal(o.workers, 5);
    assert_int_equal(o.limits.file_bytes, 8 << 20);
    assert_int_equal(o.limits.sessions, LIMIT_NONE);
    options_free(&o);
    static const char *const faults[][2] = {
        {"\nlisen = :1", "config:2: there is no key \"lisen\""},
        {"[limits]\n\nsessions = 1,000", "config:3: sessions: \"1,000\" is not a whole number"},
        {"[limit]\nsessions = 1", "config:2: there is no section [limit]"},
        {"quiet", "config:1: this is neither"},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        assert_refused(configure(&o, faults[i][0], &err), err, ERROR_BAD_SETTING, faults[i][1]);
        options_free(&o);
    }
}

int main(void) {
    log_set_quiet(true);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(archives_give_their_files_under_plain_names),
        cmocka_unit_test(bad_archives_are_refused_by_cause),
        cmocka_unit_test(each_known_main_rom_is_found_under_any_name_zipped_or_split),
        cmocka_unit_test(a_complete_pair_wins_over_half_of_a_better_one),
        cmocka_unit_test(an_unknown_dump_can_be_chosen_but_is_no_default),
        cmocka_unit_test(flags_win_over_the_config_and_its_faults_name_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
