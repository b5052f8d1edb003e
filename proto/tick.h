// A tick has two forms in a ServerMessage: whole, and as `undo`.
#pragma once

#include <stdbool.h>

#include "mashzal.pb-c.h"

/// Puts a tick into its short form, if it has one.
void tick_shorten(Mashzal__ServerMessage *envelope);

/// Gives the tick that a message holds in either form, and borrows its bytes. False if it has none.
bool tick_of_message(const Mashzal__ServerMessage *envelope, Mashzal__Tick *tick);
