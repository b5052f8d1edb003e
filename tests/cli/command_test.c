// The mashzal program as a shell sees it: commands, scripts, exit statuses and the examples.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "shell.h"

// ---- With no server

TEST(help_and_version_need_no_server) {
    shell(0, "mashzal --version");
    assert_string_equal(printed(), formatted("mashzal %s\n", mashzal_version()));
    shell(0, "mashzal --help");
    assert_contains(printed(), "  load FILE [at ADDR] [SLOT]  ");
    assert_contains(printed(), "$MASHZAL_SERVER");
    shell(0, "mashzal run -h");
    assert_contains(printed(), "  machine MACHINE [NAME=VALUE...]  ");
    assert_contains(printed(), "--roms DIR");
    shell(0, "mashzal help TYPE");
    assert_contains(printed(), "Usage: mashzal type TEXT\n");
    assert_string_equal(reported(), "");
}

TEST(the_manual_has_every_command_and_step) {
    shell(
        0,
        "{ mashzal help; mashzal help run; } | sed -n 's/^  \\([a-z-]*\\) .*  .*/\\1/p' | sort -u");
    buffer manual = test_read_file(TESTS_SOURCE_DIR "/../docs/cli.md");
    buffer more = test_read_file(TESTS_SOURCE_DIR "/../docs/scripts.md");
    buffer_add(&manual, more.data, more.size);
    unsigned count = 0;
    for (; line(count).text[0]; count++)
        if (strcmp(line(count).text, "help") != 0)
            assert_contains(buffer_text(&manual), formatted("`%s", line(count).text));
    assert_true(count > 40);
    buffer_free(&manual);
    buffer_free(&more);
}

