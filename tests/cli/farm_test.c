// Many scripts at once, their reports and expectations, and the commands for saved sessions.
#include <stdlib.h>
#include <zstd.h>

#include "shell.h"

/// Counts in A, and stores each count at 0100 from a routine at 0008.
#define COUNTER "machine rk86\nwait 1s\npoke 0 AF 3C CD 08 00 C3 01 00 32 00 01 C9\ngo 0\n"

/// A speaker that flips every 1,158 cycles of 1,020,484 a second: 440.6 Hz.
#define TUNING_FORK \
    "machine pravetz-8a\nwait 1s\npoke 300 AD 30 C0 A2 E6 CA D0 FD 4C 00 03\ngo 300\n"

/// Each case is a script, and a part of the report that it is to end with.
static void run_cases(int status, const char *const (*cases)[2], size_t count) {
    shell(0, formatted("mkdir cases%d", status));
    for (size_t i = 0; i < count; i++)
        write_text(formatted("cases%d/%zu.mz", status, i), cases[i][0]);
    shell(status, formatted("mashzal run --no-artifacts cases%d", status));
    for (size_t i = 0; i < count; i++) {
        const char *report = strstr(reported(), formatted("/%zu.mz:", i));
        assert_non_null(report);
        assert_contains(formatted("%.*s", (int)strcspn(report, "\n") + 1, report), cases[i][1]);
        assert_contains(
            report, formatted("%s cases%d/%zu.mz\n", status == 1 ? "FAILED" : "ERROR ", status, i));
    }
}

TEST(expectations_fail_with_what_was_found) {
    static const char *const cases[][2] = {
        {COUNTER "expect-memory 0 AF 3D CD", "memory at 0001 holds 3C CD, not 3D CD\n"},
        {COUNTER "expect-memory 0 00 within 50ms", "holds AF, not 00, even after 0.05s\n"},
        {COUNTER "expect-register pc 1", "PC is 0000, not 0001\n"},
        {COUNTER "expect-address C within 1s", "000C was not reached within 1s\n"},
        {COUNTER "expect-break within 1ms", "no breakpoint was hit within 0.001s\n"},
        {COUNTER "break 8\nexpect NEVER", "did not appear before the machine stopped: "},
        {COUNTER "expect-tone 440 within 100ms", "there was no steady tone within 0.1s\n"},
        {TUNING_FORK "expect-tone 466 tolerance 6\nexpect-tone 466 within 200ms",
         ":6: the nearest tone was 441 Hz; "},
        {TUNING_FORK "expect-printer A within 20ms", "nothing was printed within"},
        {"machine pravetz-8a\nwait 1s\npoke 300 A9 C1 8D 90 C0 4C 05 03\ngo 300\nexpect-printer A\n"
         "expect-printer B within 20ms",
         ":6: \"B\" was not printed"},
    };
    run_cases(1, cases, COUNT_OF(cases));
    assert_contains(printed(), "==> cases1/0.mz <==\n");
    assert_contains(printed(), "ПРАВЕЦ");
    static const char *const mistakes[][2] = {
        {COUNTER "expect-register IX 0", "the 8080 has no register IX; it has A "},
        {COUNTER "expect-register A 100", "100 does not fit in A"},
        {COUNTER "expect-printer A", "rk86 has no printer"},
        {COUNTER "expect-screen 0.mz", "0.mz: it is not a whole PNG file"},
        {COUNTER "unbreak 5", "no breakpoint at 0005"},
        {COUNTER "rewind 2s", "remembers only"},
    };
    run_cases(2, mistakes, COUNT_OF(mistakes));
    assert_string_equal(printed(), "");
}

TEST(scripts_debug_and_rewind) {
    script(0,
           COUNTER "break write 100\nbreak 5\nbreakpoints\nunbreak 5\n"
                   "expect-break\nexpect-break\nexpect-memory 100 02\nunbreak\n"
                   "step out\nexpect-register PC 5\nstep 2\nstep over\nexpect-memory 100 03\n"
                   "step back\nexpect-register pc B\n"
                   "register BC 1234\nexpect-register c 34\nregister CY 1\nexpect-register cy 1\n"
                   "disassemble 2 1\nregisters\n");
    assert_string_equal(line(0).text, "write    0100  1");
    assert_string_equal(line(1).text, "execute  0005  1");
    assert_contains(line(2).text, "0002  CD 08 00  CALL 0008");
    assert_contains(line(3).text, " A=03 BC=1234 ");
    assert_string_equal(reported(), "");

    script(0, "machine rk86\nwait 1s\nseek 40\nhash\nscreenshot then.png\nseek end\ntype A\n"
              "preview 40 past.png\nseek 50\nrewind 200ms\nhash\nbranch\ntimeline\nexpect-screen "
              "past.png\n");
    assert_string_equal(line(0).text, line(1).text);
    assert_string_equal(line(2).text, "frame 40 of 0 to 40");
}

