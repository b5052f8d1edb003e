// The built-in CP/M as a person sees it: its start and its command processor.
#include "tests/orionpro/cpm_calls.h"

/// Ends its command line with $ and prints it.
// LD HL,81; LD A,(80); ADD A,L; LD L,A; LD (HL),'$'; LD DE,81; LD C,9; JP 5
#define ECHO_PROGRAM \
    BYTES(0x21, 0x81, 0, 0x3A, 0x80, 0, 0x85, 0x6F, 0x36, '$', 0x11, 0x81, 0, 0x0E, 9, 0xC3, 5, 0)

static buffer sample_disk(void) {
    buffer disk = cpm_format(usual_format);
    put_file(usual_format, &disk, "0:echo.com", ECHO_PROGRAM);
    put_file(usual_format, &disk, "0:note.txt", bytes_of_text("ONE\tTWO\r\n\x1AHIDDEN"));
    return disk;
}

static machine *started_with(const char *settings, buffer disk) {
    machine *m = cpm_at_prompt(settings, buffer_bytes(&disk));
    buffer_free(&disk);
    return m;
}

/// Asserts what stands between the command and the next prompt, with each run of blanks and line
/// ends as one blank.
static void check(machine *m, const char *line, const char *answer) {
    cpm_command(m, line);
    buffer words = {0};
    for (const char *at = rig_text(m); *at; at++)
        if (!strchr(" \n", *at) || (at[1] && !strchr(" \n", at[1])))
            buffer_add_u8(&words, *at == '\n' ? ' ' : *at);
    char wanted[400];
    size_t length = snprintf(wanted, sizeof wanted, ">%s%s%s ", line, *answer ? " " : "", answer);
    const char *shown = buffer_text(&words);
    if (words.size < length + 2 || memcmp(shown + words.size - length - 2, wanted, length) != 0)
        FAIL("\"%s\" is not at the end of:\n%s", wanted, shown);
    buffer_free(&words);
}

TEST(it_starts_without_a_disk) {
    static const char *const settings[] = {CPM_IN_PAGE_2, CPM_IN_PAGE_1, "dip=26", "dip=23"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        machine *m = cpm_at_prompt(settings[i], (bytes){0});
        assert_null(strstr(rig_text(m), "ERR"));
        cpm_command(m, "HELP");
        assert_contains(rig_text(m), "COPY *.* D:");
        cpm_command(m, "DIR");
        assert_contains(rig_text(m), "BDOS ERR ON A: SELECT");
        check(m, "SAVE 1 D:KEPT", "");
        check(m, "D:", "");
        rig_press(m, "Ctrl+C");
        check(m, "DIR", "D: KEPT");
        machine_reset(m, false);
        rig_wait(m, 2000);
        check(m, "DIR D:", "D: KEPT");
        machine_free(m);
    }
}

TEST(the_commands_work_on_files) {
    static const char *const steps[][2] = {
        {"DIR", "A: ECHO COM : NOTE TXT"},
        {"dir *.txt", "A: NOTE TXT"},
        {"DIR N??", "NO FILE"},
        {"TYPE NOTE.TXT", "ONE TWO"},
        {"TYPE NONE.TXT", "NONE.TXT?"},
        {"TYPE *.TXT", "*.TXT?"},
        {"echo big words", "BIG WORDS"},
        {"REN SAY.COM=ECHO.COM", ""},
        {"ECHO", "ECHO?"},
        {"REN NOTE.TXT=SAY.COM", "FILE EXISTS"},
        {"REN NEW=NONE", "NO FILE"},
        {"REN C:NEW=D:SAY.COM", "D:SAY.COM?"},
        {"SAVE 1 C:AGAIN.COM", ""},
        {"C:AGAIN AND AGAIN", "AND AGAIN"},
        {"SAVE 256 BIG", "256?"},
        {"COPY *.* D:", "SAY COM NOTE TXT"},
        {"COPY D:N*.* *.BAK", "NOTE TXT"},
        {"COPY SAY.COM NOTE.TXT", "SAY COM FILE EXISTS"},
        {"TYPE NOTE.BAK", "ONE TWO"},
        {"REN COPY.COM=SAY.COM", ""},
        {"COPY FROM DISK", "FROM DISK"},
        {"USER 16", "16?"},
        {"USER 15", ""},
        {"DIR", "NO FILE"},
        {"USER 0", ""},
        {"ERA NOTE.*", ""},
        {"ERA NOTE.*", "NO FILE"},
        {"DIR", "A: COPY COM"},
    };
    machine *m = started_with(CPM_IN_PAGE_2, sample_disk());
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        check(m, steps[i][0], steps[i][1]);
    cpm_command(m, "ERA *.*\nN");
    check(m, "DIR", "A: COPY COM");
    cpm_command(m, "ERA *.*\nY");
    check(m, "DIR", "NO FILE");
    machine_free(m);
}

TEST(a_program_gets_its_arguments) {
    buffer disk = cpm_format(usual_format);
    put_file(usual_format, &disk, "0:stop.com", BYTES(0x76));
    machine *m = started_with(CPM_IN_PAGE_2, disk);
    rig_type(m, "stop b:lo*.c overlong-name.t?xt  rest\n");
    rig_wait(m, 2000);
    assert_true(orionpro_of(m)->cpu.halted);
    static const char fcbs[] = "\2LO??????C  \0\0\0\0\0OVERLONGT?X\0\0\0\0";
    static const char tail[] = "\x21 B:LO*.C OVERLONG-NAME.T?XT  REST";
    assert_space(m, "cpu", FCB, (bytes){(const uint8_t *)fcbs, sizeof fcbs});
    assert_space(m, "cpu", DMA, (bytes){(const uint8_t *)tail, sizeof tail});
    machine_free(m);
}

