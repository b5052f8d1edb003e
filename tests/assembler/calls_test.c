// Assemble, Load of sources, GetProgram and Evaluate, as an editor would use them.
#include <signal.h>

#include "../cli/shell.h"

#define TEXT_FILE(name, text) FILE_OF(name, bytes_of_text(text))
#define FILES(...)                                                                          \
    .n_files = COUNT_OF(((Mashzal__File *[]){__VA_ARGS__})), .files = (Mashzal__File *[]) { \
        __VA_ARGS__                                                                         \
    }

static const char source[] = " org 100h\nstart: include lib/part.asm\nwait: jmp wait\n";
static const char part[] = "; a part of main.asm\n mvi a,size\nsize equ 7\n";

static void load_example(const char *session) {
    // As after a drop on the page: in any order, and without folders.
    const Mashzal__Reply *reply =
        CALL(server->admin, session, Load, load, .wait = true,
             FILES(TEXT_FILE("PART.ASM", part), TEXT_FILE("main.asm", source)));
    assert_string_equal(reply->loaded->format, "assembly source");
}

static void assert_example(const char *session) {
    const Mashzal__Program *p =
        CALL(server->admin, session, GetProgram, get_program, .with_sources = true)->program;
    assert_int_equal(p->n_files, 2);
    assert_string_equal(p->files[1]->name, "lib/part.asm");
    assert_int_equal(p->files[0]->contents.len, strlen(source));
    assert_memory_equal(p->files[0]->contents.data, source, strlen(source));
    assert_int_equal(p->n_symbols, 3);
    assert_string_equal(p->symbols[0]->name, "size");
    assert_int_equal(p->symbols[0]->kind, MASHZAL__SYMBOL_KIND__SYMBOL_KIND_CONSTANT);
    assert_int_equal(p->n_lines, 2);
    const Mashzal__SourceLine *l = p->lines[0];
    assert_string_equal(
        formatted("%u:%u %X+%u %u", l->file, l->line, l->address, l->size, l->most_cycles),
        "1:2 100+2 7");
    assert_int_equal(
        CALL(server->admin, session, Evaluate, evaluate, .expression = "wait+1")->value, 0x103);
}

TEST(assembling_lists_errors_and_changes_nothing) {
    server = test_server_start("");
    short_text s = test_boot_session(server->admin),
               before = test_state_hash(server->admin, s.text);
    const Mashzal__Program *p = CALL(server->admin, s.text, Assemble, assemble,
                                     FILES(TEXT_FILE("a.asm", " nop\n mov a,5\n db x")))
                                    ->program;
    assert_int_equal(p->n_diagnostics, 2);
    assert_int_equal(p->diagnostics[0]->line, 2);
    assert_string_equal(p->diagnostics[0]->message, "`mov a,5`: use `MVI` for a number");
    assert_string_equal(p->diagnostics[0]->message_phrase->code, "`{1}`: use `{2}` for a number");
    assert_int_equal(p->code.len, 0);
    p = CALL(server->admin, s.text, Assemble, assemble,
             FILES(TEXT_FILE("a.asm", " org 5\n call PUTC")))
            ->program;
    assert_int_equal(p->address, 5);
    assert_memory_equal(p->code.data, "\xCD\x09\xF8", 3);

    REFUSED(MASHZAL_INVALID_ARGUMENT,
            "a.asm:1:2: `mov a,5`: use `MVI` for a number (errors in all: 2)", server->admin,
            s.text, Load, load, FILES(TEXT_FILE("a.asm", " mov a,5\n db x")));
    REFUSED(MASHZAL_INVALID_ARGUMENT, "is not among the program's files", server->admin, s.text,
            Load, load, FILES(TEXT_FILE("a.asm", " include other.asm")));
    REFUSED(MASHZAL_INVALID_ARGUMENT, "too much text", server->admin, s.text, Load, load,
            FILES(TEXT_FILE("a.asm", " rept 60000\n rept 60000\n endm\n endm")));
    REFUSED(MASHZAL_UNKNOWN_FORMAT, "no symbols in it", server->admin, s.text, Load, load,
            .symbols = TEXT_FILE("a.txt", "hello"));
    assert_string_equal(test_state_hash(server->admin, s.text).text, before.text);
    test_server_stop(server);
}

