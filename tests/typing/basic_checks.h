// Checks that hold at the prompt of every BASIC, built-in or original.
#pragma once

#include "tests/typing/typist.h"

/// A Stop with nothing to stop leaves nothing behind in the next line.
static inline void check_idle_stop(const prompt *p, const char *line, const char *answer) {
    machine *m = prompt_open(p);
    machine_stop(m);
    rig_settle(m);
    rig_type(m, line);
    rig_expect(m, answer, 2000);
    machine_free(m);
}

static inline void check_stop(const prompt *p) {
    const char *programs[] = {
        "10 GOTO 10\n",
        "10 PRINT 1;:GOTO 10\n",
        "10 INPUT A:GOTO 10\n",
        strcmp(p->machine, "pravetz-8a") ? "10 A$=INKEY$:GOTO 10\n" : "10 GET A$:GOTO 10\n",
    };
    check_idle_stop(p, "PRINT 111*7\n", "777");
    machine *opened = prompt_open(p);
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        machine *m = rig_clone(opened);
        rig_type(m, programs[i]);
        rig_type(m, "20 PRINT 111*7\nRUN\n");
        rig_wait(m, 500);
        machine_stop(m);
        rig_settle(m);
        rig_type(m, "RUN 20\n");
        rig_expect(m, "777", 1000);
        machine_free(m);
    }
    machine_free(opened);
}

static inline void check_arrivals(const prompt *p) {
    static const uint16_t characters[] = u"`{|}~_^@[\\]$qZёЁЫыЪъЖюІ";
    machine *opened = prompt_open(p);
    for (const uint16_t *character = characters; *character; character++) {
        if (!machine_has_character(opened, *character))
            continue;
        machine *m = rig_clone(opened);
        buffer typed = {0}, shown = {0};
        buffer_printf(&typed, "1");
        buffer_printf(&shown, "1");
        utf8_add(&typed, *character);
        utf8_add(&shown, utf8_capital(machine_arrives_as(m, *character)));
        buffer_printf(&typed, "2");
        buffer_printf(&shown, "2");
        rig_type(m, buffer_text(&typed));
        if (!machine_text_shows(rig_text(m), buffer_text(&shown)))
            FAIL("%s did not arrive as %s:\n%s", buffer_text(&typed), buffer_text(&shown),
                 rig_text(m));
        buffer_free(&shown);
        buffer_free(&typed);
        machine_free(m);
    }
    machine_free(opened);
}
