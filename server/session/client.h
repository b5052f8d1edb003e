// Someone at the other end of a connection.
#pragma once

#include "server/net/connection.h"
#include "server/session/session.h"

struct client {
    uint64_t id;
    registry *registry;
    connection *connection; ///< NULL once it has closed.
    budget *budget; ///< Whose its requests are charged to. The share of its calls retains it.
    char *name;     ///< Or NULL.
    list grants, participants;
    list_node in_clients, in_subscribers, in_unauthenticated;
    uint64_t unauthenticated_since, last_heard; ///< On the loop's clock.
    char connection_key[SECRET_LENGTH + 1];     ///< Empty until Hello.
    digest key_hash;
    bool came_back; ///< It has presented the key of an earlier connection.
    attachments attachments;
};

void client_init(client *c, registry *reg, connection *link, uint64_t id);

/// It holds no token, and has a short time to present one.
void client_set_unauthenticated(client *c);

const char *client_name(const client *c);
void client_rename(client *c, const char *name);

/// Leaves all sessions, and gives up all tokens.
void client_leave(client *c);
