#include "server/session/registry.h"

#include <malloc.h>
#include <search.h>
#include <stdlib.h>
#include <time.h>

#include "server/classroom/room.h"
#include "server/cluster/cluster.h"
#include "server/util/log.h"

enum {
    ANNOUNCE_MILLISECONDS = 50,
    ROUND_MILLISECONDS = 500,
    WORTH_GIVING_BACK = 16, ///< The memory of so many sessions.
};

static session *session_of(runner *r) {
    return CONTAINER_OF(r, session, runner);
}

static void on_tick(runner *r, message *tick, tick_kind kind) {
    session *s = session_of(r);
    if (s->cluster_session)
        cluster_relay_tick(s, tick, kind);
    session_broadcast(s, tick, kind);
}

void session_set_status(session *s, bytes status) {
    s->status.size = 0;
    buffer_add(&s->status, status.data, status.size);
    session_changed(s);
}

static void on_status(runner *r, bytes status) {
    session_set_status(session_of(r), status);
}

static void on_saved(runner *r, saved_state *saved, bool last) {
    session_save(session_of(r), saved, last);
}

static void on_held(runner *r) {
    session_of(r)->held = true;
    session_release_hold(session_of(r));
}

static void on_closed(runner *r) {
    session *s = session_of(r);
    if (!s->registry->cluster)
        s->registry->streams_taken.data[s->stream] = false;
    s->registry->runners--;
    runner_free(r);
    session_drop_next_save(s);
    buffer_free(&s->status);
    message_release(s->thumbnail);
    free(s->store_error);
    free(s->name);
    free(s);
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

static void on_periodic_timer(uv_timer_t *timer) {
    registry *reg = CONTAINER_OF(timer, registry, idle_timer);
    registry_sleep_idle(reg);
    registry_expire_tokens(reg, &reg->staff);
    uint64_t now = time(NULL);
    size_t awake = 0;
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        awake += !s->asleep;
        thumbnail_refresh(s);
        if (s->remote)
            continue;
        registry_expire_tokens(reg, &s->tokens);
        keyboard_lock_expire(s);
        if (s->ends && now >= s->ends)
            session_close(s, "the time for trying it is over");
    }
    give_memory_back(reg, awake);
}

bool registry_start(registry *reg, uv_loop_t *loop, mailbox *box, store *database, unsigned workers,
                    const limits *l, error_info *err) {
    *reg = (registry){.limits = l,
                      .loop = loop,
                      .store = database,
                      .workers = workers,
                      .pool = {.mailbox = box,
                               .limits = l,
                               .scratch = must_allocate(workers, sizeof(stream_scratch)),
                               .ticked = on_tick,
                               .changed = on_status,
                               .saved = on_saved,
                               .held = on_held,
                               .closed = on_closed}};
    reg->visitors = token_issue(&reg->tokens, ROLE_SPECTATOR, "", (char[SECRET_LENGTH + 1]){0});
    uv_timer_init(loop, &reg->announce_timer);
    uv_timer_init(loop, &reg->idle_timer);
    uv_timer_start(&reg->idle_timer, on_periodic_timer, ROUND_MILLISECONDS, ROUND_MILLISECONDS);
    return scheduler_start(&reg->pool.scheduler, box, workers, l->load_percent / 100.0, err);
}

