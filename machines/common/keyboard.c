#include "base/utf8.h"
#include "machines/machine.h"

enum {
    MOST_MODE_SWITCHES = 4,
    ECHO_FRAMES = 3,
    /// A masked key that outlasts the newer one by this long is being held on purpose.
    UNMASK_FRAMES = 12,
    /// From the guest's first poll on, which is too short for a key to repeat; and at the most.
    STOP_FRAMES = 15,
    LONGEST_STOP_FRAMES = 100,
};

/// How many frames the next key waits for a guest that is busy.
enum patience {
    PATIENCE_GAME = 4,
    PATIENCE_LIVE = 15, ///< A person is at the keys and feels any more.
    PATIENCE_TEXT = 25, ///< A game polls now and then, and is never eager.
    PATIENCE_TAP = 50,
    PATIENCE_BOOT = 100,  ///< A system that starts up may poll for the break key as it prints.
    PATIENCE_START = 250, ///< A program or a command has started, and does not poll yet.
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

static bool is_named(const machine *m, unsigned key, const char *name) {
    return name && key < m->type->info.key_count && strcmp(m->type->info.keys[key].name, name) == 0;
}

static bool in_stroke(const keyboard *k, unsigned key) {
    return memchr(k->stroke.keys, key, k->stroke.count) != NULL;
}

static bool reads_as_down(const keyboard *k, unsigned key) {
    return (k->pressed[key] && !k->masked[key]) || in_stroke(k, key);
}

static bool any(const bool keys[MACHINE_MAX_KEYS]) {
    return memchr(keys, true, MACHINE_MAX_KEYS) != NULL;
}

static void note_held(keyboard *k) {
    k->held = k->character || any(k->pressed);
    k->program_scans &= k->held;
}

/// Whether the board sees more than modifiers.
static bool plain_key_down(const machine *m) {
    for (unsigned key = 0; key < m->type->info.key_count; key++)
        if (m->keyboard.down[key] && !is_modifier(m, key))
            return true;
    return false;
}

/// Shows the board whether a key now reads as down.
static void update_key(machine *m, unsigned key) {
    keyboard *k = &m->keyboard;
    bool down = reads_as_down(k, key);
    if (k->down[key] == down)
        return;
    k->down[key] = down;
    k->changed_late |= m->now - m->frame_start > m->frame_cycles / 8;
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
    k->stopping = false;
    while (keys.count)
        update_key(m, keys.keys[--keys.count]);
}

/// Whether the guest has had its chance to see the last key that went down.
static bool seen(const machine *m) {
    const keyboard *k = &m->keyboard;
    const keyboard_pace *pace = &m->type->pace;
    if (k->stopping)
        return k->polled_frames >= STOP_FRAMES || k->frames >= LONGEST_STOP_FRAMES;
    return !k->unseen || k->frames >= GREATER(pace->longest_hold_frames, pace->hold_frames) ||
           (k->polled_frames >= pace->hold_frames && k->polls >= pace->hold_polls);
}

static void wait_for_guest(keyboard *k, unsigned frames, unsigned polled_frames) {
    k->wait_frames = frames;
    k->wait_polled_frames = polled_frames;
}

/// Whether a key would be lost on a guest that is starting up. A reset key does not need the guest,
/// so nothing may hold it up.
static bool guest_is_starting(const machine *m) {
    const keyboard *k = &m->keyboard;
    if (!k->wait_frames && !m->waiting_program)
        return false;
    for (unsigned i = 0; i < k->event_count; i++)
        if (is_named(m, k->events[i] ^ EVENT_DOWN, m->type->reset_key))
            return false;
    return true;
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

// Keys that overlap.

static void set_masked(machine *m, unsigned key, bool masked) {
    m->keyboard.masked[key] = masked && m->keyboard.pressed[key];
    update_key(m, key);
}

/// Masks what is down, but for modifiers that are held by position. False while the guest has still
/// to see it.
static bool mask_older_keys(machine *m) {
    keyboard *k = &m->keyboard;
    if (m->type->pace.latched || k->program_scans || !plain_key_down(m))
        return true;
    // A guest that has not looked may yet turn out to scan the keys itself.
    if (!seen(m) || !k->polls)
        return seen(m);
    uint32_t character = k->character;
    end_stroke(m);
    k->character = character;
    for (unsigned key = 0; key < m->type->info.key_count; key++)
        if (!is_modifier(m, key))
            set_masked(m, key, true);
    return true;
}

/// A character's own keys say whether it needs Shift.
static void mask_shift(machine *m, bool masked) {
    keyboard *k = &m->keyboard;
    masked &= !k->program_scans;
    for (unsigned key = 0; key < m->type->info.key_count; key++) {
        if (!k->pressed[key] || k->masked[key] == masked || !is_named(m, key, "Shift"))
            continue;
        if (masked && !plain_key_down(m))
            note_change(k, false);
        set_masked(m, key, masked);
    }
}

static bool character_is_masked(const keyboard *k) {
    return k->character && !k->stroke.count;
}

static void unmask_all(machine *m) {
    keyboard *k = &m->keyboard;
    chord keys = {0};
    if (character_is_masked(k) && m->type->keys_for(m, k->character, &keys) && !keys.switches_mode)
        begin_stroke(m, keys, k->character);
    for (unsigned key = 0; key < m->type->info.key_count; key++) {
        if (!k->masked[key])
            continue;
        if (!is_modifier(m, key))
            note_change(k, true);
        set_masked(m, key, false);
    }
}

/// A game that asks the firmware for keys gets the older one back as soon as the newer is up.
static bool time_to_unmask(const machine *m) {
    const keyboard *k = &m->keyboard;
    if (!any(k->masked) && !character_is_masked(k))
        return false;
    return k->program_scans || (!keyboard_busy(k) && !plain_key_down(m) &&
                                k->frames >= (k->was_eager ? UNMASK_FRAMES : 1));
}

// A person's keys.

static bool may_press(machine *m, bool character) {
    if (!mask_older_keys(m))
        return false;
    mask_shift(m, character);
    return !guest_is_starting(m) && ready_for_person(m);
}

/// A firmware takes a key whose modifiers change for a new one.
static bool may_change_modifier(machine *m) {
    return seen(m) && mask_older_keys(m);
}

/// Return makes a guest that reads a line go away and carry it out.
static void note_press(machine *m, unsigned key) {
    if (m->keyboard.was_eager && is_named(m, key, "Return"))
        wait_for_guest(&m->keyboard, PATIENCE_START, PATIENCE_LIVE);
}

static bool apply_key_event(machine *m, unsigned key, bool down, bool hurry) {
    keyboard *k = &m->keyboard;
    if (key >= m->type->info.key_count || k->pressed[key] == down)
        return true;
    if (k->masked[key]) {
        k->pressed[key] = k->masked[key] = false;
        return true;
    }
    bool modifier = is_modifier(m, key);
    if (!hurry && !(modifier ? may_change_modifier(m) : down ? may_press(m, false) : seen(m)))
        return false;
    k->pressed[key] = down;
    if (!modifier)
        note_change(k, down);
    if (!modifier && down)
        note_press(m, key);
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
    k->character = 0;
    if (!down)
        return true;
    if (!hurry && !may_press(m, true))
        return false;
    bool done = strike(m, character, true);
    if (k->character)
        note_press(m, k->stroke.keys[k->stroke.count - 1]);
    return done || hurry;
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
    note_held(k);
    return true;
}

// Text and taps.

static void consume_text(machine *m, size_t left) {
    m->keyboard.text_done = m->keyboard.text.size - left;
    if (!left)
        machine_cancel_typing(m);
}

static void tap_queued_chord(machine *m) {
    reader in = {.rest = keyboard_text_left(&m->keyboard)};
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
    bytes rest = keyboard_text_left(k);
    if (!rest.size || !m->booted || k->event_count || any(k->down))
        return;
    if (rest.data[0] == KEYBOARD_TEXT_CHORD) {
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

// Time.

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

void keyboard_hold_stop_keys(machine *m, chord keys) {
    end_stroke(m);
    begin_stroke(m, keys, 0);
    m->keyboard.stopping = true;
    note_held(&m->keyboard);
}

void keyboard_flush(machine *m) {
    while (m->keyboard.event_count)
        apply_event(m, true);
}

void keyboard_restart(machine *m) {
    keyboard *k = &m->keyboard;
    unmask_all(m);
    k->frame_polls = 0;
    k->eager = false;
    wait_for_guest(k, m->type->boot_frames, PATIENCE_BOOT);
}

void keyboard_start_program(machine *m) {
    keyboard *k = &m->keyboard;
    k->frame_polls = k->polls = 0;
    k->eager = k->polled = false;
    wait_for_guest(k, PATIENCE_START, PATIENCE_TEXT);
}

static void count_wait(machine *m) {
    keyboard *k = &m->keyboard;
    const keyboard_pace *pace = &m->type->pace;
    if (!k->wait_frames)
        return;
    k->wait_frames--;
    k->wait_polled_frames -= k->polled && k->wait_polled_frames;
    // A scan that follows Return until it is up may look eager, with the line still to be run.
    bool reading = k->eager && (pace->latched || (!k->unseen && k->frames >= pace->gap_frames));
    if (reading || k->program_scans || !k->wait_frames || !k->wait_polled_frames)
        wait_for_guest(k, 0, 0);
}

void keyboard_end_frame(machine *m) {
    keyboard *k = &m->keyboard;
    k->eager = k->frame_polls >= GREATER(m->type->pace.eager_polls, 1);
    k->polls = LESSER((uint64_t)k->polls + k->frame_polls, UINT16_MAX);
    k->polled = k->frame_polls > 0;
    k->polled_frames += k->polls && !k->changed_late && k->polled_frames < UINT8_MAX;
    k->frame_polls = 0;
    k->frames += !k->changed_late && k->frames < PATIENCE_BETWEEN_LINES;
    k->changed_late = false;
    k->echo_frames -= k->echo_frames > 0;
    m->booted |= k->eager;
    count_wait(m);
    if (keyboard_busy(k) && !m->waiting_program)
        advance(m);
    if (time_to_unmask(m))
        unmask_all(m);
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
    state_array(s, 20, k->masked, key_count, sizeof *k->masked, 1);
    state_bool(s, 21, &k->program_scans);
    state_any(s, 22, &k->wait_frames);
    state_uint(s, 23, &k->wait_polled_frames, PATIENCE_BOOT);
    state_bool(s, 24, &k->changed_late);
    state_bool(s, 25, &k->stopping);
    state_require(s, !k->stopping || k->stroke.count, "the stop keys");
    if (!state_loading(s))
        return;
    note_held(k);
    for (unsigned key = 0; key < key_count; key++)
        k->down[key] = reads_as_down(k, key);
}

void machine_key(machine *m, unsigned key, bool down) {
    queue_event(m, key | (down ? EVENT_DOWN : 0));
}

bool machine_character(machine *m, uint32_t character, bool down) {
    bool typable = machine_has_character(m, character);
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
