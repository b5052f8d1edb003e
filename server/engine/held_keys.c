#include "server/engine/held_keys.h"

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

static void act(life *l, uint64_t client, action *a, int32_t value) {
    a->player = client;
    a->value = value;
    life_branch(l);
    life_act(l, a, &(error_info){0});
}

void hands_key(list *hands, life *l, uint64_t client, unsigned key, bool down) {
    bool before = anyone_holds(hands, key);
    hand_of(hands, client)->keys[key] = down;
    if (anyone_holds(hands, key) != before)
        act(l, client, ACTION(KEY, .key = key), down);
}

void hands_character(list *hands, life *l, uint64_t client, uint32_t character, bool down) {
    hand *h = hand_of(hands, client);
    if (down || (character && h->character == character)) {
        h->character = down ? character : 0;
        act(l, client, ACTION(CHARACTER, .character = character), down);
    }
}

void hands_control(list *hands, life *l, uint64_t client, control_id control, int32_t value) {
    hand *h = hand_of(hands, client);
    if (value || h->controls[control])
        act(l, client, ACTION(CONTROL, .control = control), value);
    h->controls[control] = value != 0;
}

void hands_release(list *hands, life *l, uint64_t client) {
    hand *h = find_hand(hands, client);
    if (!h)
        return;
    hands_character(hands, l, client, h->character, false);
    for (unsigned key = 0; key < MACHINE_MAX_KEYS; key++)
        if (h->keys[key])
            hands_key(hands, l, client, key, false);
    for (control_id control = 0; control < CONTROL_COUNT; control++)
        hands_control(hands, l, client, control, 0);
    list_remove(&h->node);
    free(h);
}

void hands_free(list *hands) {
    LIST_DRAIN (hand, h, hands, node)
        free(h);
}
