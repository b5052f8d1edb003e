// A touch typist, whose next key goes down before the last is up.
#pragma once

#include <stdlib.h>

#include "base/utf8.h"
#include "tests/support/rig.h"

/// A machine at a place where it echoes lines of text.
typedef struct prompt {
    const char *machine, *settings;
    const char *demo, *corpus_file; ///< What to load first, if anything.
    const char *opening;            ///< What to type to get there, if anything.
    bool latin_only;
} prompt;

typedef struct keystroke {
    unsigned at; ///< Milliseconds.
    uint32_t character;
    bool down;
} keystroke;

enum {
    MOST_TYPED = 100,
    TYPED_LINES = 3,
};

/// Switches the machine on and loads its program, and lets no time pass.
static inline machine *prompt_switch_on(const prompt *p) {
    machine *m = rig_new(p->machine, p->settings);
    buffer file = p->corpus_file ? test_corpus_file(p->corpus_file) : (buffer){0};
    for (size_t i = 0; p->demo && i < m->type->info.demo_count; i++) {
        const demo_info *demo = &m->type->info.demos[i];
        if (strcmp(demo->name, p->demo) == 0)
            buffer_add(&file, demo->file->data, demo->file->size);
    }
    if (file.size)
        rig_begin_load(m, p->corpus_file ? p->corpus_file : "", buffer_bytes(&file));
    buffer_free(&file);
    return m;
}

static inline machine *prompt_open(const prompt *p) {
    machine *m = prompt_switch_on(p);
    rig_type(m, p->opening ? p->opening : "");
    rig_wait(m, 1000);
    return m;
}

/// As clients send them: Space and Return by position, and all else as characters.
static inline void send_keystroke(machine *m, keystroke stroke) {
    const char *name = stroke.character == ' ' ? "Space" : stroke.character == '\n' ? "Return" : "";
    if (*name)
        machine_key(m, machine_find_key(m->type, name, &(error_info){0}), stroke.down);
    else
        machine_character(m, stroke.character, stroke.down);
}

static inline int compare_keystrokes(const void *first, const void *second) {
    const keystroke *a = first, *b = second;
    return a->at != b->at ? (int)(a->at - b->at) : a->down - b->down;
}

/// About eight keys a second. Some are up before the next, most overlap it, and some outlast it.
static inline void type_with_overlaps(machine *m, const char *text, uint64_t *seed) {
    keystroke strokes[2 * MOST_TYPED];
    size_t count = 0;
    unsigned at = 0;
    for (bytes rest = bytes_of_text(text); rest.size; at += 50 + random_below(seed, 150)) {
        uint32_t character = utf8_next(&rest);
        // A finger must come up before it strikes the same key again.
        for (size_t i = 1; i < count; i += 2)
            if (strokes[i].character == character)
                strokes[i].at = LESSER(strokes[i].at, at - 10);
        assert_true(count < COUNT_OF(strokes));
        strokes[count++] = (keystroke){at, character, true};
        strokes[count++] = (keystroke){at + 20 + random_below(seed, 220), character, false};
    }
    qsort(strokes, count, sizeof *strokes, compare_keystrokes);
    for (size_t i = 0; i < count; i++) {
        rig_wait(m, strokes[i].at - (i ? strokes[i - 1].at : 0));
        send_keystroke(m, strokes[i]);
    }
    rig_settle(m);
}

/// Lines that no prompt takes for a command: letters of both alphabets, digits, signs with and
/// without Shift, spaces, and doubles of each.
static inline buffer random_lines(const prompt *p, uint64_t *seed) {
    static const uint16_t characters[] = u"      AEHLOPQTZ0159\"()+,-/=ЖИЯБ";
    size_t choices = COUNT_OF(characters) - 1 - (p->latin_only ? 4 : 0);
    buffer text = {0};
    for (unsigned line = 0; line < TYPED_LINES; line++) {
        buffer_printf(&text, "%s%u*", line ? "\n" : "", line + 1);
        for (unsigned left = 5 + random_below(seed, 8), pick = 0; left; left--) {
            pick = random_below(seed, 6) ? random_below(seed, choices) : pick;
            utf8_add(&text, characters[pick]);
        }
        buffer_add_u8(&text, '9');
    }
    return text;
}

/// Asserts that the screen comes to show what it does on `model`, where the text was pasted.
static inline void expect_same_screen(machine *m, machine *model, const char *text,
                                      const prompt *p) {
    rig_type(model, text);
    const char *last_line = strrchr(text, '\n');
    rig_expect(model, last_line ? last_line + 1 : text, 2000);
    char *wanted = must_copy_text(rig_text(model));
    // A cursor may blink.
    for (uint64_t until = rig_deadline(m, 2000); strcmp(rig_text(m), wanted) != 0; rig_wait(m, 50))
        if (m->now >= until)
            FAIL("%s %s shows\n%s\nin place of\n%s", p->machine, p->settings, rig_text(m), wanted);
    free(wanted);
}

static inline void check_random_typing(const prompt *p, unsigned rounds) {
    machine *opened = prompt_open(p);
    for (uint64_t round = 0; round < rounds; round++) {
        uint64_t seed = round;
        machine *m = rig_clone(opened), *model = rig_clone(opened);
        buffer text = random_lines(p, &seed);
        type_with_overlaps(m, buffer_text(&text), &seed);
        expect_same_screen(m, model, buffer_text(&text), p);
        assert_null(memchr(m->keyboard.down, true, sizeof m->keyboard.down));
        buffer_free(&text);
        machine_free(model);
        machine_free(m);
    }
    machine_free(opened);
}

/// The typist starts as the power comes on.
static inline void check_typing_during_boot(const prompt *p) {
    static const char line[] = "10 TOO EARLY";
    uint64_t seed = 1;
    machine *m = prompt_switch_on(p), *model = prompt_open(p);
    buffer text = {0};
    buffer_printf(&text, "%s%s", p->opening ? p->opening : "", line);
    type_with_overlaps(m, buffer_text(&text), &seed);
    expect_same_screen(m, model, line, p);
    buffer_free(&text);
    machine_free(model);
    machine_free(m);
}