TEST(bad_usage_is_status_2_with_the_cause) {
    static const char *const cases[][2] = {
        {"mashzal", "a command is missing"},
        {"mashzal dance", "\"dance\" is not a command"},
        {"mashzal list --tokn=SECRET", "--tokn is not an option;"},
        {"mashzal expect '-->'", "put -- before"},
        {"mashzal list --server", "--server needs a value"},
        {"mashzal list --paused", "--paused is not an option of list"},
        {"mashzal list", "there is no server"},
        {"mashzal invite king", "not one of spectator|player|owner"},
        {"mashzal run", "SCRIPT... is missing"},
        {"mashzal run tmp", "tmp holds no scripts"},
        {"mashzal run -j 0 a.mz", "--jobs is from 1 to"},
        {"mashzal run --junit . a.mz", "cannot write ."},
        {"mashzal run none.mz", "none.mz: No such file"},
        {"mashzal --server unix:none --token t list", "no server answers at none"},
        {"mashzal --server unix:none list", "no token"},
        {"mashzal --server unix:none --roms . run -", "--roms is for a private daemon"},
        {"echo machine rk86 | MASHZAL_SERVER='unix:none#token=t' mashzal run -",
         "no server answers"},
        {"echo machine rk86 | mashzal run --roms none -", "mashzald did not start"},
        {"mashzal --version >/dev/full", "cannot write"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        shell(2, cases[i][0]);
        assert_contains(reported(), cases[i][1]);
        assert_string_equal(printed(), "");
    }
    assert_nothing_is_left();
}

// ---- Scripts

TEST(steps_print_only_what_they_should) {
    script(0, "machine rk86 firmware=builtin\n"
              "type \"F100,102,A5\\n\"\n"
              "wait 100ms\n"
              "poke 101 0f\n"
              "peek 100 4\n"
              "poke 0 3E 5A 32 00 01 76\n"
              "go 0\n"
              "wait 1ms\n"
              "reset\n"
              "peek in cpu 100 1\n"
              "set font-ram=on\n"
              "reset cold\n"
              "peek 100 1\n"
              "type \"Жук \"\n"
              "press shift+1\n"
              "expect \"ЖУК !\" within 1s\n"
              "text\n");
    assert_string_equal(line(0).text, "A5 0F A5 00");
    assert_string_equal(line(1).text, "5A");
    assert_string_equal(line(2).text, "00");
    assert_contains(printed(), "-->ЖУК !\n");
    assert_string_equal(reported(), "");
    assert_nothing_is_left();
}

TEST(watching_counts_frames_and_bytes_and_changes_nothing) {
    static const char text[] = "machine rk86\ndemo demo\nwatch 2s\nhash\n"
                               "machine rk86\ndemo demo\nwait 2s\nhash\n";
    script(0, text);
    char *end;
    short_text watched = line(0);
    assert_in_range(strtoul(watched.text, &end, 10), 100, 101);
    assert_true(strncmp(end, " frames, ", 9) == 0);
    assert_in_range(strtoul(end + 9, &end, 10), 2000, 500000);
    assert_string_equal(end, " bytes");
    assert_int_equal(strlen(line(1).text), 2 * TEST_HASH_SIZE);
    assert_string_equal(line(1).text, line(2).text);

    short_text first = short_text_of(printed());
    script(0, text);
    assert_string_equal(printed(), first.text);
}

TEST(files_are_found_beside_the_script) {
    shell(0, "mkdir -p 'my dir' && printf vBCD >'my dir/raw 1.bin' && "
             "head -c 1024 /dev/zero | tr '\\0' '\\25' >'my dir/bars font.bin'");
    write_text("my dir/make.mz", "machine rk86 font=\"bars font.bin\"\n"
                                 "load \"raw 1.bin\" at 100\n"
                                 "reset\n"
                                 "type O100,103\\n\n"
                                 "wait 5s\n"
                                 "export out.RK\n"
                                 "export out.wav tape\n"
                                 "eject tape\n"
                                 "screenshot out.png\n"
                                 "save out.snap\n"
                                 "hash\n");
    write_text("my dir/use.mz", "restore out.snap\n"
                                "hash\n"
                                "machine rk86\n"
                                "load out.wav tape\n"
                                "type I\\nD100,103\\n\n"
                                "expect \"76 42 43 44\"\n"
                                "reset cold\n"
                                "load out.RK\n"
                                "peek 100 4\n"
                                "restore out.snap\n"
                                "hash\n");
    shell(0, "mashzal run 'my dir/make.mz'");
    short_text hash = line(0);
    shell(0, "mashzal run 'my dir/use.mz'");
    assert_string_equal(printed(), formatted("%s\n76 42 43 44\n%s\n", hash.text, hash.text));
    shell(0, "cd 'my dir' && head -c 4 out.png && echo 'restore out.snap' | mashzal run -");
    assert_string_equal(printed(), "\x89PNG");

    // The last byte of the checksum is wrong.
    shell(0, "{ head -c -1 'my dir/out.RK'; printf x; } >sum.rk");
    script(0, "machine rk86\nload sum.rk\n");
    assert_contains(reported(), "a.mz:2: warning: ");
    assert_string_equal(printed(), "");
}

TEST(restore_switches_between_all_kinds_of_machine) {
    server = test_server_start("");
    const Mashzal__MachineList *all =
        CALL(server->admin, "", DescribeMachines, describe_machines)->machines;
    buffer text = {0};
    for (size_t i = 0; i < all->n_machines; i++) {
        const Mashzal__Machine *m = all->machines[i];
        buffer_printf(&text, "machine %s\n", m->id);
        for (size_t slot = 0; slot < m->n_slots; slot++)
            if (m->slots[slot]->n_blanks)
                buffer_printf(&text, "blank %s %s\nexport blank.%s %s\n", m->slots[slot]->name,
                              m->slots[slot]->blanks[0], m->slots[slot]->exports[0],
                              m->slots[slot]->name);
        buffer_printf(&text, "wait 10ms\nsave %zu.snap\nhash\n", i);
    }
    for (size_t i = 0; i < all->n_machines; i++)
        buffer_printf(&text, "restore %zu.snap\nhash\n", i);
    script(0, buffer_text(&text));
    for (unsigned i = 0; i < all->n_machines; i++)
        assert_string_equal(line(i).text, line(all->n_machines + i).text);
    buffer_free(&text);
    test_server_stop(server);
}

TEST(a_failure_names_its_line_and_ends_the_script) {
    script(1, "machine rk86\n\nexpect READY within 3s\nhash\n");
    assert_string_equal(reported(), "a.mz:3: \"READY\" did not appear within 3s\n"
                                    "a.mz:3: screenshot: mashzal-failures/a.mz.failed.png\n"
                                    "a.mz:3: replay: mashzal-failures/a.mz.mashplay\n");
    assert_contains(printed(), "-->\n");

    static const char *const cases[][2] = {
        {"machine zx81", "zx81"},        {"machine zx81 a=b", "rk86"},
        {"set colour=on", "colour"},     {"set rom=none.bin", "none.bin: No such file"},
        {"load none.rk", "none.rk"},     {"load a.mz", "a.mz"},
        {"restore a.mz", "snapshot"},    {"type €", "€"},
        {"press Hyper", "Hyper"},        {"peek FFFF 2", "FFFF"},
        {"save none/a", "cannot write"}, {"blank tape", "blank"},
    };
    buffer command = {0};
    buffer_printf(&command, "mashzal run");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *name = formatted("bad%zu.mz", i);
        write_text(name, formatted("machine rk86\n%s\nhash\n", cases[i][0]));
        buffer_printf(&command, " %s", name);
    }
    shell(2, buffer_text(&command));
    buffer_free(&command);
    assert_string_equal(printed(), "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *report = strstr(reported(), formatted("bad%zu.mz:2: ", i));
        assert_non_null(report);
        assert_contains(formatted("%.*s", (int)strcspn(report, "\n"), report), cases[i][1]);
    }

    script(2, "machine rk86\nhash\nsave early.snap\nwiat 1s\n");
    assert_contains(reported(), "a.mz:4: \"wiat\" is not a step");
    assert_string_equal(printed(), "");
    shell(1, "test -e early.snap");
    assert_nothing_is_left();
}

