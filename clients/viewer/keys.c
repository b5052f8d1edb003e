#include "viewer/keys.h"

#include "base/utf8.h"

#define KEY(name, code) [SDL_SCANCODE_##name] = code

/// Machines name host keys as browsers do. Letters, digits and function keys follow a pattern.
static const char *const codes[SDL_NUM_SCANCODES] = {
    KEY(RETURN, "Enter"),
    KEY(ESCAPE, "Escape"),
    KEY(BACKSPACE, "Backspace"),
    KEY(TAB, "Tab"),
    KEY(SPACE, "Space"),
    KEY(MINUS, "Minus"),
    KEY(EQUALS, "Equal"),
    KEY(LEFTBRACKET, "BracketLeft"),
    KEY(RIGHTBRACKET, "BracketRight"),
    KEY(BACKSLASH, "Backslash"),
    KEY(SEMICOLON, "Semicolon"),
    KEY(APOSTROPHE, "Quote"),
    KEY(GRAVE, "Backquote"),
    KEY(COMMA, "Comma"),
    KEY(PERIOD, "Period"),
    KEY(SLASH, "Slash"),
    KEY(CAPSLOCK, "CapsLock"),
    KEY(SCROLLLOCK, "ScrollLock"),
    KEY(PAUSE, "Pause"),
    KEY(INSERT, "Insert"),
    KEY(HOME, "Home"),
    KEY(PAGEUP, "PageUp"),
    KEY(DELETE, "Delete"),
    KEY(END, "End"),
    KEY(PAGEDOWN, "PageDown"),
    KEY(RIGHT, "ArrowRight"),
    KEY(LEFT, "ArrowLeft"),
    KEY(DOWN, "ArrowDown"),
    KEY(UP, "ArrowUp"),
    KEY(KP_DIVIDE, "NumpadDivide"),
    KEY(KP_MULTIPLY, "NumpadMultiply"),
    KEY(KP_MINUS, "NumpadSubtract"),
    KEY(KP_PLUS, "NumpadAdd"),
    KEY(KP_ENTER, "NumpadEnter"),
    KEY(KP_PERIOD, "NumpadDecimal"),
    KEY(NONUSBACKSLASH, "IntlBackslash"),
    KEY(APPLICATION, "ContextMenu"),
    KEY(LCTRL, "ControlLeft"),
    KEY(LSHIFT, "ShiftLeft"),
    KEY(LALT, "AltLeft"),
    KEY(LGUI, "MetaLeft"),
    KEY(RCTRL, "ControlRight"),
    KEY(RSHIFT, "ShiftRight"),
    KEY(RALT, "AltRight"),
    KEY(RGUI, "MetaRight"),
};

static bool within(SDL_Scancode key, SDL_Scancode first, SDL_Scancode last) {
    return key >= first && key <= last;
}

static void name_host_key(SDL_Scancode key, char *code, size_t capacity) {
    if (within(key, SDL_SCANCODE_A, SDL_SCANCODE_Z))
        snprintf(code, capacity, "Key%c", 'A' + key - SDL_SCANCODE_A);
    else if (within(key, SDL_SCANCODE_1, SDL_SCANCODE_0))
        snprintf(code, capacity, "Digit%d", (key - SDL_SCANCODE_1 + 1) % 10);
    else if (within(key, SDL_SCANCODE_KP_1, SDL_SCANCODE_KP_0))
        snprintf(code, capacity, "Numpad%d", (key - SDL_SCANCODE_KP_1 + 1) % 10);
    else if (within(key, SDL_SCANCODE_F1, SDL_SCANCODE_F12))
        snprintf(code, capacity, "F%d", key - SDL_SCANCODE_F1 + 1);
    else
        snprintf(code, capacity, "%s", codes[key] ? codes[key] : "");
}

