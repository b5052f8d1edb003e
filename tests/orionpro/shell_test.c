// What the built-in shell of Orion-128 mode does to files.
#include "tests/orionpro/firmware_calls.h"

enum {
    PAGE = 0x10000,
    HEADER = 16,
    END_MARK = 0xFF,
};

static void command(machine *m, const char *typed, const char *shown) {
    rig_type(m, typed);
    rig_expect(m, shown, 10000);
}

static void write_ram(machine *m, uint32_t address, bytes values) {
    error_info err;
    assert_ok(machine_poke(m, "ram", address, values, &err), err);
}

/// The ROM disk has a file that fits nowhere below the system, and one that is protected.
static machine *in_shell(void) {
    static const uint8_t files[][16] = {
        {0xE7, 0xFF, 0xFF, 0xFF},
        "HIGH    \xF8\xBB\x10",
        "high",
        "LOCKED  \0\x10\x10\0\x80",
        "locked",
    };
    uint8_t image[4096];
    memset(image, 0xFF, sizeof image);
    memcpy(image, files, sizeof files);
    machine *m = rig_new("orion-pro", "dip=B6");
    rig_load(m, "disk.rom", (bytes){image, sizeof image}, "rom-disk");
    rig_expect(m, "E ERASE", 2000);
    return m;
}

/// The range covers 2000-3FFF, where the shell's own ROM lies.
TEST(a_file_is_saved_copied_loaded_and_erased) {
    enum {
        FIRST = 0x1800,
        BYTES = 0x3000
    };
    static uint8_t data[BYTES], zeros[BYTES];
    uint64_t seed = 1;
    for (size_t i = 0; i < BYTES; i++)
        data[i] = random_next(&seed);
    machine *m = in_shell();
    write_ram(m, FIRST, (bytes){data, BYTES});
    command(m, "SFIRST\n0\nF\n", "SAVED");
    command(m, "SDATX\bA\n1800\n47FF\n", "SAVED");
    rig_press(m, "Down");
    command(m, "CD", "COPIED");
    assert_space(m, "ram", 3 * PAGE,
                 BYTES('D', 'A', 'T', 'A', ' ', ' ', ' ', ' ', 0, 0x18, 0, 0x30));
    assert_space(m, "ram", 3 * PAGE + HEADER, (bytes){data, BYTES});
    assert_space(m, "ram", 3 * PAGE + HEADER + BYTES, BYTES(END_MARK));

    rig_press(m, "Up");
    command(m, "EN", ">FIRST");
    command(m, "EY", "ERASED");
    assert_null(strstr(rig_text(m), "FIRST"));
    write_ram(m, FIRST, (bytes){zeros, BYTES});
    command(m, "L", "LOADED TO 1800-47FF");
    assert_space(m, "ram", FIRST, (bytes){data, BYTES});
    command(m, "EY", "ERASED");
    assert_space(m, "ram", PAGE, BYTES(END_MARK));
    command(m, "L", "THIS DRIVE HAS NO FILES");
    machine_free(m);
}

TEST(renaming_makes_a_program_of_a_file) {
    machine *m = in_shell();
    // LD A,'!'; CALL F80F; HALT
    write_ram(m, 0x100, BYTES(0x3E, '!', 0xCD, 0x0F, 0xF8, 0x76));
    command(m, "SBANG\n100\n105\nSOTHER\n0\n0\n", "OTHER\n");
    command(m, "ROTHER\n", "THE DRIVE HAS A FILE OF THAT NAME");
    command(m, "RGONE\033", ">BANG\n");
    command(m, "RBANG$\n", ">BANG$\n");
    command(m, "\n", "!");
    machine_free(m);
}

TEST(what_cannot_be_done_is_told_and_changes_nothing) {
    machine *m = in_shell();
    command(m, "SBIG\n0\nB000\n", "SAVED");
    buffer before = read_space(m, "ram", PAGE, 0xC000);
    command(m, "SBIG\n0\n1\n", "THE DRIVE HAS A FILE OF THAT NAME");
    command(m, "SMORE\n0\n1000\n", "THE DRIVE HAS NO ROOM FOR IT");
    command(m, "SALL\n0\nFFFF\n", "THE DRIVE HAS NO ROOM FOR IT");
    command(m, "SBACK\n2\n1\n", "THE LAST ADDRESS IS BELOW THE FIRST");
    command(m, "SWRONG\nG\n", "AN ADDRESS IS 1 TO 4 HEX DIGITS");
    command(m, "CB", "THE DRIVE HAS A FILE OF THAT NAME");
    command(m, "CA", "THE ROM DISK CANNOT BE CHANGED");
    rig_press(m, "Right");
    command(m, "SMORE\n0\n1000\n", "SAVED");
    command(m, "CB", "THE DRIVE HAS NO ROOM FOR IT");
    assert_space(m, "ram", PAGE, buffer_bytes(&before));
    buffer_free(&before);

    rig_press(m, "Right");
    rig_press(m, "Right");
    command(m, "L", "IT DOES NOT FIT BELOW THE SYSTEM");
    command(m, "E", "THE ROM DISK CANNOT BE CHANGED");
    rig_press(m, "Down");
    command(m, "CD", "COPIED");
    rig_press(m, "Left");
    command(m, "E", "THE FILE IS PROTECTED");
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_is_saved_copied_loaded_and_erased),
        cmocka_unit_test(renaming_makes_a_program_of_a_file),
        cmocka_unit_test(what_cannot_be_done_is_told_and_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