TEST(several_scripts_all_run_and_the_worst_status_counts) {
    write_text("good.mz", "machine rk86\npeek 0 1\n");
    write_text("unmet.mz", "machine rk86\nexpect READY within 1ms\n");
    shell(1, "mashzal run unmet.mz good.mz");
    assert_string_equal(line(0).text, "==> unmet.mz <==");
    assert_contains(printed(), "\n==> good.mz <==\n00\n");
    assert_contains(reported(), "FAILED unmet.mz\npassed good.mz\n1 of 2 scripts passed\n");
    shell(2, "mashzal --json run none.mz good.mz unmet.mz");
    assert_contains(line(0).text, "{\"error\":{\"code\":\"not_found\",");
    assert_string_equal(line(1).text, "{\"memory\":\"00\"}");
    assert_contains(line(2).text, "\"code\":\"not_shown\"");
    assert_contains(line(2).text, "\"where\":\"unmet.mz:2\",\"text\":\"");
}

TEST(the_private_daemon_goes_however_the_run_ends) {
    static const int signals[] = {SIGINT, SIGKILL};
    write_text("long.mz", "machine rk86\ndemo demo\nhash\nwait 1h\n");
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        // The daemon and its supervisor inherit this pipe, so it ends only once both have exited.
        process p = process_start("mkdir -p tmp; TMPDIR=$PWD/tmp exec mashzal run long.mz 2>&1");
        short_text hash;
        process_read_line(&p, hash.text, sizeof hash.text);
        shell(0, "test -S tmp/mashzal-*/socket");
        assert_int_equal(kill(p.pid, signals[i]), 0);
        assert_int_equal(process_finish(&p, NULL), SIGNAL_STATUS + signals[i]);
        assert_nothing_is_left();
    }

    write_text("a.mz", "machine rk86\n");
    shell(0, "mkdir -p alone && cp \"$(command -v mashzal)\" alone && alone/mashzal run a.mz");
    shell(2, "PATH=$PWD/alone mashzal run a.mz");
    assert_contains(reported(), "cannot run mashzald");
    assert_nothing_is_left();
}

// ---- With a server

TEST(commands_manage_sessions_and_links) {
    server = test_server_start("");
    command(0, "machines");
    assert_contains(printed(), "Radio-86RK");
    command(0, "machines RK86");
    assert_contains(printed(), "font-ram=off");
    assert_contains(printed(), "RusLat");
    command(0, "machines rk86 --json");
    assert_contains(printed(), "{\"id\":\"rk86\",\"name\":\"Radio-86RK\",");
    command(2, "text");
    assert_contains(reported(), "there is no session");

    command(0, "create rk86 font-ram=on --paused --name 'one \"1\"'");
    short_text id = line(0), owner = line(1);
    command(0, "info");
    assert_contains(printed(), "paused");
    command(0, "--json list");
    assert_contains(
        printed(), formatted("{\"sessions\":[{\"id\":\"%s\",\"name\":\"one \\\"1\\\"\",", id.text));
    command(0, "create rk86 --name two");
    command(2, "text");
    assert_contains(reported(), "2 sessions fit");
    command(0, "-s two speed 250 && mashzal list");
    assert_contains(line(2).text, "250%");
    command(0, "--session two pause --json && MASHZAL_SESSION=two mashzal info --json");
    assert_string_equal(line(0).text, "{}");
    assert_contains(printed(), "\"paused\":true");
    command(0, "-s two resume && mashzal -s two wait 10ms && mashzal -s two close");

    command(0, formatted("--server '%s' invite Spectator 'row 3'", owner.text));
    short_text invitation = line(0), link = line(1);
    command(0, "invitations");
    assert_contains(printed(), "spectator  row 3\n");
    shell(0, formatted("MASHZAL_TOKEN=other mashzal --server '%s' text", link.text));
    shell(2, formatted("MASHZAL_TOKEN='%s' mashzal --server 127.0.0.1:%u type A --json",
                       strchr(link.text, '=') + 1, server->port));
    assert_contains(printed(), "{\"error\":{\"code\":\"forbidden\",\"message\":\"");
    command(0, formatted("revoke -- %s", invitation.text));
    command(2, formatted("--server '%s' text", link.text));
    assert_contains(reported(), "token");
    test_server_stop(server);
}

