#include "server/rpc/key_warnings.h"

#include "base/utf8.h"
#include "server/util/phrase_fields.h"

static void add(key_warnings *w, const char *phrase) {
    for (size_t i = 0; i < w->count; i++)
        if (strcmp(w->phrases[i], phrase) == 0)
            return;
    if (w->count < MOST_KEY_WARNINGS)
        phrase_copy(w->phrases[w->count++], KEY_WARNING_BYTES, phrase);
}

void key_warnings_check_key(key_warnings *w, const machine *m, const char *name) {
    int key = machine_find_key(m->type, name, &(error_info){0});
    if (key < 0 || !machine_key_is_dead(m, key))
        return;
    char phrase[KEY_WARNING_BYTES];
    phrase_format(phrase, sizeof phrase, "the key %s does nothing under the present switches",
                  m->type->info.keys[key].name);
    add(w, phrase);
}

static void check_character(key_warnings *w, const machine *m, uint32_t character) {
    uint32_t shown = machine_arrives_as(m, character);
    if (shown == character)
        return;
    buffer typed = {0}, arrived = {0};
    utf8_add(&typed, character);
    utf8_add(&arrived, shown);
    char phrase[KEY_WARNING_BYTES];
    phrase_format(phrase, sizeof phrase, "\"%s\" arrives as \"%s\" on this machine",
                  buffer_text(&typed), buffer_text(&arrived));
    add(w, phrase);
    buffer_free(&arrived);
    buffer_free(&typed);
}

void key_warnings_check_event(key_warnings *w, const machine *m, const Mashzal__InputEvent *event) {
    if (event->down && event->what_case == MASHZAL__INPUT_EVENT__WHAT_KEY)
        key_warnings_check_key(w, m, event->key);
    if (event->down && event->what_case == MASHZAL__INPUT_EVENT__WHAT_CHARACTER)
        check_character(w, m, event->character);
}

void key_warnings_check_text(key_warnings *w, const machine *m, bytes text) {
    enum {
        END_OF_CYRILLIC = 0x500 ///< No machine has a character from here on.
    };
    // Asking a machine may mean running its firmware, so each character is asked about once.
    bool checked[END_OF_CYRILLIC] = {0};
    while (text.size) {
        uint32_t character = utf8_next(&text);
        if (character < END_OF_CYRILLIC && !checked[character]) {
            checked[character] = true;
            check_character(w, m, character);
        }
    }
}

bool key_warnings_reply(const key_warnings *w, call *c, size_t skipped) {
    arena memory = {0};
    char *english[MOST_KEY_WARNINGS];
    Mashzal__Phrase *coded[MOST_KEY_WARNINGS];
    for (size_t i = 0; i < w->count; i++)
        phrase_fields_set(&memory, w->phrases[i], &english[i], &coded[i]);
    Mashzal__Typed typed = MASHZAL__TYPED__INIT;
    typed.skipped = skipped;
    typed.warnings = english;
    typed.warnings_phrase = coded;
    typed.n_warnings = typed.n_warnings_phrase = w->count;
    bool ok = CALL_REPLY(c, TYPED, typed, &typed);
    arena_free(&memory);
    return ok;
}