TEST(large_files_are_copied_whole_or_not_at_all) {
    buffer disk = cpm_format(usual_format), large = {0};
    for (uint64_t seed = 1; large.size < 130 << 10;)
        buffer_add_u8(&large, random_next(&seed));
    put_file(usual_format, &disk, "0:large.com", buffer_bytes(&large));
    machine *m = started_with(CPM_IN_PAGE_2, disk);
    error_info err;
    assert_ok(machine_insert_blank(m, "b", "", &err), err);
    check(m, "LARGE", "BAD LOAD");
    check(m, "COPY LARGE.COM C:", "LARGE COM NO SPACE");
    check(m, "DIR C:", "NO FILE");
    rig_type(m, "COPY LARGE.COM B:\n");
    rig_wait(m, 4000);
    rig_check_determinism(m, 200, 1);
    cpm_command(m, "");
    buffer copy = get_file(m, "b", usual_format, "0:large.com");
    assert_int_equal(copy.size, large.size);
    assert_memory_equal(copy.data, large.data, large.size);
    buffer_free(&copy);
    buffer_free(&large);
    machine_free(m);
}

TEST(a_batch_runs_from_its_end_until_a_line_fails) {
    static const char *const lines[] = {"ECHO NEVER", "WRONG", "ECHO SECOND", "ECHO FIRST"};
    uint8_t batch[COUNT_OF(lines)][RECORD_BYTES] = {0};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        memcpy(batch[i] + 1, lines[i], batch[i][0] = strlen(lines[i]));
    buffer disk = sample_disk();
    put_file(usual_format, &disk, "0:$$$.sub", (bytes){(const uint8_t *)batch, sizeof batch});
    machine *m = started_with(CPM_IN_PAGE_2, disk);
    rig_expect(m, "FIRST\n    A>ECHO SECOND\n     SECOND\n    A>WRONG\n    WRONG?", 10000);
    check(m, "DIR", "A: ECHO COM : NOTE TXT");
    assert_null(strstr(rig_text(m), "NEVER"));
    machine_free(m);
}

TEST(control_keys_hold_stop_and_print_the_output) {
    buffer disk = cpm_format(usual_format), text = {0};
    for (unsigned line = 1; line <= 2000; line++)
        buffer_printf(&text, "LINE %u\r\n", line);
    put_file(usual_format, &disk, "0:long.txt", buffer_bytes(&text));
    machine *m = started_with(CPM_IN_PAGE_2, disk);
    rig_type(m, "TYPE LONG.TXT\n");
    rig_expect(m, "LINE 30", 10000);
    rig_press(m, "Ctrl+S");
    rig_wait(m, 500);
    buffer_free(&text);
    buffer_printf(&text, "%s", rig_text(m));
    rig_wait(m, 1000);
    assert_string_equal(rig_text(m), buffer_text(&text));
    rig_press(m, "Space");
    rig_wait(m, 500);
    assert_string_not_equal(rig_text(m), buffer_text(&text));
    rig_press(m, "Ctrl+C");
    rig_expect(m, "A>", 1000);
    assert_null(strstr(rig_text(m), "LINE 2000"));

    rig_press(m, "Ctrl+P");
    cpm_command(m, "DIR");
    buffer paper = rig_export(m, "printer", "txt");
    assert_contains(buffer_text(&paper), "A: LONG     TXT");
    buffer_free(&paper);
    buffer_free(&text);
    machine_free(m);
}

TEST(lines_that_are_typed_ahead_all_arrive) {
    static const char *const settings[] = {CPM_IN_PAGE_2, CPM_IN_PAGE_1,
                                           CPM_IN_PAGE_2 " floppy=real clock=2.5"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        machine *m = started_with(settings[i], sample_disk());
        cpm_command(m, "DIR\nCOPY *.* D:\nD:\nECHO 1\nECHO 2\nSAVE 0 A:LAST");
        check(m, "DIR A:", "A: ECHO COM : NOTE TXT : LAST");
        assert_null(strchr(rig_text(m), '?'));
        machine_free(m);
    }
}

TEST(a_disk_may_be_changed_at_the_prompt) {
    machine *m = started_with(CPM_IN_PAGE_2, sample_disk());
    check(m, "DIR", "A: ECHO COM : NOTE TXT");
    buffer headless = {0};
    buffer_fill(&headless, 0xE5, 819200);
    rig_load(m, "headless.odi", buffer_bytes(&headless), "a");
    check(m, "SAVE 1 NEW", "");
    check(m, "DIR", "A: NEW");
    rig_load(m, "other-system.odi", (bytes){headless.data, 737280}, "a");
    check(m, "SAVE 1 NEW", "BDOS ERR ON A: SELECT (no disk, or not one for CP/M)");
    assert_false(m->type->slot_status(m, 0).written);
    buffer_free(&headless);
    machine_free(m);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_starts_without_a_disk),
        cmocka_unit_test(the_commands_work_on_files),
        cmocka_unit_test(a_program_gets_its_arguments),
        cmocka_unit_test(large_files_are_copied_whole_or_not_at_all),
        cmocka_unit_test(a_batch_runs_from_its_end_until_a_line_fails),
        cmocka_unit_test(control_keys_hold_stop_and_print_the_output),
        cmocka_unit_test(lines_that_are_typed_ahead_all_arrive),
        cmocka_unit_test(a_disk_may_be_changed_at_the_prompt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
