// What is loaded can be started and taken out again: raw code, disks, and the Orion's RAM disk.
#include "tests/support/rig.h"

static media_report load(machine *m, bytes contents, const uint32_t *address) {
    load_request request = {.files = &(media_file){"", contents},
                            .file_count = 1,
                            .has_address = address != NULL,
                            .address = address ? *address : 0,
                            .size_limit = 1 << 20};
    media_report report;
    error_info err;
    assert_ok(machine_load(m, &request, &report, &err), err);
    buffer_free(&report.note);
    buffer_free(&report.warnings);
    return report;
}

TEST(raw_code_runs_at_its_address_on_every_machine) {
    for (const board *const *type = machine_boards; *type; type++) {
        machine *m = rig_new((*type)->info.id, "");
        rig_settle(m);
        // Stores 5A at 2000, and loops.
        bytes code = strcmp((*type)->info.id, "pravetz-8a") == 0
                         ? BYTES(0xA9, 0x5A, 0x8D, 0x00, 0x20, 0x4C, 0x08, 0x10)
                         : BYTES(0x3E, 0x5A, 0x32, 0x00, 0x20, 0xC3, 0x08, 0x10);
        load(m, code, &(uint32_t){0x1003});
        rig_settle(m);
        rig_wait(m, 1000);
        assert_int_equal(rig_peek(m, 0x2000), 0x5A);
        machine_free(m);
    }
}

TEST(the_orion_takes_intel_hex_and_keeps_what_lies_behind_code) {
    machine *m = rig_new("orion-pro", "");
    rig_settle(m);
    rig_poke(m, 0x4007, BYTES(0x77));
    // HALT; then, at the entry: LD C,'#'; CALL F809; HALT
    rig_load(m, "a.hex", bytes_of_text(":07400000760E23CD09F876CE\n:00400101BE\n"), "");
    rig_expect(m, "#", 1000);
    assert_int_equal(rig_peek(m, 0x4007), 0x77);
    load_request request = {.files = &(media_file){"", BYTES(1, 2)},
                            .file_count = 1,
                            .has_address = true,
                            .address = 0xEFFF,
                            .size_limit = 2};
    media_report report;
    error_info err;
    assert_refused(machine_load(m, &request, &report, &err), err, ERROR_TOO_LARGE, "EFFF, the end");
    media_report_free(&report);
    machine_free(m);
}

static slot_status status_of(const machine *m, const char *slot) {
    for (unsigned i = 0; i < m->type->info.slot_count; i++)
        if (strcmp(m->type->info.slots[i].name, slot) == 0)
            return m->type->slot_status(m, i);
    FAIL("there is no slot %s", slot);
}

TEST(what_the_orions_basic_saves_can_be_exported_and_put_back) {
    machine *m = rig_new("orion-pro", "");
    assert_false(status_of(m, "ram-b").exportable);
    rig_load(m, "a.bas", bytes_of_text("10 PRINT 111*7\n"), "");
    rig_type(m, "CSAVE \"ONE\"\n10 PRINT 111*8\n");
    assert_true(status_of(m, "ram-b").written);
    rig_type(m, "CSAVE \"TWO\"\n");
    rig_wait(m, 500);
    buffer drive = rig_export(m, "ram-b", "");
    machine_free(m);

    // As a dropped file it starts the BASIC that is on it.
    m = rig_new("orion-pro", "");
    rig_load(m, "ram-b.ord", buffer_bytes(&drive), "");
    rig_type(m, "CLOAD \"TWO\"\nRUN\n");
    rig_expect(m, "888", 1000);
    assert_false(status_of(m, "ram-b").written);
    machine_free(m);

    // Sent to the slot, it leaves the program in memory alone.
    m = rig_new("orion-pro", "");
    rig_load(m, "b.bas", bytes_of_text("10 PRINT 111*5\n"), "");
    rig_type(m, "10 PRINT 111*6\n");
    rig_load(m, "ram-b.ord", buffer_bytes(&drive), "ram-b");
    rig_type(m, "RUN\nCLOAD \"ONE\"\nRUN\n");
    rig_expect(m, "666", 1000);
    rig_expect(m, "777", 1000);
    assert_true(machine_eject(m, "ram-b", &(error_info){0}));
    assert_false(status_of(m, "ram-b").loaded);
    buffer_free(&drive);
    machine_free(m);
}

