#include "server/util/transit.h"

static size_t charge_for(size_t held) {
    return GREATER(held, TRANSIT_FREE_BYTES) - TRANSIT_FREE_BYTES;
}

void transit_set_budget(transit_share *share, budget *b) {
    pthread_mutex_lock(&share->lock);
    budget_give(share->budget, BUDGET_TRANSIT, charge_for(share->held));
    budget_release(share->budget);
    share->budget = budget_retain(b);
    budget_force(b, BUDGET_TRANSIT, charge_for(share->held));
    pthread_mutex_unlock(&share->lock);
}

bool transit_take(transit_share *share, size_t size, error_info *err) {
    pthread_mutex_lock(&share->lock);
    size_t charge = charge_for(share->held + size) - charge_for(share->held);
    bool taken = !charge || budget_take(share->budget, BUDGET_TRANSIT, charge, err);
    share->held += taken ? size : 0;
    pthread_mutex_unlock(&share->lock);
    return taken;
}

void transit_give(transit_share *share, size_t size) {
    pthread_mutex_lock(&share->lock);
    size_t charge = charge_for(share->held) - charge_for(share->held - size);
    share->held -= size;
    if (charge)
        budget_give(share->budget, BUDGET_TRANSIT, charge);
    if (share->held <= TRANSIT_FREE_BYTES)
        share->crowded_milliseconds = 0;
    pthread_mutex_unlock(&share->lock);
}

bool transit_hold(transit_share *share, size_t size) {
    size_t held = share->held;
    if (size < held)
        transit_give(share, held - size);
    return size <= held || transit_take(share, size - held, &(error_info){0});
}

unsigned transit_note_crowding(transit_share *share, unsigned milliseconds) {
    pthread_mutex_lock(&share->lock);
    if (share->held > TRANSIT_FREE_BYTES)
        share->crowded_milliseconds += milliseconds;
    unsigned total = share->crowded_milliseconds;
    pthread_mutex_unlock(&share->lock);
    return total;
}
