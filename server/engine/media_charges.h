// Who pays for the media that a session holds: whoever brought each one in, for as long as the
// machine or its past has it, and briefly after. One thread at a time.
#pragma once

#include "server/engine/session_state.h"
#include "server/util/budget.h"

/// A zeroed one has no charges.
typedef struct media_charges {
    list charges;
    size_t state_bytes; ///< Charged to the session's own budget, for what is written to its disks.
} media_charges;

/// The most that a person may bring into the session now. What only its past holds of that
/// person's media is not in the way, since the past can be forgotten.
size_t media_charges_room(const media_charges *all, const session_state *st, const budget *payer);

/// What replacing the session's machine by `m` would bring in.
size_t media_charges_cost(const session_state *st, const machine *m);

/// Charges for what the latest change has brought in, and forgets the past if that is too much.
void media_charges_add(media_charges *all, session_state *st, budget *payer, const limits *bounds);

/// Refunds what has been let go of.
void media_charges_settle(media_charges *all, const session_state *st);

/// Brings the charge for the machine's state up to date. True if the state is so large that saving
/// it takes longer than a frame.
bool media_charges_weigh_state(media_charges *all, const session_state *st, budget *owner);

void media_charges_free(media_charges *all, budget *owner);