TEST(a_picture_is_made_compared_and_updated) {
    static const char text[] =
        "machine rk86\nwait 1s\npoke 7B00 %s\nwait 100ms\nexpect-screen pictures/a.png\n";
    script(2, formatted(text, "41"));
    assert_contains(reported(), "--update` makes it");
    shell(0, "mashzal run --update a.mz && mashzal run --update a.mz");
    assert_string_equal(reported(), "created pictures/a.png\n");

    script(1, formatted(text, "42"));
    assert_contains(reported(), "a.mz:5: the screen differs from pictures/a.png in ");
    assert_contains(reported(), "a.mz:5: difference: mashzal-failures/a.mz.diff.png\n");
    shell(0,
          "cd mashzal-failures; ! cmp -s a.mz.diff.png a.mz.failed.png && head -c 4 a.mz.diff.png");
    assert_string_equal(printed(), "\x89PNG");
    shell(0, "mashzal run --update a.mz && mashzal run a.mz && cmp pictures/a.png "
             "mashzal-failures/a.mz.failed.png");
    assert_string_equal(reported(), "updated pictures/a.png\n");

    script(1, "machine lviv\nexpect-screen pictures/a.png\n");
    assert_contains(reported(), "the screen is 256x256, not ");
    shell(1, "test -e mashzal-failures/a.mz.diff.png");
}

/// Changes a letter of text that was typed in a replay.
static void tamper_with_replay(const char *name, const char *typed) {
    enum {
        HEAD_BYTES = 12,
    };
    static char plain[1 << 20], forged[sizeof plain];
    buffer file = test_read_file(scratch_path(name));
    size_t size =
        ZSTD_decompress(plain, sizeof plain, file.data + HEAD_BYTES, file.size - HEAD_BYTES);
    assert_false(ZSTD_isError(size));
    char *text = memmem(plain, size, typed, strlen(typed));
    assert_non_null(text);
    ++*text;
    file.size = HEAD_BYTES;
    buffer_add(&file, forged, ZSTD_compress(forged, sizeof forged, plain, size, 1));
    test_write_file(scratch_path(name), buffer_bytes(&file));
    buffer_free(&file);
}

TEST(a_failure_leaves_a_replay_that_opens_at_that_moment) {
    shell(0, "mkdir -p deep");
    write_text("a.mz", "machine rk86\ntype D0,F\\n\nhash\nexpect NEVER within 0s\n");
    shell(1, "cd deep && mashzal run --artifacts ../kept ../a.mz");
    short_text hash = line(0);
    shell(
        0,
        "printf 'restore kept/__/a.mz.mashplay\\nhash\\nexpect-screen kept/__/a.mz.failed.png\\n"
        "replay a.gif to 9\\nreplay a.wav' | mashzal run - && head -c 3 a.gif && head -c 4 a.wav");
    assert_string_equal(printed(), formatted("%s\nGIFRIFF", hash.text));
    shell(0, "mashzal verify kept/__/a.mz.mashplay");
    assert_contains(printed(), " are the same (rk86; ");
    tamper_with_replay("kept/__/a.mz.mashplay", "D0,F");
    shell(1, "mashzal verify kept/__/a.mz.mashplay");
    assert_contains(reported(), "a.mz.mashplay differs at frame ");

    shell(1, "cd deep && mashzal run --no-artifacts ../a.mz");
    buffer plain = out;
    out = (buffer){0};
    shell(1, "rmdir deep && mashzal run --artifacts a.mz/below a.mz");
    assert_contains(reported(), "a.mz:4: warning: no replay: cannot write");
    assert_string_equal(printed(), buffer_text(&plain));
    buffer_free(&plain);
    assert_nothing_is_left();
}

