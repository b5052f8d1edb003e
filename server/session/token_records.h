// Tokens in the store.
#pragma once

#include "server/session/registry.h"

/// These add to a batch what makes a change last.
void token_put(const token *t, batch *b);
void token_put_deletion(const token *t, batch *b);

/// Brings back the token in a packed TokenRecord, unless it is known or its session is not.
void token_unpack(registry *reg, bytes packed);

/// Revokes those of a list of tokens whose time is up.
void registry_expire_tokens(registry *reg, list *tokens);

/// At start: makes an admin token. The newest 16 of these stay valid. If it cannot be stored, it
/// still works until the daemon stops.
bool registry_add_admin(registry *reg, char secret[SECRET_LENGTH + 1], error_info *err);
