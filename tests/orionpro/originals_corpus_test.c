// The original ROMs and real software.
#include <stdio.h>
#include <stdlib.h>

#include "tests/orionpro/bench.h"

enum {
    WHITE = 0xFFFFFF,
    RED = 0xCC0000,
    BLUE = 0x0000CC
};

static machine *boot(unsigned version, unsigned dip, const char *medium_name) {
    char text[200];
    snprintf(text, sizeof text, "rom1=orion-pro/rom1-%u.bin rom2=orion-pro/rom2-%u.bin dip=%02X",
             version, version, dip);
    machine *m = rig_new("orion-pro", text);
    if (medium_name) {
        snprintf(text, sizeof text, "orion-pro/%s", medium_name);
        rig_load_corpus(m, text, "");
    }
    rig_settle(m);
    return m;
}

static void choose(machine *m, unsigned downs) {
    while (downs--)
        rig_press(m, "Down");
    rig_press(m, "Return");
}

TEST(the_menu_and_its_tests) {
    machine *m = boot(210, 0x07, NULL);
    static const char *const items[] = {"Monitor", "Orion-PRO", "Orion-128", "T E S T"};
    for (unsigned i = 0; i < COUNT_OF(items); i++)
        assert_contains(rig_text(m), items[i]);
    assert_int_equal(rig_pixel(m, 20, 100), RED);
    assert_int_equal(rig_pixel(m, 0, 100), WHITE);
    choose(m, 3);
    rig_expect(m, "RAM - T e s t", 1000);
    for (unsigned item = 0; item < 4; item++) {
        machine *test = rig_clone(m);
        choose(test, item);
        if (item == 0) {
            rig_expect(test, "3 Keyboard     PK-86", 1000);
        } else if (item == 1) {
            rig_expect(test, "D52", 2000);
        } else if (item == 2) {
            rig_expect(test, "F5A6", 5000);
            rig_expect(test, "E140", 5000);
        } else {
            rig_wait(test, 500);
            for (unsigned bar = 0; bar < 16; bar++)
                assert_int_equal(rig_pixel(test, 24 * bar + 12, 100), bar * 0x111111);
        }
        machine_free(test);
    }
    machine_free(m);
}

TEST(every_pair_of_roms_runs_its_monitor_and_a_program) {
    static const unsigned versions[] = {100, 200, 210};
    for (unsigned i = 0; i < COUNT_OF(versions); i++) {
        machine *m = boot(versions[i], 0x03, NULL);
        rig_type(m, "\nIA\n");
        rig_expect(m, "50=0101", 1000);
        rig_load_corpus(m, "orion-pro/_DEMO2__.BRU", ""); // It unpacks itself and returns.
        rig_expect(m, "TRANS.BS", 3000);
        machine_free(m);
    }
}

TEST(prodos_wants_a_disk) {
    machine *m = boot(210, 0x27, NULL);
    rig_expect(m, "PRODOS V2.00", 100);
    rig_expect(m, "BDOS ERR ON A: SELECT", 3000);
    assert_int_equal(rig_pixel(m, 511, 255), BLUE);
    machine_free(m);
}

/// What cpmtools says of an image.
static buffer cpm_listing(bytes image) {
    char folder[] = "/tmp/mashzal-test-XXXXXX", text[200];
    assert_non_null(mkdtemp(folder));
    snprintf(text, sizeof text, "%s/diskdefs", folder);
    test_write_file(text,
                    bytes_of_text("diskdef orion\nseclen 1024\ntracks 160\nsectrk 5\n"
                                  "blocksize 2048\nmaxdir 128\nskew 0\nboottrk 4\nos 2.2\nend\n"));
    snprintf(text, sizeof text, "%s/image", folder);
    test_write_file(text, image);
    snprintf(text, sizeof text, "cd %s && cpmls -f orion image; rm -r %s", folder, folder);
    FILE *pipe = popen(text, "r");
    assert_non_null(pipe);
    buffer listing = {0};
    buffer_add(&listing, text, fread(text, 1, sizeof text, pipe));
    pclose(pipe);
    return listing;
}

