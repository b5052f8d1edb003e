// Snapshots that the server puts in a session's library by itself, before someone other than its
// owner destroys a state. No quota refuses them; a session keeps the newest few of each name.
#pragma once

#include "server/rpc/service.h"

/// For a worker. The snapshot reaches the store before the save that follows the present job.
/// `name` must last for ever.
void backup_take(service *s, const char *session_id, machine *m, const char *name);

/// Deletes all but the newest few of a session's automatic snapshots of that name.
void backup_delete_oldest(service *s, const char *session_id, const char *name);

/// Whether a future that the client drops in this session may be someone else's work.
bool backup_is_due(const client *c, const session *s);
