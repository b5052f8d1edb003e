// What a session's users must know after an upgrade, or after damage to the store.
#pragma once

#include "mashzal.pb-c.h"
#include "server/util/arena.h"

#define WARNING_KIND(NAME) MASHZAL__WARNING_KIND__WARNING_KIND_##NAME

/// A zeroed one warns of nothing.
typedef struct session_warning {
    Mashzal__WarningKind kind;
    uint64_t frame;
} session_warning;

/// NULL if it warns of nothing.
Mashzal__SessionWarning *warning_pack(arena *a, session_warning warning);
session_warning warning_unpack(const Mashzal__SessionWarning *packed);
