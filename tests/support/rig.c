#include "tests/support/rig.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    LONGEST_SETTLE_SECONDS = 1800,
    SIZE_LIMIT = 64 << 20,
};

static void apply_settings(machine_setup *setup, const char *settings) {
    char *copy = must_copy_text(settings), *rest = copy;
    error_info err;
    for (char *value; (value = strtok_r(rest, " ", &rest));) {
        const char *name = strsep(&value, "=");
        if (!value)
            FAIL("the setting %s has no value", name);
        if (strchr(value, '/')) {
            buffer file = test_corpus_file(value);
            assert_ok(machine_setup_fit_rom(setup, name, value, buffer_bytes(&file), &err), err);
            buffer_free(&file);
        } else {
            assert_ok(machine_setup_set(setup, name, value, &err), err);
        }
    }
    free(copy);
}

machine *rig_new(const char *id, const char *settings) {
    error_info err;
    const board *type = machine_find_board(id, &err);
    assert_ok(type, err);
    machine_setup setup;
    machine_setup_init(&setup, type);
    apply_settings(&setup, settings);
    machine *m = machine_new(&setup, &err);
    assert_ok(m, err);
    machine_setup_free(&setup);
    return m;
}

void rig_set(machine *m, const char *settings) {
    error_info err;
    machine_setup setup;
    machine_setup_of(&setup, m);
    apply_settings(&setup, settings);
    assert_ok(machine_reconfigure(m, &setup, &err), err);
    machine_setup_free(&setup);
}

uint64_t rig_deadline(const machine *m, unsigned milliseconds) {
    return m->now + (uint64_t)milliseconds * m->clock_hz / 1000;
}

void rig_wait(machine *m, unsigned milliseconds) {
    for (uint64_t until = rig_deadline(m, milliseconds); m->now < until;)
        machine_run(m, until);
}

void rig_settle(machine *m) {
    uint64_t until = rig_deadline(m, LONGEST_SETTLE_SECONDS * 1000);
    while (!m->booted || machine_busy(m)) {
        if (m->now >= until)
            FAIL("the guest does not take its keys:\n%s", rig_text(m));
        machine_run(m, UINT64_MAX);
    }
}

void rig_type(machine *m, const char *text) {
    error_info err;
    assert_ok(machine_type(m, bytes_of_text(text), false, NULL, &err), err);
    rig_settle(m);
}

void rig_press(machine *m, const char *keys) {
    char *copy = must_copy_text(keys), *rest = copy;
    const char *names[CHORD_MAX_KEYS];
    size_t count = 0;
    while (rest && count < CHORD_MAX_KEYS)
        names[count++] = strsep(&rest, "+");
    error_info err;
    assert_ok(machine_press(m, names, count, &err), err);
    free(copy);
    rig_settle(m);
}

const char *rig_text(const machine *m) {
    static buffer text;
    text.size = 0;
    machine_read_text(m, &text);
    return buffer_text(&text);
}

void rig_expect(machine *m, const char *text, unsigned within_milliseconds) {
    for (uint64_t until = rig_deadline(m, within_milliseconds);
         !machine_text_shows(rig_text(m), text);) {
        if (m->now >= until)
            FAIL("\"%s\" did not appear:\n%s", text, rig_text(m));
        machine_run(m, until);
    }
}

uint8_t rig_peek(const machine *m, uint32_t address) {
    return m->type->peek(m, 0, address);
}

void rig_poke(machine *m, uint32_t address, bytes values) {
    error_info err;
    assert_ok(machine_poke(m, "", address, values, &err), err);
}

static bool load(machine *m, const char *name, bytes contents, const char *slot, buffer *warnings,
                 error_info *err) {
    load_request request = {.files = &(media_file){name, contents},
                            .file_count = 1,
                            .slot = slot,
                            .size_limit = SIZE_LIMIT};
    media_report report;
    bool ok = machine_load(m, &request, &report, err);
    if (warnings)
        phrase_english(buffer_bytes(&report.warnings), warnings);
    media_report_free(&report);
    return ok;
}

void rig_begin_load(machine *m, const char *name, bytes contents) {
    error_info err;
    assert_ok(load(m, name, contents, "", NULL, &err), err);
}

const char *rig_load(machine *m, const char *name, bytes contents, const char *slot) {
    static buffer warnings;
    warnings.size = 0;
    error_info err;
    assert_ok(load(m, name, contents, slot, &warnings, &err), err);
    if (machine_busy(m))
        rig_settle(m);
    return buffer_text(&warnings);
}

const char *rig_load_corpus(machine *m, const char *name, const char *slot) {
    buffer file = test_corpus_file(name);
    const char *warnings = rig_load(m, name, buffer_bytes(&file), slot);
    buffer_free(&file);
    return warnings;
}

void rig_refuse(machine *m, const char *name, bytes contents, error_code code, const char *words) {
    digest before = rig_hash(m);
    error_info err = {0};
    assert_refused(load(m, name, contents, "", NULL, &err), err, code, words);
    digest after = rig_hash(m);
    assert_memory_equal(&before, &after, sizeof before);
}

buffer rig_export(const machine *m, const char *slot, const char *format) {
    buffer out = {0}, name = {0};
    error_info err;
    assert_ok(machine_export(m, slot, format, &out, &name, &err), err);
    buffer_free(&name);
    return out;
}

uint32_t rig_pixel(const machine *m, unsigned x, unsigned y) {
    canvas c = {0};
    machine_draw(m, &c);
    if (x >= c.picture.width || y >= c.picture.height)
        FAIL("%u,%u is outside the picture of %ux%u", x, y, c.picture.width, c.picture.height);
    uint32_t colour = c.picture.palette[picture_row(&c.picture, y)[x]];
    canvas_clear(&c);
    return colour;
}

void rig_screenshot(const machine *m, const char *png_path) {
    buffer png = {0};
    error_info err;
    assert_ok(machine_screenshot(m, &png, &err), err);
    test_write_file(png_path, buffer_bytes(&png));
    buffer_free(&png);
}

unsigned rig_count_sound(machine *m, unsigned milliseconds) {
    unsigned changes = 0;
    m->sound = must_allocate(1, sizeof *m->sound);
    for (uint64_t until = rig_deadline(m, milliseconds); m->now < until;) {
        sound_log_restart(m->sound, m->now, m->sound_level);
        machine_run(m, until);
        changes += m->sound->count;
    }
    free(m->sound);
    m->sound = NULL;
    return changes;
}

digest rig_hash(const machine *m) {
    digest hash;
    error_info err;
    assert_ok(machine_hash(m, &hash, &err), err);
    return hash;
}

machine *rig_clone(const machine *m) {
    buffer saved = {0};
    blob_set blobs = {0};
    error_info err;
    assert_ok(machine_save(m, &saved, &blobs, &err), err);
    machine *copy = machine_restore(m->type, buffer_bytes(&saved), &blobs, &err);
    assert_ok(copy, err);
    buffer_free(&saved);
    blob_set_free(&blobs);
    return copy;
}
