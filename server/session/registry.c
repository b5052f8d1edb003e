#include "server/session/registry.h"

#include <malloc.h>
#include <stdlib.h>
#include <time.h>

#include "server/engine/scheduler.h"
#include "server/engine/stream.h"
#include "server/session/access.h"
#include "server/session/keyboard_lock.h"
#include "server/session/participant.h"
#include "server/session/persistence.h"
#include "server/session/session.h"
#include "server/session/thumbnail.h"
#include "server/session/token_records.h"
#include "server/util/log.h"

enum {
    IDLE_TIMER_MILLISECONDS = 500,
    WORTH_GIVING_BACK = 16, ///< The memory of so many sessions.
};

static void on_tick(void *owner, message *tick, tick_kind kind) {
    session *s = owner;
    CALL_HOOKS(s->registry, ticked, s, tick, kind);
    session_broadcast(s, tick, kind);
}

static void on_status(void *owner, bytes status) {
    session_set_status(owner, status);
}

static void on_saved(void *owner, saved_state *saved, bool last) {
    session_save(owner, saved, last);
}

static void on_held(void *owner) {
    session *s = owner;
    s->held = true;
    s->held_since = uv_now(s->registry->loop);
    session_release_hold(s);
}

static void on_closed(void *owner) {
    session_free(owner);
}

/// The allocator keeps what sessions have freed. Giving it back stalls all threads, so that is done
/// only each time that half of them have gone.
static void give_memory_back(registry *reg, size_t awake) {
    reg->most_awake = GREATER(reg->most_awake, awake);
    if (reg->most_awake < WORTH_GIVING_BACK || awake > reg->most_awake / 2)
        return;
    malloc_trim(0);
    reg->most_awake = awake;
}

static void on_idle_timer(uv_timer_t *timer) {
    registry *reg = CONTAINER_OF(timer, registry, idle_timer);
    registry_sleep_idle(reg);
    registry_expire_tokens(reg, &reg->staff);
    // If the loop has stood still, what the keyboards' holders sent meanwhile is not read yet.
    bool on_time = uv_now(reg->loop) - reg->last_idle_check < (uint64_t)2 * IDLE_TIMER_MILLISECONDS;
    reg->last_idle_check = uv_now(reg->loop);
    uint64_t now = time(NULL);
    size_t awake = 0;
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        awake += !s->asleep;
        thumbnail_refresh(s);
        if (s->remote)
            continue;
        registry_expire_tokens(reg, &s->tokens);
        if (on_time) {
            keyboard_lock_expire(s);
            session_end_stall(s);
        }
        if (s->ends && now >= s->ends)
            session_close(s, "the time for trying it is over");
    }
    budget_table_sweep(&reg->budgets);
    give_memory_back(reg, awake);
}

bool registry_start(registry *reg, uv_loop_t *loop, mailbox *box, store *database, unsigned workers,
                    const limits *l, error_info *err) {
    *reg = (registry){
        .limits = l,
        .loop = loop,
        .store = database,
        .workers = workers,
        .pool = {.mailbox = box,
                 .limits = l,
                 .scratch = must_allocate(scheduler_threads_for(workers), sizeof(stream_scratch)),
                 .ticked = on_tick,
                 .changed = on_status,
                 .saved = on_saved,
                 .held = on_held,
                 .closed = on_closed}};
    budget_table_init(&reg->budgets, l);
    reg->visitors = token_issue(&reg->tokens, ROLE_SPECTATOR, "", (char[SECRET_LENGTH + 1]){0});
    uv_timer_init(loop, &reg->announce_timer);
    uv_timer_init(loop, &reg->idle_timer);
    uv_timer_start(&reg->idle_timer, on_idle_timer, IDLE_TIMER_MILLISECONDS,
                   IDLE_TIMER_MILLISECONDS);
    return scheduler_start(&reg->pool.scheduler, box, workers, l->load_percent / 100.0, err);
}

void registry_stop(registry *reg) {
    scheduler_stop(&reg->pool.scheduler);
    uv_close((uv_handle_t *)&reg->announce_timer, NULL);
    uv_close((uv_handle_t *)&reg->idle_timer, NULL);
    registry_forget(reg);
    registry_revoke(reg, reg->visitors, "");
    for (unsigned i = 0; i < scheduler_threads_for(reg->workers); i++)
        stream_scratch_free(&reg->pool.scratch[i]);
    free(reg->pool.scratch);
    buffer_free(&reg->streams_taken);
}

bool registry_has_capacity(const registry *reg, size_t sessions, error_info *err) {
    if (reg->sessions.count + reg->opening.count - reg->remote + sessions <= reg->limits->sessions)
        return true;
    return error_raise(err, ERROR_AT_CAPACITY, "the server's limit is %u sessions; close some",
                       reg->limits->sessions);
}

bool registry_has_worker_time(registry *reg, size_t sessions, error_info *err) {
    if (scheduler_has_capacity(&reg->pool.scheduler, sessions))
        return true;
    return error_raise(err, ERROR_AT_CAPACITY,
                       "the server is too busy to run %zu more in real time; pause or close some "
                       "sessions, or try again later",
                       sessions);
}

void registry_forget(registry *reg) {
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        s->durable = false;
        session_remove(s, "");
    }
    LIST_EACH (token, t, &reg->staff, in_session)
        registry_revoke(reg, t, "");
}

void registry_suspend(registry *reg, const char *reason) {
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        if (!s->durable && !s->remote) {
            session_close(s, reason);
            continue;
        }
        runner_send(s->runner, SIGNAL_SAVE_ALL);
        session_remove(s, reason);
    }
}
