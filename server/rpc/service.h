// All that calls act on, and how upper layers take part in calls. Loop thread only, but where said.
#pragma once

#include "server/net/listener.h"
#include "server/rpc/method.h"
#include "server/store/library.h"

/// One layer's callbacks. Any may be NULL.
typedef struct call_hooks {
    /// May refuse a call whose caller has the role for it.
    bool (*admit)(const call *c, const rpc_method *method, error_info *err);
    /// Takes over each call that has arrived, to pass it to dispatch_run or call_end in time. Only
    /// one layer may have this.
    void (*route)(call *c);
    /// A call has ended, and is about to be answered.
    void (*answering)(call *c);
    /// A session has been made for a call, and is about to be stored. With `anywhere`, the hook may
    /// make it remote.
    void (*session_made)(session *s, bool anywhere);
    void (*client_drained)(client *c);
    void (*client_closed)(client *c);
} call_hooks;

struct service {
    // These never change once the server runs, so workers may read them.
    const limits *limits;
    rom_library roms;
    rpc_table methods;

    uv_loop_t loop;
    mailbox mailbox;
    store store;
    library library;
    registry registry;
    listener listener;

    const call_hooks *hooks[MOST_HOOK_TABLES];
    size_t hook_count;
    bool clustered; ///< Clients are told so.
    bool stopping;

    size_t calls; ///< Under way.
    /// Calls that have ended, by number and outcome. Number 0 stands for the unknown ones.
    uint64_t call_counts[RPC_NUMBERS][ERROR_CODE_COUNT];
    uint64_t last_client_id;
    uint64_t connections_turned_away;
    throttle_table wrong_tokens, wrong_codes;
    uv_timer_t login_timer;
};

/// A client with what is counted of its calls. Every client is the first member of one.
typedef struct rpc_client {
    client client;
    service *service;
    throttle requests, input_events, new_pupils;
    list calls;
    list arrivals; ///< For server/rpc/arrivals.c.
    size_t pending_bytes;
    transit_share transit; ///< What its calls hold.
    unsigned heavy_calls, blocking_calls;
} rpc_client;

static inline rpc_client *rpc_client_of(const client *c) {
    return CONTAINER_OF((client *)c, rpc_client, client);
}

/// Adds the methods of this folder.
void service_add_methods(rpc_table *table);

void service_add_hooks(service *s, const call_hooks *hooks);
