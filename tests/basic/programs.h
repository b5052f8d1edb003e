// Runs programs.txt, in which each program is a title after "= ", its numbered lines, what is typed
// to it after "< ", and the screen that it leaves, each row after ">".
#pragma once

#include "base/text_file.h"
#include "tests/support/rig.h"

typedef struct test_program {
    buffer title, listing, replies, screen;
} test_program;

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

static inline void check_output(machine *m, const char *listing, const char *output) {
    enter(m, listing);
    rig_type(m, "CLS:RUN\n");
    await_prompt(m);
    assert_contains(rig_text(m), output);
}

/// What only the Lviv does, once it has been switched on.
static inline void check_columns_and_paint(machine *m) {
    // The first ink is 0. Paint crosses the upright line of its own colour, but not the level one.
    check_output(m,
                 "10 PAINT(5,5):A=VPEEK(3912):LINE(0,50)-(15,50),1:LINE(7,41)-(7,59)\n"
                 "20 LINE(0,40)-(15,60),2,B:PAINT(7,45),1,2\n"
                 "30 B=VPEEK(3529):C=VPEEK(4169):CLS:PRINT A;B;C",
                 " 0  240  0\n");
    check_output(m,
                 "10 PRINT \"AB\";:LOCATE 10,1:PRINT POS(0);TAB(12);\"X\",\"Y\"\n"
                 "20 PRINT \"AB\";CHR$(0);:LOCATE 5,3:PRINT ,\"Z\":PRINT TAB(33);TAB(35);\"W\"",
                 "AB\n           10       X   Y\nAB\n                   Z\n\n   W\n");
    // The counts at which a comma, a number and a character start a new line.
    check_output(m,
                 "10 FOR I=0 TO 1:PRINT SPC(223+I);:CLS:PRINT ,;:GOSUB 40\n"
                 "20 PRINT SPC(221+I);:CLS:PRINT 1;:GOSUB 40\n"
                 "30 PRINT SPC(254+I);:CLS:PRINT \"A\";:GOSUB 40:NEXT:CLS:PRINT A$:END\n"
                 "40 A$=A$+STR$(CSRLIN):PRINT:RETURN",
                 " 0 0 0 1 1 1\n");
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

static inline bool passes(machine *m, test_program *t) {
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
        test_program t = {0};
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
