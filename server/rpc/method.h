// The one declaration of each RPC. It stands beside the RPC's stages, and the dispatcher, a
// cluster's routing, the tests and the fuzzer all read it.
#pragma once

#include "server/rpc/pipeline.h"

typedef enum rpc_scope {
    SCOPE_SERVER,  ///< The role may come from any of the client's tokens.
    SCOPE_SESSION, ///< It must be a role in the request's session.
    SCOPE_EITHER,  ///< As SCOPE_SESSION, but an admin need not name a session.
    SCOPE_ROOM,    ///< As SCOPE_SESSION, and the session must be in a room.
} rpc_scope;

/// What the caller needs besides a role.
typedef enum rpc_rule {
    RULE_NONE,
    RULE_CHANGES, ///< The keyboard lock must allow a change to the machine.
    RULE_KEYS,    ///< The keyboard lock must allow keys.
    RULE_MANAGES, ///< The caller must manage the session.
} rpc_rule;

/// Which node of a cluster runs the call.
typedef enum rpc_route {
    ROUTE_OWNER,    ///< The one that has the session, or the client's own if it names none.
    ROUTE_LOCAL,    ///< The client's own, whose registry has all that the call needs.
    ROUTE_BOTH,     ///< The client's own, and the session's owner is sent a copy.
    ROUTE_ANY_NODE, ///< The least loaded one, unless the call names a session.
    ROUTE_ROOM,     ///< The one that has the room with the request's code.
} rpc_route;

/// How new the node's copy of a cluster's records must be.
typedef enum rpc_reads {
    READS_CACHED,
    READS_LATEST, ///< It must have all that was stored before the call came, through any node.
} rpc_reads;

typedef enum rpc_cost {
    COST_LIGHT,
    COST_HEAVY, ///< It holds much memory, so a client may have only a few at a time.
} rpc_cost;

/// What the call does to the rest of the timeline when the session has been rewound.
typedef enum rpc_future {
    KEEPS_FUTURE,
    DROPS_FUTURE, ///< If the caller is not the owner, the future's end is kept: see backup.h.
} rpc_future;

typedef struct rpc_method {
    Mashzal__Request__CallCase which;
    role least;
    rpc_scope scope;
    rpc_rule rule;
    rpc_route route;
    rpc_reads reads;
    rpc_cost cost;
    rpc_future future;
    call_stages stages;
} rpc_method;

/// An rpc_method for the member NAME of Request.call. The members of its call_stages come last.
/// A property that is missing or out of place does not compile: the build makes a conversion
/// between two enums an error, and a designator cannot stand in parentheses.
// clang-format off
#define RPC(NAME, least, scope, rule, route, reads, cost, future, ...)                      \
    {MASHZAL__REQUEST__CALL_##NAME, (least), (scope), (rule), (route), (reads), (cost), (future), \
     {__VA_ARGS__}}

/// Ends an array of methods.
#define RPC_END {.which = MASHZAL__REQUEST__CALL__NOT_SET}
// clang-format on

enum {
    RPC_NUMBERS = 128, ///< More than the highest number of a field of Request.
};

/// A zeroed table is empty.
typedef struct rpc_table {
    const rpc_method *by_number[RPC_NUMBERS];
} rpc_table;

void rpc_table_add(rpc_table *table, const rpc_method methods[]);

/// The method for a member of Request.call, or NULL.
const rpc_method *rpc_table_find(const rpc_table *table, Mashzal__Request__CallCase which);

/// Its name in mashzal.proto.
const char *rpc_method_name(const rpc_method *method);
