// Real programs and recordings, and the original ROMs.
#include <dirent.h>
#include <stdio.h>

#include "machines/media/sniff.h"
#include "machines/rk86/rk86.h"
#include "tests/rk86/typing.h"

#define ORIGINAL "rom=rk86/mon32.bin font=rk86/sgr.bin"

static const char *const firmwares[] = {"", ORIGINAL};

TEST(every_program_and_recording_loads) {
    char path[1024];
    snprintf(path, sizeof path, "%s/rk86", test_folder_or_skip("MASHZAL_CORPUS"));
    DIR *folder = opendir(path);
    if (!folder)
        FAIL("%s cannot be read", path);
    unsigned programs = 0, bad_sums = 0, basic_tapes = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (entry->d_name[0] == '.' || sniff_extension(entry->d_name, "rom") ||
            sniff_extension(entry->d_name, "rdi"))
            continue;
        snprintf(path, sizeof path, "rk86/%s", entry->d_name);
        machine *m = rig_new("rk86", "");
        const char *warnings = rig_load_corpus(m, path, "");
        bad_sums += strstr(warnings, "checksum") != NULL;
        assert_null(strstr(warnings, "nothing was started"));
        if (m->media[RK86_SLOT_TAPE].image) {
            buffer file = rig_export(m, "tape", "rk");
            assert_true(bytes_start_with(buffer_bytes(&file), "\xD3\xD3\xD3", 3));
            assert_true(m->type->slot_status(m, RK86_SLOT_BASIC).exportable);
            buffer_free(&file);
            basic_tapes++;
        } else {
            programs++;
        }
        rig_wait(m, 200);
        machine_free(m);
    }
    closedir(folder);
    assert_true(programs >= 200 && basic_tapes >= 12);
    assert_in_range(bad_sums, 1, 3);
}

TEST(the_tapes_of_other_basics_play_in_the_builtin_one) {
    static const struct {
        const char *file, *shown;
    } games[] = {{"rk86/Угадай_число.wav", "?"},
                 {"rk86/Стратегия.wav", "ИНСТРУКЦИИ"},
                 {"rk86/oregon.bas", "?"}};
    for (size_t i = 0; i < COUNT_OF(games); i++) {
        machine *m = rig_new("rk86", ORIGINAL);
        rig_load_corpus(m, games[i].file, "");
        // The Oregon Trail's line 100 has a stray quotation mark on the tape.
        rig_type(m, strstr(games[i].file, "oregon") ? "100\nRUN\n" : "RUN\n");
        rig_expect(m, games[i].shown, 60000);
        rig_wait(m, 1000);
        assert_null(strstr(rig_text(m), "ERROR"));
        machine_free(m);
    }
}

TEST(the_original_monitor_loses_no_typed_text) {
    check_every_character(ORIGINAL);
    check_text_after_long_commands(ORIGINAL);
}

TEST(the_original_monitor_is_deterministic_on_tape) {
    machine *m = rig_new("rk86", ORIGINAL);
    rig_load_corpus(m, "rk86/Питон.wav", "tape");
    rig_type(m, "I\n");
    rig_check_determinism(m, 3000, 1);
    rig_expect(m, "1100\n    129F\n    3FB0\n-->", 10000);
    rig_type(m, "O1100,129F\n");
    rig_check_determinism(m, 3000, 2);
    machine_free(m);
}

TEST(lode_runner_has_its_own_geometry) {
    for (size_t i = 0; i < COUNT_OF(firmwares); i++) {
        machine *m = rig_new("rk86", firmwares[i]);
        rig_set(m, "attributes=off");
        rig_load_corpus(m, "rk86/LODERUN.RK", "");
        rig_wait(m, 3000);
        canvas c = {0};
        machine_draw(m, &c);
        assert_int_equal(c.picture.width, 78 * 6);
        assert_int_equal(c.picture.height, 38 * 8);
        // The stem of the big L, whose place depends on where End of Screen leaves DMA.
        for (unsigned y = 72; y < 144; y++)
            assert_memory_equal(picture_row(&c.picture, y) + 53, "\0\1\1\1\1\1\1", 7);
        canvas_clear(&c);
        rig_press(m, "Space");
        rig_expect(m, "2 - КЛАВИАТУРА", 15000);
        machine_free(m);
    }
}

TEST(xonix_plays_with_sound) {
    for (size_t i = 0; i < COUNT_OF(firmwares); i++) {
        machine *m = rig_new("rk86", firmwares[i]);
        rig_load_corpus(m, "rk86/XONIX.GAM", "");
        rig_wait(m, 3000);
        rig_press(m, "Space");
        rig_expect(m, "СЧЕТ 0000", 3000);
        rig_wait(m, 1000);
        rig_press(m, "Down");
        assert_true(rig_count_sound(m, 20000) > 100);
        machine_free(m);
    }
}

TEST(mikron_basic_loads_a_recording_and_its_own_saves) {
    for (size_t i = 0; i < COUNT_OF(firmwares); i++) {
        machine *m = rig_new("rk86", firmwares[i]);
        rig_load_corpus(m, "rk86/Угадай_число.wav", "");
        rig_load_corpus(m, "rk86/BS_M_OLD.RKR", "");
        rig_type(m, "Y\nCLOAD\"\"\nLIST 115\n");
        rig_expect(m, "ОТГАДАЙТЕ ЧЕТЫРЕХЗНАЧНОЕ ЧИСЛО", 2000);
        rig_type(m, "NEW\n10 PRINT \"ПРИВЕТ\";2+2\nCSAVE\"A\"\nNEW\n");
        buffer file = rig_export(m, "tape", "rk");
        rig_load(m, "saved.rk", buffer_bytes(&file), "");
        rig_type(m, "CLOAD\"A\"\nRUN\n");
        rig_expect(m, "ПРИВЕТ 4", 2000);
        buffer_free(&file);
        machine_free(m);
    }
}

TEST(the_known_dumps_boot) {
    static const char *const sets[] = {
        "rom=rk86/rk86.rom font=rk86/rk_font.bin",
        "rom=rk86/monitor.rom",
        "rom=rk86/mon16.bin",
    };
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        machine *m = rig_new("rk86", sets[i]);
        rig_type(m, "F10,10,5A\nD10,10\n");
        rig_expect(m, "0010 5A", 500);
        machine_free(m);
    }
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_program_and_recording_loads),
        cmocka_unit_test(the_tapes_of_other_basics_play_in_the_builtin_one),
        cmocka_unit_test(the_original_monitor_loses_no_typed_text),
        cmocka_unit_test(the_original_monitor_is_deterministic_on_tape),
        cmocka_unit_test(lode_runner_has_its_own_geometry),
        cmocka_unit_test(xonix_plays_with_sound),
        cmocka_unit_test(mikron_basic_loads_a_recording_and_its_own_saves),
        cmocka_unit_test(the_known_dumps_boot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
