// BASIC and real programs, on the original ROM and on ours.
#include "fixture.h"

static unsigned count_lit_bytes(void) {
    unsigned count = 0;
    for (unsigned i = 0; i < LVIV_BANK_BYTES; i++)
        count += lviv_of(m)->video[i] >> 4 != 0;
    return count;
}

TEST(the_splash_and_then_basic) {
    machine_reset(m, true);
    rig_wait(m, 4000);
    assert_true(count_lit_bytes() > 500);
    assert_null(strstr(rig_text(m), "BASIC"));
    rig_type(m, "PRINT 12*12\n");
    rig_expect(m, "144", 1000);
    assert_contains(rig_text(m), "BASIC 2.0  ПК-01 'ЛЬВ");
    rig_check_determinism(m, 300, 1);
}

static void type_and_read(const char *text) {
    rig_press(m, "Clear");
    rig_type(m, text);
    rig_expect(m, text, 200);
    rig_type(m, "\n");
}

TEST(typing_and_reading_in_both_alphabets) {
    ALL_CHARACTERS(type_and_read);
}

TEST(a_pasted_program_loses_nothing) {
    buffer text = {0};
    for (unsigned line = 1; line <= 40; line++)
        buffer_printf(&text, "%u S=S+%u+LEN(\"ЖЖZZ\")\n", line, line * 11);
    buffer_printf(&text, "LIST\nFOR I=1 TO 500:NEXT\nRUN\nPRINT S\n");
    rig_type(m, buffer_text(&text));
    rig_expect(m, " 9180", 1000);
    buffer_free(&text);
}

TEST(the_warm_start_keeps_the_program) {
    rig_type(m, "10 PRINT 6*7\n");
    rig_press(m, "C+Reset");
    rig_type(m, "RUN\n");
    rig_expect(m, " 42", 1000);
}

TEST(the_basic_test_runs_after_a_game) {
    rig_load_corpus(m, "lviv/DemoLvov.lvt", "");
    rig_load_corpus(m, "lviv/bstect.lvt", "");
    rig_wait(m, 100000);
    rig_expect(m, "НА КЛАВИШУ ПРОБЕЛ\n?", 400000);
    rig_type(m, "42\n ");
    rig_expect(m, "ВЫ ВВЕЛИ 42", 2000);
    rig_expect(m, " 10  11  12", 5000);
    rig_expect(m, "КОНЕЦ BASIC", 60000);
}

TEST(csave_loads_again_from_lvt_and_wav) {
    rig_type(m, "10 PRINT \"ДА\";11*11\nCSAVE\"T\"\nREM\n");
    for (unsigned i = 0; i < 6; i++) {
        buffer file = rig_export(m, "recorder", i % 2 ? "wav" : "lvt");
        machine *other = booted(i < 4 ? ORIGINAL : ORIGINAL " fast-tape=off");
        rig_load(other, "", buffer_bytes(&file), i < 2 ? "" : "tape");
        if (i >= 2)
            rig_type(other, "CLOAD\"T\"\nRUN\n");
        rig_expect(other, "ДА 121", 1000);
        machine_free(other);
        buffer_free(&file);
    }
}

TEST(a_basic_loader_gets_its_parts) {
    rig_type(m, "10 BLOAD\"\",R\nCSAVE\"L\"\nREM\n");
    buffer loader = rig_export(m, "recorder", "lvt"), part = test_corpus_file("lviv/aerocobr.lvt");
    const media_file files[] = {{"a.lv0", buffer_bytes(&part)}, {"a.lvt", buffer_bytes(&loader)}};
    media_report report;
    error_info err;
    assert_ok(
        machine_load(m, &(load_request){LIST(files), "", .size_limit = 1 << 20}, &report, &err),
        err);
    rig_settle(m);
    rig_wait(m, 3000);
    assert_memory_equal(lviv_of(m)->ram + 0x9A3E, part.data + 22 + (0x9A3E - 0x7C9C), 64);
    media_report_free(&report);
    buffer_free(&loader);
    buffer_free(&part);
}

TEST(snapshots_that_wait_for_a_tape) {
    rig_load_corpus(m, "lviv/bload.sav", "");
    rig_wait(m, 100);
    rig_load_corpus(m, "lviv/aerocobr.lvt", "");
    rig_expect(m, "7C9C-A352", 3000);
    rig_load_corpus(m, "lviv/cload.sav", "");
    rig_wait(m, 100);
    assert_int_equal(machine_lamps(m), 1);
}

