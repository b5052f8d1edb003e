// The built-in CP/M beside PRODOS: the same calls and the same real programs must give the same
// results, the same console output and the same files.
#include "tests/orionpro/cpm_compare.h"

static const char *const names[] = {"ONE     DAT", "TWO     DAT", "THREE      ", "ONE     BAK"};

/// What both did, a line for each call.
static void note_call(buffer *log, machine *m, bdos_function function, unsigned result) {
    buffer_printf(log, "%u gave %02X", function, result);
    if (result == 0 && (function == F_READ || function == F_READ_RANDOM))
        buffer_printf(log, ", data %02X", rig_peek(m, DMA));
    if (function == F_SIZE || function == F_POSITION)
        buffer_printf(log, ", record %u", random_record(m));
    buffer_add_u8(log, '\n');
}

static void use_open_file(machine *m, uint64_t *seed, buffer *log) {
    static const bdos_function in_order[] = {F_WRITE, F_READ};
    static const bdos_function anywhere[] = {F_WRITE_ZERO_FILLED, F_READ_RANDOM};
    bdos_function function = in_order[random_below(seed, 2)];
    for (unsigned n = 16 * random_below(seed, 12); n--;) {
        rig_poke(m, DMA, BYTES(random_next(seed)));
        unsigned result = bdos(m, function, FCB);
        note_call(log, m, function, result);
        if (result)
            break;
    }
    note_call(log, m, F_POSITION, bdos(m, F_POSITION, FCB));
    for (unsigned n = random_below(seed, 6); n--;) {
        function = anywhere[random_below(seed, 2)];
        rig_poke(m, DMA, BYTES(random_next(seed)));
        unsigned record = 16 * random_below(seed, 30) + 15;
        note_call(log, m, function, on_record(m, function, record));
    }
    note_call(log, m, F_CLOSE, bdos(m, F_CLOSE, FCB) == NOT_FOUND);
}

static buffer log_of_calls(const char *settings) {
    buffer disk = cpm_format(usual_format), log = {0};
    machine *m = cpm_at_prompt(settings, buffer_bytes(&disk));
    buffer_free(&disk);
    cpm_take_over(m);
    uint64_t seed = 1;
    for (unsigned round = 0; round < 40; round++) {
        bdos(m, F_USER, random_below(&seed, 4) == 0);
        const char *name = names[random_below(&seed, COUNT_OF(names))];
        bool found = on_file(m, F_OPEN, 0, name) != NOT_FOUND;
        note_call(&log, m, F_OPEN, found);
        if (!found)
            note_call(&log, m, F_MAKE, on_file(m, F_MAKE, 0, name) == NOT_FOUND);
        use_open_file(m, &seed, &log);
        on_file(m, F_SIZE, 0, name);
        note_call(&log, m, F_SIZE, 0);
        const char *other = names[random_below(&seed, COUNT_OF(names))];
        if (round % 5 == 0) {
            note_call(&log, m, F_DELETE, on_file(m, F_DELETE, 0, other) == NOT_FOUND);
        } else if (on_file(m, F_SEARCH, 0, other) == NOT_FOUND) {
            name_file(m, 0, name);
            rig_poke(m, FCB_NEW_NAME, bytes_of_text(other));
            note_call(&log, m, F_RENAME, bdos(m, F_RENAME, FCB) == NOT_FOUND);
        }
    }
    machine_free(m);
    return log;
}

TEST(seeded_calls_give_the_same_results) {
    buffer ours = log_of_calls(CPM_IN_PAGE_2), theirs = log_of_calls(CPM_IN_PAGE_2 ORIGINAL_ROMS);
    assert_true(ours.size > 10000);
    assert_same_text(buffer_text(&ours), buffer_text(&theirs));
    buffer_free(&ours);
    buffer_free(&theirs);
}

