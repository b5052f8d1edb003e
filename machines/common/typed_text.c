// Text and taps on their way into the keyboard's queue, which keyboard.c plays to the guest.
#include "base/plain_text.h"
#include "base/utf8.h"
#include "machines/common/names.h"
#include "machines/machine.h"

int machine_find_key(const board *type, const char *name, error_info *err) {
    return NAMES_FIND(type->info.keys, type->info.key_count, name, "key", ERROR_INVALID_ARGUMENT,
                      err);
}

bool machine_has_character(const machine *m, uint32_t character) {
    return character && character < UTF8_INVALID && m->type->keys_for(m, character, &(chord){0});
}

bool machine_can_type(const machine *m, uint32_t character, error_info *err) {
    if (machine_has_character(m, character))
        return true;
    buffer shown = {0};
    if (character > ' ' && (character < 0x7F || character > 0xA0) && character < UTF8_INVALID) {
        buffer_add_u8(&shown, '"');
        utf8_add(&shown, character);
        buffer_add(&shown, "\" ", 2);
    }
    error_set(err, ERROR_UNTYPABLE, "the %s has no key for %s(U+%04X)", m->type->info.name,
              buffer_text(&shown), character);
    buffer_free(&shown);
    return false;
}

uint32_t machine_arrives_as(const machine *m, uint32_t character) {
    if (!m->type->arrives_as || !machine_has_character(m, character))
        return character;
    uint32_t shown = m->type->arrives_as(m, character);
    return utf8_capital(shown) == utf8_capital(character) ? character : shown;
}

bool machine_key_is_dead(const machine *m, unsigned key) {
    return m->type->key_is_dead && m->type->key_is_dead(m, key);
}

void machine_stop(machine *m) {
    machine_cancel_typing(m);
    keyboard_flush(m);
    if (m->keyboard.eager && m->type->stop_input && m->type->stop_input(m))
        return;
    chord keys = {0};
    for (const char *const *name = m->type->info.stop_keys; *name; name++)
        keys.keys[keys.count++] = machine_find_key(m->type, *name, &(error_info){0});
    keyboard_hold_stop_keys(m, keys);
}

static bool queue_text(machine *m, const buffer *more, bool replace, error_info *err) {
    keyboard *k = &m->keyboard;
    bytes kept = replace ? (bytes){0} : keyboard_text_left(k);
    if (kept.size + more->size > KEYBOARD_MAX_TEXT)
        return error_raise(err, ERROR_TOO_LARGE, "too much text is waiting to be typed");
    // Copying for each of many taps would take time by the square of their number.
    if (kept.size && !k->text_done && !more->failed) {
        buffer_add(&k->text, more->data, more->size);
        bool ok = buffer_check(&k->text, err);
        k->text.failed = false;
        return ok;
    }
    buffer all = {0};
    buffer_add(&all, kept.data, kept.size);
    buffer_add(&all, more->data, more->size);
    if (!buffer_check(more, err) || !buffer_check(&all, err)) {
        buffer_free(&all);
        return false;
    }
    machine_cancel_typing(m);
    k->text = all;
    return true;
}

/// Appends what can be typed of `text` to `clean`, and counts the rest. `err` describes the first.
static size_t sift(const machine *m, bytes text, buffer *clean, error_info *err) {
    buffer plain = {0};
    plain_text_add(&plain, text);
    clean->failed |= plain.failed;
    size_t line = 1, column = 0, untypable = 0;
    for (bytes rest = buffer_bytes(&plain); rest.size;) {
        uint32_t character = utf8_next(&rest);
        column++;
        if (machine_has_character(m, character))
            utf8_add(clean, character);
        else if (untypable++ == 0 && !machine_can_type(m, character, err))
            error_set(err, err->code, "%s, at line %zu, column %zu", err->phrase, line, column);
        if (character == '\n') {
            line++;
            column = 0;
        }
    }
    buffer_free(&plain);
    return untypable;
}

size_t machine_count_untypable(const machine *m, bytes text) {
    buffer clean = {0};
    size_t count = sift(m, text, &clean, &(error_info){0});
    buffer_free(&clean);
    return count;
}

bool machine_type(machine *m, bytes text, bool replace, size_t *skipped, error_info *err) {
    buffer clean = {0};
    size_t untypable = sift(m, text, &clean, skipped ? &(error_info){0} : err);
    if (skipped)
        *skipped += untypable;
    keyboard *k = &m->keyboard;
    bool idle = !k->text.size && !k->unseen;
    bool ok = (skipped || !untypable) && queue_text(m, &clean, replace, err);
    // Patience with a busy guest counts from now, however long ago the last key was.
    if (ok && idle && clean.size)
        k->frames = LESSER(k->frames, m->type->pace.gap_frames);
    buffer_free(&clean);
    return ok;
}

bool machine_press(machine *m, const char *const *names, size_t count, error_info *err) {
    if (count < 1 || count > CHORD_MAX_KEYS)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "press from 1 to %d keys together, not %zu",
                           CHORD_MAX_KEYS, count);
    uint8_t record[2 + CHORD_MAX_KEYS] = {KEYBOARD_TEXT_CHORD, count};
    for (size_t i = 0; i < count; i++) {
        int key = machine_find_key(m->type, names[i], err);
        if (key < 0)
            return false;
        record[2 + i] = key;
    }
    return queue_text(m, &(buffer){.data = record, .size = 2 + count}, false, err);
}

void machine_cancel_typing(machine *m) {
    buffer_free(&m->keyboard.text);
    m->keyboard.text_done = 0;
}

size_t machine_text_left(const machine *m) {
    return keyboard_text_left(&m->keyboard).size;
}
