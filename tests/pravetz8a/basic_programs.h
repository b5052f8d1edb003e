// Runs the programs of basic_programs.txt, which holds what the original BASIC shows for each.
//
// A program starts with "== NAME". Its lines follow, then "< TEXT" for each line typed while it
// runs, then "--" and the screen. After HGR, a last line has a checksum of the picture.
#pragma once

#include <stdio.h>

#include "tests/pravetz8a/firmware_calls.h"

enum {
    KEY_WAIT_COUNTER = 0x4E,
    PICTURE = 0x2000,
    PICTURE_BYTES = 0x2000
};

static inline void load_listing(machine *m, const char *text) {
    rig_load(m, "a.bas", (bytes){(const uint8_t *)text, strlen(text)}, "");
}

/// Returns the cycles until BASIC waits for a key, to within a thousand.
static inline uint64_t await_basic(machine *m) {
    uint64_t start = m->now, deadline = rig_deadline(m, 120000);
    for (uint8_t count = rig_peek(m, KEY_WAIT_COUNTER); rig_peek(m, KEY_WAIT_COUNTER) == count;) {
        if (m->now > deadline)
            FAIL("no prompt:\n%s", rig_text(m));
        machine_run(m, m->now + 1000);
    }
    return m->now - start;
}

static inline void check_program(const machine *fresh, char *source, const char *wanted) {
    buffer listing = {0}, keys = {0}, shown = {0};
    buffer_printf(&keys, "HOME:RUN\n");
    bool draws = strstr(source, "HGR");
    const char *name = strsep(&source, "\n");
    for (const char *line; (line = strsep(&source, "\n"));)
        buffer_printf(*line == '<' ? &keys : &listing, "%s\n", *line == '<' ? line + 2 : line);

    machine *m = rig_clone(fresh);
    load_listing(m, buffer_text(&listing));
    rig_type(m, buffer_text(&keys));
    await_basic(m);
    buffer_printf(&shown, "%s", rig_text(m));
    if (draws) {
        uint32_t sum = 0;
        for (unsigned i = 0; i < PICTURE_BYTES; i++)
            sum = sum * 31 + rig_peek(m, PICTURE + i);
        buffer_printf(&shown, "picture %08X\n", sum);
    }
    if (strcmp(buffer_text(&shown), wanted) != 0)
        FAIL("\"%s\" shows:\n%sand should show:\n%s", name, buffer_text(&shown), wanted);
    machine_free(m);
    buffer_free(&listing);
    buffer_free(&keys);
    buffer_free(&shown);
}

static inline void check_programs(const char *settings) {
    buffer file = test_read_file(TESTS_SOURCE_DIR "/pravetz8a/basic_programs.txt");
    machine *fresh = at_prompt(settings);
    unsigned count = 0;
    buffer_add_u8(&file, 0);
    for (char *next = (char *)file.data; next; count++) {
        char *source = next + strlen("== "), *divider = strstr(source, "\n--\n");
        assert_non_null(divider);
        next = strstr(divider, "\n== ");
        if (next)
            *++next = 0;
        *divider = 0;
        check_program(fresh, source, divider + strlen("\n--\n"));
    }
    assert_true(count >= 60);
    machine_free(fresh);
    buffer_free(&file);
}