TEST(prodos_lists_copies_and_prints) {
    machine *m = boot(210, 0x27, "altair-pro.odi");
    error_info err;
    assert_ok(machine_insert_blank(m, "b", "", &err), err);
    rig_type(m, "DIR\n");
    rig_expect(m, "CONFIG   SYS : DRIVER   SYS", 2000);
    rig_type(m, "USER 15\nPIP B:COPY.COM=A:DUMP.COM\n");
    for (unsigned i = 0; i < 200 && !m->type->slot_status(m, 1).written; i++)
        rig_wait(m, 20);
    rig_check_determinism(m, 100, 1);
    rig_wait(m, 1500);
    rig_press(m, "Ctrl+P");
    rig_type(m, "DIR B:\n");
    rig_expect(m, "B: COPY     COM", 2000);
    buffer paper = rig_export(m, "printer", "txt"), disk = rig_export(m, "b", "odi");
    assert_contains(buffer_text(&paper), "B: COPY     COM");
    buffer listing = cpm_listing(buffer_bytes(&disk));
    assert_string_equal(buffer_text(&listing), "15:\ncopy.com\n");
    buffer_free(&listing);
    buffer_free(&disk);
    buffer_free(&paper);
    machine_free(m);
}

TEST(systems_boot_from_disks_and_roms) {
    static const struct {
        uint8_t dip;
        const char *medium, *first, *last;
    } cases[] = {
        {0x26, "basic-v4-10.odi", "OS-DOS48K V2.41", "NEW!!'TX BRU"},
        {0x26, "altair-pro.odi", "CP/M V2.2 compatible", "A:\\>"},
        {0x2B, "zexall.odi", "OSDOS  V4.10", "A>"},
        {0xA7, NULL,
         "A:              B:", "0/0000H         0/0000H         0/0000H         0/0000H"},
        {0xE7, "romdisk4.bin", "VC$\n   ALT33$", "VC.TX\n   CH4.TX"},
    };
    for (unsigned i = 0; i < COUNT_OF(cases); i++) {
        machine *m = boot(210, cases[i].dip, cases[i].medium);
        rig_expect(m, cases[i].first, 1000);
        rig_expect(m, cases[i].last, 1000);
        machine_free(m);
    }
}

TEST(boot_starts_a_disks_own_system_or_else_prodos) {
    static const char *const cases[][2] = {
        {"basic-v4-10.odi", "OS-DOS48K"}, {"zexall.odi", "PRODOS V2"}, {"DEBUG.OD3", "PRODOS V2"}};
    for (unsigned i = 0; i < COUNT_OF(cases); i++) {
        machine *m = boot(210, 0x16, cases[i][0]);
        error_info err;
        assert_ok(machine_boot(m, "a", &err), err);
        rig_expect(m, cases[i][1], 10000);
        rig_expect(m, "A>", 10000);
        machine_free(m);
    }
}

TEST(typing_loses_nothing_in_any_mode) {
    static const char text[] = "AAbb @^~ 009!)*,-:;<? ЯЯж Zю";
    static const unsigned versions[] = {100, 210};
    for (unsigned i = 0; i < 4; i++) {
        unsigned keyboard_switch = i % 2 * 4;
        machine *m = boot(versions[i / 2], 0x03 | keyboard_switch, NULL);
        bench_check_typing(m, text, "AAbb @^~ 009!)*,-:;<? \x9F\x9F\xA6 Z\xEE");
        machine_free(m);
        m = boot(versions[i / 2], 0xA3 | keyboard_switch, NULL);
        rig_set(m, "clock=2.5");
        bench_check_typing(m, text, "AABB @^~ 009!)*,-:;<? qqv Z`");
        machine_free(m);
    }
}

TEST(a_game_plays) {
    machine *m = boot(210, 0x16, "PITON_.bru");
    rig_expect(m, "ВЫХОД В DOS", 5000);
    rig_press(m, "Space");
    rig_expect(m, "СКОРОСТЬ", 5000);
    rig_type(m, "1\n");
    rig_expect(m, "ДЛИНА", 3000);
    rig_check_determinism(m, 500, 2);
    rig_press(m, "Up");
    rig_expect(m, "СУММА", 10000); // Into the wall.
    machine_free(m);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_menu_and_its_tests),
        cmocka_unit_test(every_pair_of_roms_runs_its_monitor_and_a_program),
        cmocka_unit_test(prodos_wants_a_disk),
        cmocka_unit_test(prodos_lists_copies_and_prints),
        cmocka_unit_test(systems_boot_from_disks_and_roms),
        cmocka_unit_test(boot_starts_a_disks_own_system_or_else_prodos),
        cmocka_unit_test(typing_loses_nothing_in_any_mode),
        cmocka_unit_test(a_game_plays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
