// Runs programs.txt, in which each program is a title after "= ", its numbered lines, what is typed
// to it after "< ", and the screen that it leaves, each row after ">".
#pragma once

#include "base/text_file.h"
#include "tests/support/rig.h"

typedef struct trial {
    buffer title, listing, replies, screen;
} trial;

static inline bool at_prompt(const machine *m) {
    const char *text = rig_text(m);
    size_t length = strlen(text);
    return length >= 3 && strcmp(text + length - 3, "GO\n") == 0;
}

static inline void await_prompt(machine *m) {
    for (unsigned tenths = 0; !at_prompt(m); tenths++) {
        if (tenths == 1200)
            FAIL("the program has not ended:\n%s", rig_text(m));
        rig_wait(m, 100);
    }
    rig_wait(m, 100);
}

static inline void enter(machine *m, const char *listing) {
    assert_string_equal(rig_load(m, "test.bas", bytes_of_text(listing), ""), "");
    rig_wait(m, 100);
    await_prompt(m);
}

/// One Lviv saves a program of two blocks as text, and another merges and loads it.
static inline void check_text_on_tape(machine *saver, machine *loader) {
    buffer listing = {0};
    buffer_printf(&listing, "5 REM\n");
    const size_t kept = listing.size;
    for (unsigned line = 10; line <= 150; line += 10)
        buffer_printf(&listing, "%u PRINT \"СТРОКА\";%u\n", line, line);
    enter(saver, buffer_text(&listing) + kept);
    rig_type(saver, "SAVE \"T\"\n");
    await_prompt(saver);
    for (unsigned merges = 0; merges < 2; merges++) {
        buffer tape = rig_export(saver, "recorder", merges ? "wav" : "lvt");
        enter(loader, "5 REM\n20 END\n");
        rig_load(loader, "", buffer_bytes(&tape), "tape");
        rig_type(loader, merges ? "MERGE \"T\"\n" : "LOAD \"\"\n");
        await_prompt(loader);
        buffer text = rig_export(loader, "basic", "");
        assert_string_equal(buffer_text(&text), buffer_text(&listing) + (merges ? 0 : kept));
        buffer_free(&text);
        buffer_free(&tape);
    }
    buffer_free(&listing);
}

static inline bool passes(machine *m, trial *t) {
    enter(m, buffer_text(&t->listing));
    rig_type(m, "CLS:RUN\n");
    rig_type(m, buffer_text(&t->replies));
    await_prompt(m);
    buffer_printf(&t->screen, "GO\n");
    bool same = strcmp(rig_text(m), buffer_text(&t->screen)) == 0;
    if (!same)
        print_error("= %s%s", buffer_text(&t->title), rig_text(m));
    return same;
}

static inline void run_programs(machine *m) {
    buffer file = test_read_file(TESTS_SOURCE_DIR "/basic/programs.txt");
    unsigned count = 0, failed = 0;
    for (bytes rest = buffer_bytes(&file); rest.size; count++) {
        trial t = {0};
        for (bytes line; rest.size && (line = text_file_next_line(&rest)).size;) {
            uint8_t mark = *line.data;
            buffer *part = mark == '='   ? &t.title
                           : mark == '<' ? &t.replies
                           : mark == '>' ? &t.screen
                                         : &t.listing;
            size_t skipped = part == &t.listing ? 0 : LESSER(line.size, 2u);
            buffer_printf(part, "%.*s\n", (int)(line.size - skipped), line.data + skipped);
        }
        failed += !passes(m, &t);
        buffer_free(&t.title);
        buffer_free(&t.listing);
        buffer_free(&t.replies);
        buffer_free(&t.screen);
    }
    assert_true(count >= 60);
    assert_int_equal(failed, 0);
    buffer_free(&file);
}