static void boot(machine *m, const char *slot) {
    error_info err;
    assert_ok(machine_boot(m, slot, &err), err);
    rig_check_determinism(m, 100, 1);
    rig_wait(m, 3000);
}

TEST(the_orion_boots_a_disk_whatever_its_switches_say) {
    enum {
        DISK_BYTES = 819200,
        CODE = 0x30
    };
    // It stays at B000, stores 5A at 9000, and halts.
    uint8_t sector[] = {0xC3, CODE, 0xB0, [CODE - 1] = 0xFF, 0x3E, 0x5A, 0x32, 0x00, 0x90, 0x76};
    buffer disk = {0};
    buffer_add(&disk, sector, sizeof sector);
    buffer_fill(&disk, 0xE5, DISK_BYTES - disk.size);
    static const char *const switches[] = {"dip=16", "dip=E7"};
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        machine *m = rig_new("orion-pro", switches[i]);
        assert_true(load(m, buffer_bytes(&disk), NULL).needs_boot);
        boot(m, "");
        assert_int_equal(rig_peek(m, 0x9000), 0x5A);
        machine_reset(m, false);
        rig_expect(m, i ? "B:" : "TEST", 2000);
        machine_free(m);
    }
    machine *m = rig_new("orion-pro", "");
    error_info err;
    assert_refused(machine_boot(m, "a", &err), err, ERROR_NOT_FOUND,
                   "no disk that could be started");
    disk.data[0] = 0;
    assert_true(load(m, buffer_bytes(&disk), NULL).needs_boot);
    boot(m, "");
    rig_expect(m, "A>", 2000);
    buffer_free(&disk);
    machine_free(m);
}

/// A disk whose first sector stores `mark` at 2000, and loops.
static buffer pravetz_disk(uint8_t mark, size_t size) {
    buffer disk = {0};
    buffer_add(&disk, (uint8_t[]){1, 0xA9, mark, 0x8D, 0x00, 0x20, 0x4C, 0x06, 0x08}, 9);
    buffer_fill(&disk, 0, size - disk.size);
    return disk;
}

TEST(the_pravetz_boots_a_second_disk_even_past_a_hard_disk) {
    buffer hard = pravetz_disk(1, 1 << 19), floppy = pravetz_disk(2, 143360);
    machine *m = rig_new("pravetz-8a", "");
    rig_load(m, "first.hdv", buffer_bytes(&hard), "");
    rig_wait(m, 3000);
    assert_int_equal(rig_peek(m, 0x2000), 1);
    assert_true(load(m, buffer_bytes(&floppy), NULL).needs_boot);
    boot(m, "drive1");
    assert_int_equal(rig_peek(m, 0x2000), 2);
    assert_int_equal(rig_peek(m, 0xC701), 0x20); // The hard disk's card is there again.
    boot(m, "hard-disk");
    assert_int_equal(rig_peek(m, 0x2000), 1);
    buffer_free(&floppy);
    buffer_free(&hard);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(raw_code_runs_at_its_address_on_every_machine),
        cmocka_unit_test(the_orion_takes_intel_hex_and_keeps_what_lies_behind_code),
        cmocka_unit_test(what_the_orions_basic_saves_can_be_exported_and_put_back),
        cmocka_unit_test(the_orion_boots_a_disk_whatever_its_switches_say),
        cmocka_unit_test(the_pravetz_boots_a_second_disk_even_past_a_hard_disk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
