#include "server/session/hands.h"

#include <stdlib.h>

typedef struct hand {
    list_node node;
    uint64_t client;
    bool keys[MACHINE_MAX_KEYS];
    uint32_t character;
    bool controls[CONTROL_COUNT];
} hand;

static hand *find_hand(const list *hands, uint64_t client) {
    LIST_EACH (hand, h, hands, node)
        if (h->client == client)
            return h;
    return NULL;
}

static hand *hand_of(list *hands, uint64_t client) {
    hand *h = find_hand(hands, client);
    if (!h) {
        h = must_allocate(1, sizeof *h);
        h->client = client;
        list_append(hands, &h->node);
    }
    return h;
}

static bool anyone_holds(const list *hands, unsigned key) {
    LIST_EACH (hand, h, hands, node)
        if (h->keys[key])
            return true;
    return false;
}

void hands_key(list *hands, machine *m, uint64_t client, unsigned key, bool down) {
    bool before = anyone_holds(hands, key);
    hand_of(hands, client)->keys[key] = down;
    if (anyone_holds(hands, key) != before)
        machine_key(m, key, down);
}

void hands_character(list *hands, machine *m, uint64_t client, uint32_t character, bool down) {
    hand *h = hand_of(hands, client);
    if (down || h->character == character) {
        h->character = down ? character : 0;
        machine_character(m, character, down);
    }
}

void hands_control(list *hands, machine *m, uint64_t client, control_id control, int32_t value) {
    hand_of(hands, client)->controls[control] = value != 0;
    machine_control(m, control, value);
}

void hands_release(list *hands, machine *m, uint64_t client) {
    hand *h = find_hand(hands, client);
    if (!h)
        return;
    list_remove(&h->node);
    if (h->character)
        machine_character(m, h->character, false);
    for (unsigned key = 0; key < MACHINE_MAX_KEYS; key++)
        if (h->keys[key] && !anyone_holds(hands, key))
            machine_key(m, key, false);
    for (control_id control = 0; control < CONTROL_COUNT; control++)
        if (h->controls[control])
            machine_control(m, control, 0);
    free(h);
}

void hands_free(list *hands) {
    LIST_DRAIN (hand, h, hands, node)
        free(h);
}