TEST(steps_are_commands_too) {
    server = test_server_start("--limit file-bytes=100K");
    command(0, "create rk86 --paused && mashzal expect -- '-->' && mashzal type 'F0,1,76\\n' && "
               "mashzal wait 1s && mashzal save - >a.snap");
    command(0, "hash && printf AB | mashzal load - at 0 >/dev/null && mashzal peek 0 2 && "
               "mashzal restore a.snap && mashzal hash && mashzal peek 0 2 --json");
    assert_string_equal(line(1).text, "41 42");
    assert_string_equal(line(2).text, line(0).text);
    assert_string_equal(line(3).text, "{\"memory\":\"7676\"}");
    command(0, "screenshot a.png --json");
    assert_contains(printed(), "{\"file\":\"a.png\",\"bytes\":");
    command(1, "expect READY within 1s");
    command(2, "load /dev/zero");
    assert_contains(reported(), "102400 bytes");
    command(2, "export a.snap");
    command(0, "open a.snap --paused --name copy >/dev/null && mashzal -s copy peek 0 1");
    assert_string_equal(printed(), "76\n");
    test_server_stop(server);
}

TEST(control_characters_stay_off_the_terminal) {
    script(2, "machine rk86\neject a\x1B]0;b\a\xC2\x9B\n");
    assert_contains(reported(), "\"a?]0;b??\"");
}

TEST(a_script_on_a_server_waits_out_its_rate_limit_and_leaves_no_session) {
    server = test_server_start("--limit requests-per-second=40");
    buffer text = {0};
    buffer_printf(&text, "machine rk86\n");
    for (int i = 0; i < 60; i++)
        buffer_printf(&text, "poke %X %X\n", i, i);
    buffer_printf(&text, "peek 39 3\n");
    write_text("a.mz", buffer_text(&text));
    buffer_free(&text);
    command(0, "run a.mz && mashzal list --json");
    assert_string_equal(printed(), "39 3A 3B\n{\"sessions\":[]}\n");

    assert_int_equal(kill(server->daemon.pid, SIGSTOP), 0);
    command(2, "--patience 200ms list");
    assert_contains(reported(), "has not answered for 0.2 s");
    assert_int_equal(kill(server->daemon.pid, SIGCONT), 0);
    test_server_stop(server);
}

TEST(the_examples_work) {
    shell(0, "mashzal run '" EXAMPLES_DIR "' -j2");
    static const char *const machines[] = {"rk86", "lviv", "pravetz-8a", "orion-pro"};
    for (size_t i = 0; i < COUNT_OF(machines); i++)
        assert_contains(reported(), formatted("passed " EXAMPLES_DIR "/%s/", machines[i]));
    assert_contains(printed(), "ПРИВЕТ");
    assert_contains(printed(), "A5 A5 A5 A5");
    assert_contains(printed(), " frames, ");
    server = test_server_start("");
    shell(0, formatted("'" EXAMPLE_PROGRAMS_DIR "/example_dump' '%s'", server->link));
    assert_contains(printed(), "F800 C3");
    assert_contains(printed(), "The picture is ");
    assert_string_equal(reported(), "");
    test_server_stop(server);
}

TEST(the_shared_library_exports_its_interface_alone) {
    shell(0, "nm -D --defined-only -j '" SHARED_LIBRARY "'");
    assert_contains(printed(), "mashzal_connect\n");
    for (unsigned i = 0; line(i).text[0]; i++)
        if (strncmp(line(i).text, "mashzal_", 8) != 0 || line(i).text[8] == '_')
            FAIL("%s is exported", line(i).text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_and_version_need_no_server),
        cmocka_unit_test(the_manual_has_every_command_and_step),
        cmocka_unit_test(bad_usage_is_status_2_with_the_cause),
        cmocka_unit_test(steps_print_only_what_they_should),
        cmocka_unit_test(watching_counts_frames_and_bytes_and_changes_nothing),
        cmocka_unit_test(files_are_found_beside_the_script),
        cmocka_unit_test(restore_switches_between_all_kinds_of_machine),
        cmocka_unit_test(a_failure_names_its_line_and_ends_the_script),
        cmocka_unit_test(several_scripts_all_run_and_the_worst_status_counts),
        cmocka_unit_test(the_private_daemon_goes_however_the_run_ends),
        cmocka_unit_test(commands_manage_sessions_and_links),
        cmocka_unit_test(steps_are_commands_too),
        cmocka_unit_test(control_characters_stay_off_the_terminal),
        cmocka_unit_test(a_script_on_a_server_waits_out_its_rate_limit_and_leaves_no_session),
        cmocka_unit_test(the_examples_work),
        cmocka_unit_test(the_shared_library_exports_its_interface_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