TEST(folders_run_in_parallel_with_the_same_output) {
    shell(
        0,
        "mkdir -p many/below many/.hidden && echo no >many/.hidden/a.mz && echo no >many/a.txt && "
        "echo machine lviv >many/below/a.MZ && for i in $(seq 10); do "
        "printf 'machine rk86\\nwait %dms\\nhash\\npoke 0 %X\\npeek 0 1\\n' $((i % 3 * 100)) $i "
        ">many/$i.mz; done");
    shell(0, "mashzal run many >one 2>&1 && mashzal run -j 4 many/ >four 2>&1 && cmp one four && "
             "cat one");
    assert_contains(printed(), "\n09\npassed many/9.mz\n==> many/10.mz <==\n");
    assert_contains(printed(), "passed many/below/a.MZ\n11 of 11 scripts passed\n");
    assert_null(strchr(printed(), '\r'));
    shell(0, "TERM=xterm script -qec 'mashzal run -j2 many' /dev/null </dev/null");
    assert_contains(printed(),
                    "\r\x1B[K11 of 11 scripts done, 0 failed\r\x1B[K11 of 11 scripts passed");
    assert_nothing_is_left();
}

TEST(reports_keep_names_and_messages_as_text) {
    shell(0, "mkdir -p odd");
    write_text("odd/1 <&\"\x1B\xFF\nok 9 # SKIP.mz",
               "machine rk86\nexpect \"]]><\\e\\n\uFFFF\" within 0s\n");
    write_text("odd/2.mz", "machine rk86\npeek 0 1\n");
    write_text("odd/3.mz", "dance\n");
    shell(2, "mashzal run --no-artifacts -j2 --tap --junit reports/a.xml odd");
    assert_contains(printed(),
                    "TAP version 13\n1..3\nnot ok 1 - odd/1 <&\"???ok 9 \\# SKIP.mz\n  ---\n"
                    "  message: \"\\\"]]><\\u001b\\n");
    assert_contains(printed(), "  severity: fail\n  line: 2\n  ...\n");
    assert_contains(printed(), "\nok 2 - odd/2.mz\n# 00\nnot ok 3 - odd/3.mz\n");
    assert_string_equal(reported(), "");

    shell(0, "cat reports/a.xml");
    assert_contains(printed(), " tests=\"3\" failures=\"1\" errors=\"1\" ");
    assert_contains(printed(), " name=\"odd/1 &#60;&#38;&#34;???ok 9 # SKIP.mz\" ");
    assert_contains(printed(), "<failure message=\"&#34;]]&#62;&#60;???&#34; did not appear\">");
    assert_contains(printed(), "<system-out>00\n</system-out>");
    assert_contains(printed(), "</error>\n    </testcase>\n  </testsuite>\n</testsuites>\n");
    shell(0, "mashzal run --junit - odd/2.mz");
    assert_contains(line(0).text, "<?xml ");
    shell(2, "mashzal run --junit /dev/full odd/2.mz");
    shell(2, "mashzal run --tap --server 'unix:none#token=t' odd/2.mz odd/3.mz");
    assert_contains(printed(), "\nBail out!");
}

TEST(an_ambiguous_code_page_can_be_named) {
    script(2, "machine rk86\ntype \xE4\xE1\n");
    assert_contains(reported(), "--encoding");
    shell(0, "echo text >>a.mz && mashzal run --encoding koi8-r a.mz");
    assert_contains(printed(), "-->ДА");
    shell(2, "mashzal run --encoding koi9 a.mz");
    assert_contains(reported(), "there is no encoding \"koi9\"");
}

TEST(commands_keep_fork_and_replay) {
    server = test_server_start("");
    command(0, "create rk86 --paused --name first && mashzal wait 1s && mashzal poke 0 5A && "
               "mashzal keep early");
    short_text early = line(2);
    command(0, "poke 0 77 && mashzal wait 1s && mashzal replay a.mashplay && mashzal verify "
               "a.mashplay --json");
    assert_contains(printed(), "{\"same\":true,");

    write_text("a.mz", "expect-memory 0 77\npoke 0 11\nwait 1s\npeek 0 1\n");
    command(0, "run -j2 -s first a.mz a.mz >/dev/null && mashzal peek 0 1 && mashzal list | wc -l");
    assert_string_equal(printed(), "77\n2\n");
    command(2, "run -s second a.mz");
    assert_contains(reported(), "there is no session \"second\"");

    command(
        0,
        "use early && mashzal peek 0 1 && printf '\\0\\1\\0\\1\\166\\0\\0\\346\\0\\166' >a.rk && "
        "mashzal add a.rk >/dev/null && mashzal use a.rk >/dev/null && mashzal peek 1 1 && "
        "mashzal fetch a.rk - | cmp - a.rk && mashzal items");
    assert_contains(printed(), "5A\n76\nID ");
    assert_contains(printed(), formatted("\n%s  snapshot  rk86 ", early.text));
    command(0, "delete a.rk");
    command(2, "fetch a.rk b.rk");
    assert_contains(reported(), "there is no item");

    command(0, "fork --name copy 2");
    shell(0, formatted("mashzal --server '%s' info", strchr(line(1).text, ' ') + 1));
    assert_contains(printed(), "copy 2\n");
    command(
        0, formatted("fork from early --paused --name a >/dev/null && mashzal -s 'a 1' peek 0 2 && "
                     "mashzal start --paused --name b -- %s >/dev/null && mashzal -s b peek 0 2 && "
                     "mashzal open a.mashplay --name c >/dev/null && mashzal -s c seek 60 && "
                     "mashzal -s c peek 0 1",
                     early.text));
    assert_string_equal(printed(), "5A 00\n5A 00\nframe 60 of 0 to 100, in the past\n77\n");
    test_server_stop(server);
}

