#include "server/util/transit.h"

/// What it costs the whole to add `size` to a share that holds `held`.
static size_t cost_of(size_t held, size_t size) {
    return GREATER(held + size, TRANSIT_FREE_BYTES) - GREATER(held, TRANSIT_FREE_BYTES);
}

bool transit_take(transit_share *share, size_t size, error_info *err) {
    size_t cost = cost_of(atomic_fetch_add(&share->held, size), size);
    if (!cost || atomic_fetch_add(&share->whole->used, cost) + cost <= share->whole->most)
        return true;
    transit_give(share, size);
    return transit_refuse(share->whole, err);
}

void transit_give(transit_share *share, size_t size) {
    size_t left = atomic_fetch_sub(&share->held, size) - size, cost = cost_of(left, size);
    if (!cost)
        return;
    share->whole->used -= cost;
    if (left <= TRANSIT_FREE_BYTES)
        share->crowded_milliseconds = 0;
}

bool transit_hold(transit_share *share, size_t size) {
    size_t held = share->held;
    if (size < held)
        transit_give(share, held - size);
    return size <= held || transit_take(share, size - held, &(error_info){0});
}

bool transit_refuse(const transit *whole, error_info *err) {
    return error_raise(err, ERROR_AT_CAPACITY,
                       "the server is at its limit of %zu bytes in transit; try again soon",
                       whole->most);
}

bool transit_is_crowded(const transit *whole) {
    return whole->used > whole->most / 2;
}

unsigned transit_note_crowding(transit_share *share, unsigned milliseconds) {
    if (share->held > TRANSIT_FREE_BYTES)
        share->crowded_milliseconds += milliseconds;
    return share->crowded_milliseconds;
}
