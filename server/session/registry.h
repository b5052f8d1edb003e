// Which sessions, tokens and clients exist. Like all of this folder, it is for the loop thread
// only.
#pragma once

#include "server/session/hooks.h"
#include "server/util/limits.h"

struct registry {
    runner_pool pool;
    store *store;
    uv_loop_t *loop;
    const limits *limits;
    budget_table budgets;

    list sessions;  ///< Open ones, oldest first.
    size_t remote;  ///< How many of the sessions are remote.
    size_t runners; ///< How many runners are not yet freed, those of closed sessions too.
    /// Take a stream's number from its session's id, so that all processes give it the same one.
    bool streams_by_id;

    token_table tokens;
    list staff;      ///< The tokens of admins and teachers, oldest first.
    token *visitors; ///< The one token of all who have come to watch the published sessions.

    list clients;         ///< Those that are connected to this process.
    list subscribers;     ///< Clients who follow the list of sessions.
    list unauthenticated; ///< Clients who hold no token, the longest without one first.

    const session_hooks *hooks[MOST_HOOK_TABLES];
    size_t hook_count;
    attachments attachments;

    // Private to this folder.
    void *by_id, *clients_by_key;
    list opening;
    buffer streams_taken; ///< A byte for each number.
    list changed;
    uv_timer_t announce_timer, idle_timer;
    uint64_t last_idle_check; ///< On the loop's clock.
    unsigned workers;
    size_t most_awake; ///< Since memory was last given back.
};

/// Whatever the outcome: suspend, wait until there are no runners and the store is idle, then stop.
bool registry_start(registry *reg, uv_loop_t *loop, mailbox *box, store *database, unsigned workers,
                    const limits *l, error_info *err);
/// Saves all sessions and takes them out of memory. Those that are not durable end.
void registry_suspend(registry *reg, const char *reason);
/// Drops all sessions and tokens from memory, and stores nothing.
void registry_forget(registry *reg);
void registry_stop(registry *reg);

/// Whether the limit allows so many more sessions.
bool registry_has_capacity(const registry *reg, size_t sessions, error_info *err);
/// Whether the workers could keep so many more sessions in real time.
bool registry_has_worker_time(registry *reg, size_t sessions, error_info *err);
