#include "base/plain_text.h"
#include "base/utf8.h"
#include "machines/common/names.h"
#include "machines/machine.h"

enum {
    MOST_MODE_SWITCHES = 4,
    ECHO_FRAMES = 3,
    /// In the text: a count and that many keys follow. UTF-8 never has this byte.
    TEXT_CHORD = 0xFF,
};

/// How many frames the next key waits for a guest that is busy.
enum patience {
    PATIENCE_GAME = 4,
    PATIENCE_LIVE = 15, ///< A person is at the keys and feels any more.
    PATIENCE_TEXT = 25, ///< A game polls now and then, and is never eager.
    PATIENCE_TAP = 50,
    // A command is running. It polls for the break key and throws other keys away.
    PATIENCE_AFTER_LAST_LINE = 500,
    PATIENCE_BETWEEN_LINES = 15000,
};

enum event_bits {
    EVENT_VALUE = (1 << 21) - 1, ///< A key or a character.
    EVENT_CHARACTER = 1 << 21,
    EVENT_DOWN = 1 << 22,
    EVENT_MOST = (1 << 23) - 1,
};

static bool is_modifier(const machine *m, unsigned key) {
    return m->type->info.keys[key].modifier;
}

static bool in_stroke(const keyboard *k, unsigned key) {
    return memchr(k->stroke.keys, key, k->stroke.count) != NULL;
}

/// Shows the board what `pressed` and `stroke` now say about a key.
static void update_key(machine *m, unsigned key) {
    keyboard *k = &m->keyboard;
    bool down = k->pressed[key] || in_stroke(k, key);
    if (k->down[key] == down)
        return;
    k->down[key] = down;
    if (m->type->key_changed)
        m->type->key_changed(m, key);
}

static void note_change(keyboard *k, bool press) {
    k->frames = k->polled_frames = 0;
    k->polls = 0;
    k->frame_polls = 0;
    k->unseen = press;
    if (press)
        k->was_eager = k->eager;
    k->eager = false;
}

static void begin_stroke(machine *m, chord keys, uint32_t character) {
    keyboard *k = &m->keyboard;
    note_change(k, true);
    k->stroke = (chord){.count = keys.count};
    memcpy(k->stroke.keys, keys.keys, keys.count);
    k->character = character;
    for (unsigned i = 0; i < keys.count; i++)
        update_key(m, keys.keys[i]);
}

static void end_stroke(machine *m) {
    keyboard *k = &m->keyboard;
    chord keys = k->stroke;
    note_change(k, false);
    k->stroke = (chord){0};
    k->character = 0;
    while (keys.count)
        update_key(m, keys.keys[--keys.count]);
}

/// Whether the guest has had its chance to see the last key that went down.
static bool seen(const machine *m) {
    const keyboard *k = &m->keyboard;
    const keyboard_pace *pace = &m->type->pace;
    return !k->unseen || k->frames >= GREATER(pace->longest_hold_frames, pace->hold_frames) ||
           (k->polled_frames >= pace->hold_frames && k->polls >= pace->hold_polls);
}

/// Whether a person's next key may go down. A guest that was reading a line gets time to come back
/// for more; a game gets the key as soon as it has seen the last one go.
static bool ready_for_person(const machine *m) {
    const keyboard *k = &m->keyboard;
    if (k->unseen)
        return seen(m);
    if (k->frames >=
        GREATER(k->was_eager ? PATIENCE_LIVE : PATIENCE_GAME, m->type->pace.gap_frames))
        return true;
    return k->frames >= m->type->pace.gap_frames && (k->was_eager ? k->eager : k->polls > 0);
}

/// Starts the stroke for a character, or one that switches the mode first. True once the character
/// is dealt with.
static bool strike(machine *m, uint32_t character, bool hold) {
    keyboard *k = &m->keyboard;
    chord keys = {0};
    bool typable = m->type->keys_for(m, character, &keys);
    if (typable && keys.switches_mode && k->mode_switches < MOST_MODE_SWITCHES) {
        k->mode_switches++;
        begin_stroke(m, keys, 0);
        return false;
    }
    k->mode_switches = 0;
    if (typable && !keys.switches_mode)
        begin_stroke(m, keys, hold ? character : 0);
    return true;
}