TEST(sources_are_limited) {
    server = test_server_start("--limit source-bytes=32");
    short_text s = test_boot_session(server->admin);
    REFUSED(MASHZAL_TOO_LARGE, "over the limit of 32", server->admin, s.text, Load, load,
            FILES(TEXT_FILE("a.asm", source)));
    REFUSED(MASHZAL_TOO_LARGE, "too many symbols and lines", server->admin, s.text, Load, load,
            FILES(TEXT_FILE("a.asm", " rept 99\n nop\n db 1\n endm")));
    test_server_stop(server);
}

TEST(the_program_outlasts_a_fork_and_a_restart) {
    short_text options = short_text_of(formatted("--data %s", scratch_path("data")));
    server = test_server_start(options.text);
    short_text s = test_boot_session(server->admin);
    load_example(s.text);
    assert_example(s.text);
    short_text copy = short_text_of(
        CALL(server->admin, s.text, Fork, fork, .count = 1)->forked->sessions[0]->session->id);
    assert_example(copy.text);
    test_server_stop(server);
    server = test_server_start(options.text);
    assert_example(s.text);
    assert_example(copy.text);
    test_server_stop(server);
}

TEST(symbol_files_come_with_a_program_or_add_to_it) {
    server = test_server_start("");
    short_text s = test_boot_session(server->admin);
    load_example(s.text);
    CALL(server->admin, s.text, Load, load,
         FILES(TEXT_FILE("rom.sym", "rom EQU 0F800H\nwait EQU 1")));
    assert_int_equal(
        CALL(server->admin, s.text, Evaluate, evaluate, .expression = "rom+wait+size")->value,
        0xF808);
    CALL(server->admin, s.text, Load, load,
         FILES(TEXT_FILE("a.lbl", "al 000005 .halt"),
               TEXT_FILE("a.hex", ":010005007684\n:00000001FF\n")),
         .wait = true);
    assert_string_equal(CALL(server->admin, s.text, ReadCpu, read_cpu)->cpu->symbol, "halt");
    REFUSED(MASHZAL_NOT_FOUND, "size", server->admin, s.text, Evaluate, evaluate,
            .expression = "size");
    test_server_stop(server);
}

TEST(a_watched_source_is_loaded_after_each_change) {
    server = test_server_start("");
    short_text s =
        short_text_of(CALL(server->admin, NULL, CreateSession, create_session, .machine = "rk86")
                          ->created->session->id);
    write_text("w.asm", "w: jmp w\n include w.inc\n");
    write_text("w.inc", " db 1\n");
    process watcher =
        process_start("exec mashzal --server '%s' load --watch w.asm 2>&1", server->link);
    static const char *const rounds[][2] = {{"0000-0003", " db 256\n"},
                                            {"w.inc:1:5:", NULL},
                                            {"has 1 error", " db 1,2\n"},
                                            {"0000-0004", NULL}};
    for (size_t i = 0; i < COUNT_OF(rounds); i++) {
        char said[SHORT_TEXT_SIZE];
        process_read_line(&watcher, said, sizeof said);
        assert_contains(said, rounds[i][0]);
        if (rounds[i][1])
            write_text("w.inc", rounds[i][1]);
    }
    assert_int_equal(CALL(server->admin, s.text, Evaluate, evaluate, .expression = "[4]")->value,
                     2);
    kill(watcher.pid, SIGTERM);
    process_finish(&watcher, NULL);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(assembling_lists_errors_and_changes_nothing),
        cmocka_unit_test(sources_are_limited),
        cmocka_unit_test(the_program_outlasts_a_fork_and_a_restart),
        cmocka_unit_test(symbol_files_come_with_a_program_or_add_to_it),
        cmocka_unit_test(a_watched_source_is_loaded_after_each_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
