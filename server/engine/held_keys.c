#include "server/engine/held_keys.h"

#include <stdlib.h>

typedef struct key_holder {
    list_node node;
    uint64_t client;
    bool keys[MACHINE_MAX_KEYS];
    uint32_t character;
    bool controls[CONTROL_COUNT];
} key_holder;

static key_holder *find_holder(const list *held_keys, uint64_t client) {
    LIST_EACH (key_holder, h, held_keys, node)
        if (h->client == client)
            return h;
    return NULL;
}

static key_holder *holder_of(list *held_keys, uint64_t client) {
    key_holder *h = find_holder(held_keys, client);
    if (!h) {
        h = must_allocate(1, sizeof *h);
        h->client = client;
        list_append(held_keys, &h->node);
    }
    return h;
}

static bool anyone_holds(const list *held_keys, unsigned key) {
    LIST_EACH (key_holder, h, held_keys, node)
        if (h->keys[key])
            return true;
    return false;
}

static void act(session_state *st, uint64_t client, action *a, int32_t value) {
    a->player = client;
    a->value = value;
    session_state_branch(st);
    session_state_act(st, a, &(error_info){0});
}

void held_keys_set_key(list *held_keys, session_state *st, uint64_t client, unsigned key,
                       bool down) {
    bool before = anyone_holds(held_keys, key);
    holder_of(held_keys, client)->keys[key] = down;
    if (anyone_holds(held_keys, key) != before)
        act(st, client, ACTION(KEY, .key = key), down);
}

void held_keys_set_character(list *held_keys, session_state *st, uint64_t client,
                             uint32_t character, bool down) {
    key_holder *h = holder_of(held_keys, client);
    if (down || (character && h->character == character)) {
        h->character = down ? character : 0;
        act(st, client, ACTION(CHARACTER, .character = character), down);
    }
}

void held_keys_set_control(list *held_keys, session_state *st, uint64_t client, control_id control,
                           int32_t value) {
    key_holder *h = holder_of(held_keys, client);
    if (value || h->controls[control])
        act(st, client, ACTION(CONTROL, .control = control), value);
    h->controls[control] = value != 0;
}

void held_keys_release(list *held_keys, session_state *st, uint64_t client) {
    key_holder *h = find_holder(held_keys, client);
    if (!h)
        return;
    held_keys_set_character(held_keys, st, client, h->character, false);
    for (unsigned key = 0; key < MACHINE_MAX_KEYS; key++)
        if (h->keys[key])
            held_keys_set_key(held_keys, st, client, key, false);
    for (control_id control = 0; control < CONTROL_COUNT; control++)
        held_keys_set_control(held_keys, st, client, control, 0);
    list_remove(&h->node);
    free(h);
}

void held_keys_free(list *held_keys) {
    LIST_DRAIN (key_holder, h, held_keys, node)
        free(h);
}