static bool apply_key_event(machine *m, unsigned key, bool down, bool hurry) {
    keyboard *k = &m->keyboard;
    if (key >= m->type->info.key_count || k->pressed[key] == down)
        return true;
    bool modifier = is_modifier(m, key);
    if (!hurry && !(down && !modifier ? ready_for_person(m) : seen(m)))
        return false;
    k->pressed[key] = down;
    if (!modifier)
        note_change(k, down);
    update_key(m, key);
    return true;
}

static bool apply_character_event(machine *m, uint32_t character, bool down, bool hurry) {
    keyboard *k = &m->keyboard;
    if (down == (k->character == character))
        return true;
    if (k->stroke.count) {
        if (!hurry && !seen(m))
            return false;
        end_stroke(m);
    }
    if (!down)
        return true;
    return (hurry || ready_for_person(m)) && (strike(m, character, true) || hurry);
}

/// Applies the oldest event and takes it off the queue, if its time has come.
static bool apply_event(machine *m, bool hurry) {
    keyboard *k = &m->keyboard;
    uint32_t event = k->events[0];
    bool (*apply)(machine *, unsigned, bool, bool) =
        event & EVENT_CHARACTER ? apply_character_event : apply_key_event;
    if (!apply(m, event & EVENT_VALUE, event & EVENT_DOWN, hurry))
        return false;
    memmove(k->events, k->events + 1, --k->event_count * sizeof *k->events);
    k->events[k->event_count] = 0;
    return true;
}

static bytes text_left(const keyboard *k) {
    return (bytes){k->text.size ? k->text.data + k->text_done : NULL, k->text.size - k->text_done};
}

static void consume_text(machine *m, size_t left) {
    m->keyboard.text_done = m->keyboard.text.size - left;
    if (!left)
        machine_cancel_typing(m);
}

static void tap_queued_chord(machine *m) {
    reader in = {.rest = text_left(&m->keyboard)};
    reader_u8(&in);
    chord keys = {0};
    for (unsigned count = reader_u8(&in); count && keys.count < CHORD_MAX_KEYS; count--)
        keys.keys[keys.count++] = reader_u8(&in) % m->type->info.key_count;
    consume_text(m, in.rest.size);
    m->keyboard.patience = 0;
    begin_stroke(m, keys, 0);
}

static void advance_text(machine *m) {
    keyboard *k = &m->keyboard;
    bytes rest = text_left(k);
    if (!rest.size || !m->booted || k->event_count || memchr(k->down, true, sizeof k->down))
        return;
    if (rest.data[0] == TEXT_CHORD) {
        if (ready_for_person(m) && (k->polls || k->frames >= PATIENCE_TAP))
            tap_queued_chord(m);
        return;
    }
    bool out_of_patience = k->polled && k->frames >= GREATER(k->patience, PATIENCE_TEXT);
    if (k->frames < m->type->pace.gap_frames || !(k->eager || out_of_patience))
        return;
    uint32_t character = utf8_next(&rest);
    if (!strike(m, character, false))
        return;
    consume_text(m, rest.size);
    k->patience = 0;
    if (character == '\n' && k->was_eager)
        k->patience = rest.size ? PATIENCE_BETWEEN_LINES : PATIENCE_AFTER_LAST_LINE;
}

static void advance(machine *m) {
    keyboard *k = &m->keyboard;
    if (k->stroke.count && !k->character) {
        if (!seen(m))
            return;
        end_stroke(m);
        k->echo_frames = ECHO_FRAMES;
    }
    while (k->event_count && apply_event(m, false)) {
    }
    advance_text(m);
}

static void queue_event(machine *m, uint32_t event) {
    keyboard *k = &m->keyboard;
    if (k->event_count == KEYBOARD_MAX_EVENTS)
        apply_event(m, true);
    k->events[k->event_count++] = event;
    advance(m);
}

void keyboard_end_frame(machine *m) {
    keyboard *k = &m->keyboard;
    k->eager = k->frame_polls >= GREATER(m->type->pace.eager_polls, 1);
    k->polls = LESSER((uint64_t)k->polls + k->frame_polls, UINT16_MAX);
    k->polled = k->frame_polls > 0;
    k->polled_frames += k->polls && k->polled_frames < UINT8_MAX;
    k->frame_polls = 0;
    k->frames += k->frames < PATIENCE_BETWEEN_LINES;
    k->echo_frames -= k->echo_frames > 0;
    m->booted |= k->eager;
    if (keyboard_busy(k) && !m->waiting_program)
        advance(m);
}

