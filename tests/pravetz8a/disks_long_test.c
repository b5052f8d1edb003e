// Every disk of the corpus that can start, on the Apple IIe's ROM, which all of them accept.
#include "tests/pravetz8a/originals.h"

TEST(disks_reach_their_text) {
    // A disk, what it shows, and settings if it needs others.
    static const char *const cases[][3] = {
        {"A2eDiagnostics_v2.1.dsk", "Execute All Diagnostic Tests"},
        {"Apple_II_Pascal_1.3_APPLE1_680-0283-A.dsk", "Command: F(ile"},
        {"CPM3.1_Disk_1.dsk", "A>", APPLE_ROMS " softcard=on"},
        {"CPM60K.DSK", "A>", APPLE_ROMS " softcard=on"},
        {"Card_Cat_1.7.dsk", "Z80 Card", APPLE_ROMS " softcard=on"},
        {"DOS_3.3_System_Master.woz", "CAPS LOCK IS DOWN"},
        {"DOS_3.3_System_Master_-_680-0210-A.dsk", "CAPS LOCK IS DOWN"},
        {"ProDOS_2_4_3.po", "BITSY  BYE"},
        {"The_Apple_at_Play.woz", "Lemonade"},
        {"apple_logo.dsk", "?\n"},
        {"appleiibot.dsk", "BRUN ENTROPY"},
        {"audit.dsk", "SOFTSWITCH TESTS SUCCEEDED"},
        {"cpm65.po", "A>"},
        {"cpm_2.20B_56K.po", "A>", APPLE_ROMS " softcard=on"},
        {"dhgr.dsk", "BRUN ENTROPY"},
        {"dlowres_mode7.dsk", "DOUBLE.BAS"},
        {"dos-forty.do", "40 TRACKS!"},
        {"dos33-disk.2mg", "\n]"},
        {"dos33_with_adt.dsk", "INTO LANGUAGE CARD"},
        {"dos33master_1.woz", "CAPS LOCK IS DOWN"},
        {"floatbus.dsk", "APPLE II"},
        {"liberty.dsk", "XONEX"},
        {"megademo.dsk", "CYCLE-COUNTING MEGADEMO"},
        {"mist.dsk", "APPREHENSIONS"},
        {"ootw.dsk", "INTRO MOVIE"},
        {"paris_A.dsk", "735K"},
        {"paris_B.dsk", "paris-2"},
        {"prodos_basic.dsk", "SLOT 6: DISK DRIVE"},
        {"supermon20.dsk", "SUPER-MON V2.0"},
        {"tb_6502.dsk", "A VMW SOFTWARE PRODUCTION"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        machine *m = started_from(cases[i][2] ? cases[i][2] : APPLE_ROMS, cases[i][0]);
        rig_expect(m, cases[i][1], 90000);
        machine_free(m);
    }
}

/// A failed protection check ends in text or in a wiped screen.
static bool shows_a_picture(const machine *m) {
    canvas c = {0};
    machine_draw(m, &c);
    unsigned changes = 0;
    for (unsigned y = 1; y < VIDEO_LINES; y++)
        changes +=
            memcmp(picture_row(&c.picture, y), picture_row(&c.picture, y - 1), VIDEO_WIDTH) != 0;
    canvas_clear(&c);
    return !(rig_peek(m, 0xC01A) & 0x80) && changes >= 12;
}

TEST(disks_reach_their_pictures) {
    static const char *const disks[] = {
        "3d.dsk",
        "A2DeskTop-1.4-en_800k.2mg",
        "Congo_Bongo.woz",
        "DESKTOP.HDV",
        "Dino_Eggs_-_Disk_1_Side_A.woz",
        "Ghostbusters_1984_Activision_.dsk",
        "Hard_Hat_Mack_-_Disk_1_Side_A.woz",
        "Miner_2049er_II_-_Disk_1_Side_A.woz",
        "Rescue_Raiders_-_Disk_1_Side_B.woz",
        "Stargate_-_Disk_1_Side_A.woz",
        "The_Bilestoad_-_Disk_1_Side_A.woz",
        "Wavy_Navy.woz",
        "Wings_of_Fury_-_Disk_1_Side_A.woz",
        "Wizardry_III_side_B_-_boot.woz",
        "rr.woz",
        "ulti4bo.dsk",
    };
    for (size_t i = 0; i < COUNT_OF(disks); i++) {
        machine *m = started_from(APPLE_ROMS, disks[i]);
        rig_wait(m, 1500);
        rig_check_determinism(m, 500, i);
        rig_wait(m, 43500);
        if (!shows_a_picture(m))
            FAIL("%s shows no picture:\n%s", disks[i], rig_text(m));
        rig_check_determinism(m, 500, i);
        machine_free(m);
    }
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(disks_reach_their_text),
        cmocka_unit_test(disks_reach_their_pictures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
