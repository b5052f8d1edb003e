// Rooms, as the daemon and the layers below see them. Loop thread only.
#pragma once

#include "server/rpc/service.h"

/// A zeroed classroom has no rooms.
typedef struct classroom {
    list rooms; ///< Oldest first.
} classroom;

/// Adds its hooks to the service, before any session is loaded.
void classroom_attach(classroom *cr, service *s);
void classroom_add_methods(rpc_table *table);

classroom *classroom_of(const registry *reg);

/// The index of the classroom's pointer in the attachments of sessions and clients.
size_t classroom_slot(const registry *reg);