TEST(a_script_can_run_in_place_and_without_files) {
    server = test_server_start("");
    command(0, "create rk86 --paused");
    short_text owner = line(1);
    static const struct {
        const char *step, *report;
        int status;
    } cases[] = {
        {"poke 0 5A", "", 0},
        {"expect NEVER within 0s", "did not appear\n", 1},
        {"machine lviv", "leave `machine` out", 2},
        {"load a.mz at 0", "may not read or write", 2},
        {"set rom=a.mz", "may not read or write", 2},
        {"save new", "may not read or write", 2},
        {"expect-screen new/a.png", "may not read or write", 2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("a.mz", cases[i].step);
        shell(
            cases[i].status,
            formatted("mashzal --server '%s' run --in-place --no-files --update a.mz", owner.text));
        assert_contains(reported(), cases[i].report);
        assert_null(strstr(reported(), "screenshot"));
    }
    command(0, "peek 0 1 && test ! -e new");
    assert_string_equal(printed(), "5A\n");
    test_server_stop(server);
}

TEST(the_simple_api_covers_history_and_the_debugger) {
    server = test_server_start("");
    mashzal_client *c = server->admin;
    short_text s = test_boot_session(c);
    char kept[MASHZAL_ID_SIZE], forks[2][MASHZAL_ID_SIZE];
    uint32_t value;
    test_start_code(c, s.text, (bytes){(const uint8_t *)"\x3C\xC3\0\0", 4});
    assert_done(c, mashzal_write_register(c, s.text, "a", 7));
    assert_done(c, mashzal_keep(c, s.text, "seven", kept));
    assert_done(c, mashzal_run_to(c, s.text, 1000, 1));
    assert_done(c, mashzal_step(c, s.text, MASHZAL_STEP_INTO, 2));
    assert_done(c, mashzal_read_register(c, s.text, "A", &value));
    assert_int_equal(value, 9);
    assert_status(c, mashzal_read_register(c, s.text, "Q", &value), MASHZAL_INVALID_ARGUMENT);
    assert_status(c, mashzal_run_to(c, s.text, 100000, 2), MASHZAL_PENDING);

    uint64_t first, frame, last, verified;
    assert_done(c, mashzal_seek(c, s.text, 1));
    assert_done(c, mashzal_timeline(c, s.text, &first, &frame, &last));
    assert_true(first == 0 && frame == 1 && last > 5);
    void *file;
    size_t size;
    bool same;
    assert_done(c, mashzal_export_replay(c, s.text, "replay", &file, &size));
    assert_done(c, mashzal_verify_replay(c, file, size, &same, &verified));
    free(file);
    assert_true(same && verified == last);

    assert_done(c, mashzal_fork(c, NULL, kept, MASHZAL_PAUSED, forks, COUNT_OF(forks)));
    assert_done(c, mashzal_restore(c, s.text, kept));
    assert_string_equal(test_state_hash(c, forks[1]).text, test_state_hash(c, s.text).text);
    assert_string_equal(mashzal_status_name(MASHZAL_DISK_FULL), "disk_full");
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expectations_fail_with_what_was_found),
        cmocka_unit_test(scripts_debug_and_rewind),
        cmocka_unit_test(a_picture_is_made_compared_and_updated),
        cmocka_unit_test(a_failure_leaves_a_replay_that_opens_at_that_moment),
        cmocka_unit_test(folders_run_in_parallel_with_the_same_output),
        cmocka_unit_test(reports_keep_names_and_messages_as_text),
        cmocka_unit_test(an_ambiguous_code_page_can_be_named),
        cmocka_unit_test(commands_keep_fork_and_replay),
        cmocka_unit_test(a_script_can_run_in_place_and_without_files),
        cmocka_unit_test(the_simple_api_covers_history_and_the_debugger),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