/// Reads the disk's second record through function 50: SELDSK, SETTRK, SECTRAN, SETSEC, SETDMA,
/// READ.
TEST(the_bios_is_called_and_counts_sectors_alike) {
    enum {
        BLOCK = 0x1000
    };
    static const char *const settings[] = {CPM_IN_PAGE_2, CPM_IN_PAGE_2 ORIGINAL_ROMS};
    static const uint8_t calls[][2] = {{9, 0}, {10, 0}, {16, 1}, {11, 2}, {12, DMA}, {13, 0}};
    buffer disk = test_corpus_file("orion-pro/zexall.odi");
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        machine *m = cpm_at_prompt(settings[i], buffer_bytes(&disk));
        cpm_take_over(m);
        for (size_t k = 0; k < COUNT_OF(calls); k++) {
            rig_poke(m, BLOCK, BYTES(calls[k][0], 0, 0xFF, calls[k][1], 0, 0, 0, 0, 0));
            unsigned hl = CALL(m, BDOS, .bc = F_CALL_BIOS, .de = BLOCK).hl;
            assert_true(calls[k][0] != 16 || hl == 2);
        }
        assert_int_equal(rig_peek(m, BLOCK + 2), 0);
        assert_space(m, "cpu", DMA, (bytes){disk.data + RECORD_BYTES, RECORD_BYTES});
        machine_free(m);
    }
    buffer_free(&disk);
}

static const char source[] = "\t.Z80\r\n\tLD\tDE,TEXT\r\n\tLD\tC,9\r\n\tJP\t5\r\n"
                             "TEXT:\tDB\t'MADE HERE$'\r\n\tEND\r\n\x1A";

/// Each is typed when the one before has had its time.
static const struct {
    const char *line, *output;
    unsigned seconds;
} jobs[] = {
    {"M80 =B:HELLO", "No Fatal error", 12},
    {"L80M B:HELLO,B:HELLO/N/E", "Bytes Free", 12},
    {"B:HELLO", "MADE HERE", 3},
    {"PIP B:=A:M80.COM[V]", "", 25},
    {"COMPARE M80.COM B:M80.COM", "", 20},
    {"STAT B:M80.COM $R/O", "SET TO R/O", 5},
    {"STAT B:*.*", "R/O B:M80.COM", 5},
    {"STAT B:DSK:", "ENTRIES", 5},
    {"CHECK B:M80.COM", "M80", 12},
    {"DUMP B:HELLO.COM", "0070", 5},
    {"SID B:HELLO.COM", "NEXT", 5},
    {"G100", "MADE HERE", 3},
};

static machine *after_jobs(const char *settings, buffer *output) {
    buffer system = test_corpus_file("orion-pro/altair-pro.odi"), work = cpm_format(usual_format);
    put_file(usual_format, &work, "15:hello.mac", bytes_of_text(source));
    machine *m = cpm_at_prompt(settings, buffer_bytes(&system));
    rig_load(m, "work.odi", buffer_bytes(&work), "b");
    buffer_free(&system);
    buffer_free(&work);
    cpm_command(m, "USER 15");
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        buffer printed = console_output(m, jobs[i].line, jobs[i].seconds);
        assert_contains(buffer_text(&printed), jobs[i].output);
        buffer_add(output, printed.data, printed.size);
        buffer_free(&printed);
    }
    return m;
}

TEST(real_tools_build_copy_and_debug_alike) {
    buffer output[2] = {0};
    machine *ours = after_jobs(CPM_IN_PAGE_2, &output[0]);
    machine *theirs = after_jobs(CPM_IN_PAGE_2 ORIGINAL_ROMS, &output[1]);
    assert_same_text(buffer_text(&output[0]), buffer_text(&output[1]));
    static const char *const made[] = {"15:m80.com", "15:hello.rel"};
    for (size_t i = 0; i < COUNT_OF(made); i++) {
        buffer a = get_file(ours, "b", usual_format, made[i]);
        buffer b = get_file(theirs, "b", usual_format, made[i]);
        assert_int_equal(a.size, b.size);
        assert_memory_equal(a.data, b.data, a.size);
        buffer_free(&a);
        buffer_free(&b);
    }
    buffer_free(&output[0]);
    buffer_free(&output[1]);
    machine_free(ours);
    machine_free(theirs);
}

/// The disk's batch starts a file manager that draws on the Orion-128's screen itself.
TEST(an_orion_128_disk_starts_its_panels) {
    buffer disk = test_corpus_file("orion-pro/Disk2.ODI");
    machine *m = rig_new("orion-pro", CPM_IN_PAGE_1);
    rig_load(m, "disk.odi", buffer_bytes(&disk), "a");
    buffer_free(&disk);
    machine_reset(m, true);
    rig_expect(m, "Bridge Panels", 10000);
    rig_expect(m, "savage1", 5000);
    machine_free(m);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seeded_calls_give_the_same_results),
        cmocka_unit_test(the_bios_is_called_and_counts_sectors_alike),
        cmocka_unit_test(real_tools_build_copy_and_debug_alike),
        cmocka_unit_test(an_orion_128_disk_starts_its_panels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