void registry_stop(registry *reg) {
    scheduler_stop(&reg->pool.scheduler);
    uv_close((uv_handle_t *)&reg->announce_timer, NULL);
    uv_close((uv_handle_t *)&reg->idle_timer, NULL);
    registry_forget(reg);
    registry_revoke(reg, reg->visitors, "");
    for (unsigned i = 0; i < reg->workers; i++)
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

/// The lowest free number, since every tick pays for its length.
static uint32_t take_stream(registry *reg) {
    buffer *taken = &reg->streams_taken;
    uint8_t *place = taken->size ? memchr(taken->data, false, taken->size) : NULL;
    if (!place) {
        place = buffer_reserve(taken, 1);
        taken->size++;
    }
    if (!place)
        abort();
    *place = true;
    return place - taken->data;
}

/// A session begins with its id.
static int by_id(const void *a, const void *b) {
    return strcmp(a, b);
}

session *session_new(registry *reg, const char *id, const char *name, bool durable) {
    session *s = must_allocate(1, sizeof *s);
    snprintf(s->id, sizeof s->id, "%s", id ? id : "");
    while (!*s->id || tfind(s, &reg->by_id, by_id))
        random_text(s->id, ID_LENGTH);
    if (!tsearch(s, &reg->by_id, by_id))
        abort();
    s->name = must_copy_text(name);
    s->registry = reg;
    memcpy(s->root, s->id, sizeof s->root);
    // In a cluster a session has one number on all nodes, so that a tick passes through as it is.
    s->stream = reg->cluster ? key_hash(s->id) : take_stream(reg);
    s->created = time(NULL);
    s->durable = durable;
    s->asleep = true;
    runner_init(&s->runner, &reg->pool, s->stream, durable);
    list_append(&reg->opening, &s->in_registry);
    reg->runners++;
    return s;
}

session *session_find_any(const registry *reg, const char *id) {
    session **found = tfind(id, &reg->by_id, by_id);
    return found ? *found : NULL;
}

session *session_find(const registry *reg, const char *id) {
    session *s = session_find_any(reg, id);
    return s && s->open ? s : NULL;
}

void session_open(session *s) {
    list_remove(&s->in_registry);
    list_append(&s->registry->sessions, &s->in_registry);
    s->open = true;
    session_changed(s);
}

void session_watch(session *s) {
    if (s->remote)
        cluster_ask_for_keyframe(s);
    else
        runner_send(&s->runner, SIGNAL_WATCH);
}

static void announce_changes(uv_timer_t *timer) {
    registry *reg = CONTAINER_OF(timer, registry, announce_timer);
    LIST_DRAIN (session, s, &reg->changed, in_changed) {
        session_announce(s);
        if (s->room)
            room_announce(s->room);
    }
}

void session_changed(session *s) {
    if (s->cluster_session)
        cluster_session_changed(s);
    if (!s->open || s->in_changed.owner)
        return;
    list_append(&s->registry->changed, &s->in_changed);
    if (!uv_is_active((uv_handle_t *)&s->registry->announce_timer))
        uv_timer_start(&s->registry->announce_timer, announce_changes, ANNOUNCE_MILLISECONDS, 0);
}

static void say_gone(const session *s, const char *reason) {
    LIST_EACH (participant, part, &s->participants, in_session)
        if (participant_watches(part) && !part->client->in_subscribers.owner)
            client_tell_gone(part->client, s, reason);
    LIST_EACH (client, c, &s->registry->subscribers, in_subscribers)
        if (client_role(c, s))
            client_tell_gone(c, s, reason);
}

static void take_out(session *s, const char *reason) {
    tdelete(s, &s->registry->by_id, by_id);
    s->open = false;
    list_remove(&s->in_registry);
    list_remove(&s->in_changed);
    LIST_EACH (participant, part, &s->participants, in_session)
        participant_free(part);
    LIST_EACH (token, t, &s->tokens, in_session)
        registry_revoke(s->registry, t, reason);
    room_leave(s);
    if (s->cluster_session)
        cluster_session_left(s);
    LIST_DRAIN (job, j, &s->deferred, done.node) {
        error_set(&j->error, ERROR_CANCELLED, "the session was closed");
        mailbox_post(s->registry->pool.mailbox, &j->done);
    }
    runner_send(&s->runner, SIGNAL_CLOSE);
}

void session_close(session *s, const char *reason) {
    if (s->open) {
        if (!s->remote)
            LOG_INFO("session closed", TEXT_FIELD("session", s->id), TEXT_FIELD("reason", reason));
        say_gone(s, reason);
    }
    if (s->open && s->owner && !s->remote && !s->durable)
        session_delete(s);
    s->durable = false;
    take_out(s, reason);
}

void registry_forget(registry *reg) {
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        s->durable = false;
        take_out(s, "");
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
        runner_send(&s->runner, SIGNAL_SAVE_ALL);
        take_out(s, reason);
    }
}
