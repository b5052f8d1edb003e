// Clients whose connections fall silent, and those who come back on a new one.
#pragma once

#include "server/session/client.h"

/// Something has come from the client, so it keeps the keyboard.
void client_heard(client *c);

/// The client has missed its heartbeats. Its keys are released, and it keeps all else.
void client_unheard(client *c);

/// Makes the client known by a connection key. If another client has that key, it either stays the
/// key's owner or, with `replace`, hands over the keyboard and its trial and is disconnected.
void client_take_key(client *c, const char *key, bool replace);

void client_drop_key(client *c);
