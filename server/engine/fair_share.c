#include "server/engine/fair_share.h"

enum {
    EPOCH_BITS = 30, ///< Time that was used counts half as much after each epoch, about a second.
};

static uint64_t recent_time(const budget *b, uint64_t now) {
    if (!b)
        return 0;
    uint64_t age = GREATER(now >> EPOCH_BITS, b->workers.epoch) - b->workers.epoch;
    return age < 64 ? b->workers.recent_nanoseconds >> age : 0;
}

void fair_share_charge(budget *b, uint64_t nanoseconds, uint64_t now) {
    for (; b && b->level <= LEVEL_GROUP; b = b->parent) {
        b->workers.recent_nanoseconds = recent_time(b, now) + nanoseconds;
        b->workers.epoch = now >> EPOCH_BITS;
    }
}

/// A person who is in no group counts as one.
static const budget *group_of(const budget *b) {
    return b && b->parent->level == LEVEL_GROUP ? b->parent : b;
}

bool fair_share_precedes(const budget *a, const budget *b, uint64_t now) {
    if (group_of(a) == group_of(b))
        return recent_time(a, now) < recent_time(b, now);
    return recent_time(group_of(a), now) < recent_time(group_of(b), now);
}

bool fair_share_allows_thread(const budget *b, unsigned threads) {
    return !b || b->holder.standing == STANDING_STAFF ||
           (!b->workers.background_threads &&
            group_of(b)->workers.background_threads < (threads + 1) / 2);
}

void fair_share_count_thread(budget *b, int change) {
    for (; b && b->level <= LEVEL_GROUP; b = b->parent)
        b->workers.background_threads += change;
}
