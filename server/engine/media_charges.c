#include "server/engine/media_charges.h"

#include <stdlib.h>

#include "server/engine/scheduler.h"

enum {
    /// More than any machine's memory and floppies come to.
    ORDINARY_STATE_BYTES = 6 << 20,
    /// What has left the timeline may still wait in the store's queue. Past this time, whoever has
    /// it keeps it for a purpose of its own.
    LINGERING_NANOSECONDS = 2000000000,
};

typedef struct charge {
    list_node node;
    blob *image;
    budget *payer;
    uint64_t left_timeline; ///< When that was first seen, or 0.
} charge;

/// By address, since a copy with the same contents takes memory of its own.
static bool holds(const checkpoint *c, const blob *image) {
    return blob_set_find(&c->blobs, &image->id) == image;
}

static const checkpoint *latest_checkpoint(const session_state *st) {
    return timeline_checkpoint_before(&st->timeline, cursor_moment(&st->cursor));
}

static bool is_only_in_past(const session_state *st, const blob *image) {
    const checkpoint *latest = latest_checkpoint(st);
    const checkpoint *c = timeline_checkpoints(&st->timeline, &(size_t){0});
    while (c < latest && !holds(c, image))
        c++;
    return c < latest && !holds(latest, image);
}

size_t media_charges_room(const media_charges *all, const session_state *st, const budget *payer) {
    size_t in_past = 0;
    LIST_EACH (charge, each, &all->charges, node)
        if (each->payer == payer && is_only_in_past(st, each->image))
            in_past += each->image->size;
    return budget_left(payer, BUDGET_MEDIA, in_past);
}

static size_t excess_of(size_t state_bytes) {
    return GREATER(state_bytes, ORDINARY_STATE_BYTES) - ORDINARY_STATE_BYTES;
}

size_t media_charges_cost(const session_state *st, const machine *m) {
    buffer fields = {0};
    blob_set media = {0};
    machine_save(m, &fields, &media, &(error_info){0});
    const checkpoint *latest = latest_checkpoint(st);
    size_t cost = excess_of(fields.size), freed = excess_of(checkpoint_unpacked_bytes(latest));
    // The copy that a medium replaces is left to the past, and that can be forgotten.
    for (size_t i = 0; i < media.count; i++)
        cost += blob_set_find(&latest->blobs, &media.items[i]->id) ? 0 : media.items[i]->size;
    buffer_free(&fields);
    blob_set_free(&media);
    return cost - LESSER(cost, freed);
}

static bool is_charged(const media_charges *all, const blob *image) {
    LIST_EACH (charge, each, &all->charges, node)
        if (each->image == image)
            return true;
    return false;
}

void media_charges_add(media_charges *all, session_state *st, budget *payer, const limits *bounds) {
    const checkpoint *latest = latest_checkpoint(st);
    if (latest == timeline_checkpoints(&st->timeline, &(size_t){0}))
        return;
    for (size_t i = 0; i < latest->blobs.count; i++) {
        blob *image = latest->blobs.items[i];
        if (holds(latest - 1, image) || is_charged(all, image))
            continue;
        charge *made = must_allocate(1, sizeof *made);
        *made = (charge){.image = blob_retain(image), .payer = budget_retain(payer)};
        budget_force(payer, BUDGET_MEDIA, image->size);
        list_append(&all->charges, &made->node);
    }
    session_state_prune(st, bounds);
    media_charges_settle(all, st);
    if (budget_is_overdrawn(payer, BUDGET_MEDIA))
        timeline_prune(&st->timeline, &st->cursor, UINT64_MAX, bounds->rewind_bytes, 0);
}

static void refund(charge *c) {
    budget_give(c->payer, BUDGET_MEDIA, c->image->size);
    budget_release(c->payer);
    blob_release(c->image);
    list_remove(&c->node);
    free(c);
}

static bool is_in_timeline(const session_state *st, const blob *image) {
    size_t count;
    const checkpoint *checkpoints = timeline_checkpoints(&st->timeline, &count);
    while (count && !holds(&checkpoints[count - 1], image))
        count--;
    return count > 0;
}

void media_charges_settle(media_charges *all, const session_state *st) {
    LIST_EACH (charge, each, &all->charges, node) {
        if (is_in_timeline(st, each->image)) {
            each->left_timeline = 0;
            continue;
        }
        uint64_t now = scheduler_now();
        each->left_timeline = each->left_timeline ? each->left_timeline : now;
        if (each->image->references == 1 || now - each->left_timeline > LINGERING_NANOSECONDS)
            refund(each);
    }
}

static void charge_state(media_charges *all, size_t size, budget *owner) {
    budget_force(owner, BUDGET_MEDIA, size);
    budget_give(owner, BUDGET_MEDIA, all->state_bytes);
    all->state_bytes = size;
}

bool media_charges_weigh_state(media_charges *all, const session_state *st, budget *owner) {
    size_t count, largest = 0;
    const checkpoint *checkpoints = timeline_checkpoints(&st->timeline, &count);
    for (size_t i = 0; i < count; i++)
        largest = GREATER(largest, checkpoint_unpacked_bytes(&checkpoints[i]));
    charge_state(all, excess_of(checkpoint_unpacked_bytes(latest_checkpoint(st))), owner);
    return excess_of(largest) > 0;
}

void media_charges_free(media_charges *all, budget *owner) {
    LIST_EACH (charge, each, &all->charges, node)
        refund(each);
    charge_state(all, 0, owner);
}
