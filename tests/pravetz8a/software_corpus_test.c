// Real software on the original ROMs.
#include <zlib.h>

#include "tests/pravetz8a/originals.h"

TEST(every_system_rom_reaches_basic_without_a_disk) {
    static const char *const cases[][2] = {
        {PRAVETZ_ROMS, "ДА4"},
        {"rom=pravetz-8a/PRAVETS82.ROM font=pravetz-8a/Pravetz82.fnt", "ДА4"},
        {"rom=pravetz-8a/PRAVETS8M.ROM font=pravetz-8a/CHARSET8C.bmp", "ДА4"},
        {APPLE_ROMS, "da4"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        machine *m = rig_new("pravetz-8a", cases[i][0]);
        rig_type(m, "print chr$(100);chr$(97);2+2\n");
        rig_expect(m, cases[i][1], 500);
        machine_free(m);
    }
}

TEST(the_known_dumps_are_those_of_the_corpus) {
    static const char *const names[ROM_COUNT][7] = {
        {"PRAVETS8C.ROM", "PRAVETS82.ROM", "PRAVETS8M.ROM", "Apple2e.rom"},
        {"pravetz8a8c_bg.fnt", "pravetz8a8c_su.fnt", "pravetz8a8c_uz.fnt", "CHARSET8C.bmp",
         "Pravetz82.fnt", "Apple_IIe_Video_Unenhanced.bin"},
        {"DISK2.rom"},
    };
    const rom_role *roles = machine_find_board("pravetz-8a", &(error_info){0})->info.roms;
    for (unsigned role = 0; role < ROM_COUNT; role++) {
        for (const char *const *name = names[role]; *name; name++) {
            char path[100];
            snprintf(path, sizeof path, "pravetz-8a/%s", *name);
            buffer file = test_corpus_file(path);
            rom_part part = {file.size, crc32_z(0, file.data, file.size)};
            unsigned matches = 0;
            for (size_t i = 0; i < roles[role].dump_count; i++)
                matches += memcmp(roles[role].dumps[i].parts, &part, sizeof part) == 0;
            assert_int_equal(matches, 1);
            buffer_free(&file);
        }
    }
}

TEST(basic_takes_both_alphabets_and_cases_in_80_columns_and_prints) {
    machine *m = rig_new("pravetz-8a", PRAVETZ_ROMS " font=pravetz-8a/pravetz8a8c_uz.fnt");
    rig_type(m, "PR#3\nSETMOD 1\nprint spc(60);\"Новый \"+\"World\"\n");
    rig_expect(m, "          Новый World\n", 500);
    rig_type(m, "pr#1\nprint \"Лист \";6*7\npr#0\n");
    buffer printed = rig_export(m, "printer", "");
    assert_contains(buffer_text(&printed), "\nЛист 42\n");
    buffer_free(&printed);
    machine_free(m);
}

TEST(the_three_reset_chords_work) {
    machine *m = rig_new("pravetz-8a", PRAVETZ_ROMS);
    rig_type(m, "10 GOTO 10\nRUN\n");
    rig_press(m, "Ctrl+Reset");
    rig_type(m, "HOME\nLIST\n");
    rig_expect(m, "GOTO 10", 500);
    rig_press(m, "Ctrl+F2+Reset");
    rig_expect(m, "\n*", 1000);
    rig_press(m, "Ctrl+F1+Reset");
    rig_expect(m, "ПРАВЕЦ", 1000);
    rig_type(m, "LIST:PRINT 6*7\n");
    rig_expect(m, "42", 500);
    assert_null(strstr(rig_text(m), "GOTO"));
    machine_free(m);
}

/// Each of its video tests shows two modes that should look alike away from the edges.
static void check_audit_pair(machine *m) {
    canvas shown[2] = {0};
    for (unsigned i = 0; i < 2; i++) {
        rig_press(m, "Space");
        rig_wait(m, i ? 50 : 400);
        machine_draw(m, &shown[i]);
    }
    for (unsigned y = 0; y < 160; y++)
        assert_memory_equal(picture_row(&shown[0].picture, y) + 4,
                            picture_row(&shown[1].picture, y) + 4, VIDEO_WIDTH - 8);
    assert_int_not_equal(picture_row(&shown[0].picture, 80)[280], 0);
    canvas_clear(&shown[0]);
    canvas_clear(&shown[1]);
}

TEST(a2audit_passes) {
    machine *m = started_from(APPLE_ROMS, "audit.dsk");
    rig_expect(m, "SOFTSWITCH TESTS SUCCEEDED", 40000);
    assert_contains(rig_text(m), "LANGUAGE CARD TESTS SUCCEEDED\nTESTING AUX MEM");
    assert_contains(rig_text(m), "AUXMEM TESTS SUCCEEDED");
    rig_press(m, "Space");
    rig_expect(m, "HIT SPACE TO START", 2000);
    rig_press(m, "Space");
    for (unsigned pair = 0; pair < 37; pair++) {
        check_audit_pair(m);
        rig_press(m, "Y");
    }
    rig_expect(m, "END", 1000);
    machine_free(m);
}

TEST(paris_reaches_its_menu) {
    machine *m = started_from(PRAVETZ_ROMS, "paris_A.dsk");
    rig_expect(m, "ПАРИС-2", 40000);
    insert_from_corpus(m, "paris_B.dsk");
    rig_type(m, "\n");
    rig_expect(m, "Моля, въведете днешната дата", 20000);
    rig_type(m, "\n");
    rig_expect(m, "3.  Записва файлове на дискета", 20000);
    machine_free(m);
}

TEST(cpm_needs_the_z80_card_and_runs_with_it) {
    machine *m = started_from(PRAVETZ_ROMS, "cpm_2.20B_56K.po");
    rig_expect(m, "CAN'T FIND Z80 SOFTCARD", 10000);
    rig_set(m, "softcard=on");
    rig_expect(m, "A>", 15000);
    rig_type(m, "DIR\n");
    rig_check_determinism(m, 300, 1);
    rig_expect(m, "PIP      COM", 5000);
    machine_free(m);
}

/// Saves a program, moves the disk through a file to a machine that never saw it, and runs it.
static void check_saving(machine *m, const char *slot, const char *where, const char *prepare) {
    char line[100];
    rig_type(m, prepare);
    rig_type(m, "HOME\n");
    machine *other = rig_clone(m);
    snprintf(line, sizeof line, "NEW\n10 PRINT \"ЗАПАЗЕН \";6*7\nSAVE KEPT%s\nNEW\n", where);
    rig_type(m, line);
    buffer file = rig_export(m, slot, "");
    rig_load(other, "", buffer_bytes(&file), slot);
    snprintf(line, sizeof line, "RUN KEPT%s\n", where);
    rig_type(other, line);
    rig_expect(other, "ЗАПАЗЕН 42", 10000);
    buffer_free(&file);
    machine_free(other);
}

TEST(files_saved_under_dos_survive_an_export) {
    machine *m = started_from(PRAVETZ_ROMS, "dos-forty.do");
    rig_expect(m, "40 TRACKS!", 20000);
    check_saving(m, "drive1", "", "");
    bench_insert_blank(m, "drive2", "dsk");
    check_saving(m, "drive2", ",D2", "");
    bench_insert_blank(m, "drive2", "woz");
    check_saving(m, "drive2", ",D2", "INIT HELLO,D2\n");

    // What DOS formatted itself converts to nibbles, starts a machine, and takes more files.
    buffer nibbles = rig_export(m, "drive2", "nib");
    rig_load(m, "", buffer_bytes(&nibbles), "drive1");
    machine_reset(m, true);
    check_saving(m, "drive1", "", "DELETE KEPT\n");
    buffer_free(&nibbles);
    machine_free(m);
}

TEST(files_saved_under_prodos_survive_an_export) {
    machine *m = rig_new("pravetz-8a", PRAVETZ_ROMS);
    bench_insert_blank(m, "hard-disk", "");
    bench_insert_blank(m, "drive2", "po");
    insert_from_corpus(m, "ProDOS_2_4_3.po");
    rig_expect(m, "BASIC.SYSTEM", 20000);
    for (unsigned line = 0; line < 3; line++)
        rig_press(m, "Down");
    rig_press(m, "Return");
    rig_expect(m, "\n]", 20000);
    check_saving(m, "drive1", "", "");
    check_saving(m, "drive2", ",S6,D2", "");
    check_saving(m, "hard-disk", ",S7,D1", "");
    machine_free(m);
}

TEST(a_13_sector_disk_starts_with_its_own_rom) {
    machine *m =
        started_from(PRAVETZ_ROMS " disk-rom=pravetz-8a/DISK2-13sector.rom", "dos32std.nib");
    rig_wait(m, 20000);
    rig_type(m, "CATALOG\n");
    rig_expect(m, "DISK VOLUME", 10000);
    machine_free(m);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_system_rom_reaches_basic_without_a_disk),
        cmocka_unit_test(the_known_dumps_are_those_of_the_corpus),
        cmocka_unit_test(basic_takes_both_alphabets_and_cases_in_80_columns_and_prints),
        cmocka_unit_test(the_three_reset_chords_work),
        cmocka_unit_test(a2audit_passes),
        cmocka_unit_test(paris_reaches_its_menu),
        cmocka_unit_test(cpm_needs_the_z80_card_and_runs_with_it),
        cmocka_unit_test(files_saved_under_dos_survive_an_export),
        cmocka_unit_test(files_saved_under_prodos_survive_an_export),
        cmocka_unit_test(a_13_sector_disk_starts_with_its_own_rom),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