static char *machine_key_at(const Mashzal__Machine *m, SDL_Scancode key) {
    char code[24];
    name_host_key(key, code, sizeof code);
    for (size_t i = 0; i < m->n_keys; i++)
        for (size_t k = 0; k < m->keys[i]->n_host_codes; k++)
            if (strcmp(m->keys[i]->host_codes[k], code) == 0)
                return m->keys[i]->name;
    return NULL;
}

static void send_event(session_link *l, Mashzal__InputEvent *event) {
    session_link_post(l,
                      MASHZAL_REQUEST(l->session, Input, input, .n_events = 1, .events = &event));
}

static void send_character(session_link *l, uint32_t character, bool down) {
    send_event(l, MASHZAL_MESSAGE(InputEvent, input_event,
                                  .what_case = MASHZAL__INPUT_EVENT__WHAT_CHARACTER,
                                  .character = character, .down = down));
}

static void send_position(keys *k, session_link *l, SDL_Scancode key, bool down) {
    char *name = machine_key_at(l->machine, key);
    if (name && k->pressed[key] != down)
        send_event(l, MASHZAL_MESSAGE(InputEvent, input_event,
                                      .what_case = MASHZAL__INPUT_EVENT__WHAT_KEY, .key = name,
                                      .down = down));
    k->pressed[key] = down;
}

static bool prints(SDL_Scancode key) {
    return within(key, SDL_SCANCODE_A, SDL_SCANCODE_0) || key == SDL_SCANCODE_NONUSBACKSLASH ||
           within(key, SDL_SCANCODE_MINUS, SDL_SCANCODE_SLASH) ||
           within(key, SDL_SCANCODE_KP_DIVIDE, SDL_SCANCODE_KP_PERIOD);
}

void keys_change(keys *k, session_link *l, const SDL_KeyboardEvent *event) {
    SDL_Scancode key = event->keysym.scancode;
    // In the place of the keypad's Enter a machine may have a line feed.
    if (key == SDL_SCANCODE_KP_ENTER && !k->by_position)
        key = SDL_SCANCODE_RETURN;
    if (event->state == SDL_RELEASED) {
        if (k->characters[key])
            send_character(l, k->characters[key], false);
        k->characters[key] = 0;
        send_position(k, l, key, false);
        return;
    }
    k->last_pressed = key;
    if (k->by_position) {
        send_position(k, l, key, true);
        return;
    }
    // The host's Shift and AltGr only choose characters, so Shift goes along with other keys alone.
    if (key == SDL_SCANCODE_LSHIFT || key == SDL_SCANCODE_RSHIFT || key == SDL_SCANCODE_RALT)
        return;
    bool as_character = prints(key) && !(event->keysym.mod & KMOD_CTRL);
    send_position(k, l, SDL_SCANCODE_LSHIFT, !as_character && event->keysym.mod & KMOD_LSHIFT);
    send_position(k, l, SDL_SCANCODE_RSHIFT, !as_character && event->keysym.mod & KMOD_RSHIFT);
    if (!as_character)
        send_position(k, l, key, true);
}

void keys_type(keys *k, session_link *l, const char *text) {
    SDL_Scancode key = k->last_pressed;
    // The machine repeats a held key by itself.
    if (k->by_position || k->pressed[key] || k->characters[key])
        return;
    for (bytes rest = bytes_of_text(text); rest.size;) {
        uint32_t character = utf8_next(&rest);
        send_character(l, character, true);
        // Text from an input method has no key release to wait for.
        if (rest.size || !SDL_GetKeyboardState(NULL)[key])
            send_character(l, character, false);
        else
            k->characters[key] = character;
    }
}

void keys_release_all(keys *k, session_link *l) {
    *k = (keys){.by_position = k->by_position};
    send_event(l, MASHZAL_MESSAGE(InputEvent, input_event,
                                  .what_case = MASHZAL__INPUT_EVENT__WHAT_RELEASE_ALL,
                                  .release_all = true));
}