bool keyboard_busy(const keyboard *k) {
    return k->event_count || k->text.size || k->echo_frames || (k->stroke.count && !k->character);
}

void keyboard_visit(machine *m, state *s) {
    keyboard *k = &m->keyboard;
    size_t key_count = m->type->info.key_count;
    state_array(s, 1, k->pressed, key_count, sizeof *k->pressed, 1);
    state_uint(s, 2, &k->stroke.count, CHORD_MAX_KEYS);
    state_uints(s, 3, k->stroke.keys, key_count - 1);
    state_uint(s, 4, &k->character, EVENT_VALUE);
    state_uint(s, 5, &k->mode_switches, MOST_MODE_SWITCHES);
    state_uints(s, 6, k->events, EVENT_MOST);
    state_uint(s, 7, &k->event_count, KEYBOARD_MAX_EVENTS);
    state_buffer(s, 8, &k->text, KEYBOARD_MAX_TEXT);
    state_uint(s, 9, &k->text_done, k->text.size ? k->text.size - 1 : 0);
    state_any(s, 10, &k->frame_polls);
    state_uint(s, 11, &k->polls, UINT16_MAX);
    state_any(s, 12, &k->frames);
    state_bool(s, 13, &k->unseen);
    state_bool(s, 14, &k->eager);
    state_bool(s, 15, &k->was_eager);
    state_uint(s, 16, &k->patience, PATIENCE_BETWEEN_LINES);
    state_any(s, 17, &k->polled_frames);
    state_bool(s, 18, &k->polled);
    state_uint(s, 19, &k->echo_frames, ECHO_FRAMES);
    for (unsigned key = 0; state_loading(s) && key < key_count; key++)
        k->down[key] = k->pressed[key] || in_stroke(k, key);
}

int machine_find_key(const board *type, const char *name, error_info *err) {
    return NAMES_FIND(type->info.keys, type->info.key_count, name, "key", ERROR_INVALID_ARGUMENT,
                      err);
}

void machine_key(machine *m, unsigned key, bool down) {
    queue_event(m, key | (down ? EVENT_DOWN : 0));
}

static bool has_keys_for(const machine *m, uint32_t character) {
    return character && character < UTF8_INVALID && m->type->keys_for(m, character, &(chord){0});
}

bool machine_can_type(const machine *m, uint32_t character, error_info *err) {
    if (has_keys_for(m, character))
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

bool machine_character(machine *m, uint32_t character, bool down) {
    bool typable = has_keys_for(m, character);
    // A release always goes through: the keys that were pressed may belong to another layout.
    if (typable || (!down && character && character < UTF8_INVALID))
        queue_event(m, character | EVENT_CHARACTER | (down ? EVENT_DOWN : 0));
    return typable;
}

void machine_let_go(machine *m) {
    keyboard *k = &m->keyboard;
    // What will be held once the queue has run out.
    bool held[MACHINE_MAX_KEYS];
    memcpy(held, k->pressed, sizeof held);
    uint32_t character = k->character;
    for (unsigned i = 0; i < k->event_count; i++) {
        uint32_t value = k->events[i] & EVENT_VALUE;
        bool down = k->events[i] & EVENT_DOWN;
        if (k->events[i] & EVENT_CHARACTER)
            character = down ? value : character == value ? 0 : character;
        else if (value < m->type->info.key_count)
            held[value] = down;
    }
    if (character)
        queue_event(m, character | EVENT_CHARACTER);
    for (unsigned key = 0; key < m->type->info.key_count; key++)
        if (held[key])
            machine_key(m, key, false);
    for (control_id control = 0; control < CONTROL_COUNT; control++)
        machine_control(m, control, 0);
}

static bool queue_text(machine *m, const buffer *more, bool replace, error_info *err) {
    keyboard *k = &m->keyboard;
    bytes kept = replace ? (bytes){0} : text_left(k);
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
        if (has_keys_for(m, character))
            utf8_add(clean, character);
        else if (untypable++ == 0 && !machine_can_type(m, character, err))
            error_set(err, err->code, "%s, at line %zu, column %zu", err->message, line, column);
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
    uint8_t record[2 + CHORD_MAX_KEYS] = {TEXT_CHORD, count};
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
    return text_left(&m->keyboard).size;
}
