// How the time that real-time sessions leave is shared: evenly among rooms and other groups, and
// within each among its persons, however many tasks they have. Under the scheduler's lock only.
// All take NULL, for a task that is charged to no one.
#pragma once

#include "server/util/budget.h"

void fair_share_charge(budget *b, uint64_t nanoseconds, uint64_t now);

/// Whether `a` has lately had less time than `b`.
bool fair_share_precedes(const budget *a, const budget *b, uint64_t now);

/// Whether a person may have one more of so many background threads. Staff may have all, a group
/// half of them, and any other person one.
bool fair_share_allows_thread(const budget *b, unsigned threads);
void fair_share_count_thread(budget *b, int change);