TEST(basic_reaches_the_paper) {
    rig_type(m, "SOUND 50,5:PRINT \"ЛЬВОВ\";2+2");
    rig_press(m, "Print");
    rig_type(m, "\n");
    rig_wait(m, 1000);
    assert_export(m, "printer", "txt", bytes_of_text("\nЛЬВОВ 4 \n\nGO\n"));
}

static void assert_same_picture(machine *other, unsigned lines) {
    assert_memory_equal(lviv_of(m)->video, lviv_of(other)->video, lines * 64);
}

/// The picture changes and there is sound.
static void assert_plays(machine *game) {
    digest before = digest_of((bytes){lviv_of(game)->video, LVIV_BANK_BYTES});
    assert_in_range(rig_count_sound(game, 8000), 100, 100000);
    digest after = digest_of((bytes){lviv_of(game)->video, LVIV_BANK_BYTES});
    assert_memory_not_equal(&before, &after, sizeof before);
    assert_false(game->type->slot_status(game, LVIV_SLOT_RECORDER).written);
    assert_false(game->type->slot_status(game, LVIV_SLOT_PRINTER).written);
    rig_check_determinism(game, 500, 2);
}

static void play_aerocobra(machine *game) {
    rig_expect(game, "ЧИСТЯКОВ", 10000);
    rig_press(game, "Space");
    rig_expect(game, "ВИТЬ ЕГО В ПУНКТ", 5000);
    rig_wait(game, 500);
    rig_press(game, "Space");
    rig_expect(game, "SCORE :00000 REST :05", 5000);
    assert_plays(game);
}

TEST(aerocobra_plays_on_both_firmwares) {
    machine *builtin = booted(BUILTIN);
    rig_load_corpus(m, "lviv/aerocobr.lvt", "");
    rig_load_corpus(builtin, "lviv/aerocobr.lvt", "");
    rig_wait(m, 8000);
    rig_wait(builtin, 8000);
    assert_same_picture(builtin, 220);
    play_aerocobra(m);
    play_aerocobra(builtin);
    rig_load_corpus(builtin, "lviv/aerco1.sav", "");
    play_aerocobra(builtin);
    machine_free(builtin);
}

TEST(moon_tracker_plays_with_its_rom_and_with_ours) {
    buffer file = test_corpus_file("lviv/mtrack.sav");
    machine *builtin = booted(BUILTIN);
    rig_load(m, "", buffer_bytes(&file), "");
    memset(file.data + 0xC011, 0, LVIV_BANK_BYTES);
    rig_load(builtin, "", buffer_bytes(&file), "");
    assert_string_equal(builtin->rom_labels[0], "");
    machine *games[] = {m, builtin};
    for (size_t i = 0; i < COUNT_OF(games); i++) {
        rig_expect(games[i], "PRESS ANY KEY TO START", 1000);
        rig_press(games[i], "Space");
        rig_expect(games[i], "100 МИЛЬ", 5000);
        assert_plays(games[i]);
    }
    machine_free(builtin);
    buffer_free(&file);
}

TEST(compiled_samples_draw_the_same_on_both_firmwares) {
    static const char *const names[] = {"lviv/AsmTest.lvt", "lviv/DemoLvov.lvt",
                                        "lviv/DemoSprt.lvt"};
    machine *builtin = booted(BUILTIN);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        rig_load_corpus(m, names[i], "");
        rig_load_corpus(builtin, names[i], "");
        rig_wait(m, 3000);
        rig_wait(builtin, 3000);
        assert_same_picture(builtin, 256);
    }
    machine_free(builtin);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        ON_ORIGINAL(the_splash_and_then_basic),
        ON_ORIGINAL(typing_and_reading_in_both_alphabets),
        ON_ORIGINAL(a_pasted_program_loses_nothing),
        ON_BUILTIN(a_pasted_program_loses_nothing),
        ON_ORIGINAL(the_warm_start_keeps_the_program),
        ON_BUILTIN(the_warm_start_keeps_the_program),
        ON_ORIGINAL(the_basic_test_runs_after_a_game),
        ON_BUILTIN(the_basic_test_runs_after_a_game),
        ON_ORIGINAL(csave_loads_again_from_lvt_and_wav),
        ON_ORIGINAL(a_basic_loader_gets_its_parts),
        ON_BUILTIN(a_basic_loader_gets_its_parts),
        ON_ORIGINAL(snapshots_that_wait_for_a_tape),
        ON_ORIGINAL(basic_reaches_the_paper),
        ON_BUILTIN(basic_reaches_the_paper),
        ON_ORIGINAL(aerocobra_plays_on_both_firmwares),
        ON_ORIGINAL(moon_tracker_plays_with_its_rom_and_with_ours),
        ON_ORIGINAL(compiled_samples_draw_the_same_on_both_firmwares),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
