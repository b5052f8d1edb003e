#include "server/session/registry.h"

#include <malloc.h>
#include <search.h>
#include <stdlib.h>
#include <time.h>

#include "server/cluster/cluster.h"
#include "server/util/log.h"
#include "server/classroom/room.h"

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
    if (s->berth)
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

static void on_saved(runner *r, saved_life *saved, bool last) {
    session_keep(session_of(r), saved, last);
}

static void on_held(runner *r) {
    session_of(r)->held = true;
    session_release_hold(session_of(r));
}

static void on_closed(runner *r) {
    session *s = session_of(r);
    if (!s->hall->cluster)
        s->hall->streams_taken.data[s->stream] = false;
    s->hall->runners--;
    runner_free(r);
    session_drop_next_save(s);
    buffer_free(&s->status);
    message_release(s->glimpse);
    free(s->store_trouble);
    free(s->name);
    free(s);
}

/// The allocator keeps what sessions have freed. Giving it back stalls all threads, so that is done
/// only each time that half of them have gone.
static void give_memory_back(hall *h, size_t awake) {
    h->most_awake = GREATER(h->most_awake, awake);
    if (h->most_awake < WORTH_GIVING_BACK || awake > h->most_awake / 2)
        return;
    malloc_trim(0);
    h->most_awake = awake;
}

static void make_rounds(uv_timer_t *timer) {
    hall *h = CONTAINER_OF(timer, hall, night_watch);
    hall_retire_idle(h);
    hall_expire(h, &h->staff);
    uint64_t now = time(NULL);
    size_t awake = 0;
    LIST_EACH (session, s, &h->sessions, in_hall) {
        awake += !s->asleep;
        session_glimpse(s);
        if (s->away)
            continue;
        hall_expire(h, &s->tokens);
        lease_check(s);
        if (s->ends && now >= s->ends)
            session_close(s, "the time for trying it is over");
    }
    give_memory_back(h, awake);
}

bool hall_start(hall *h, uv_loop_t *loop, mailbox *box, store *shelf, unsigned workers,
                const limits *l, error_info *err) {
    *h = (hall){.limits = l,
                .loop = loop,
                .store = shelf,
                .workers = workers,
                .pool = {.mailbox = box,
                         .limits = l,
                         .scratch = must_allocate(workers, sizeof(stream_scratch)),
                         .ticked = on_tick,
                         .changed = on_status,
                         .saved = on_saved,
                         .held = on_held,
                         .closed = on_closed}};
    h->visitors = token_issue(&h->tokens, ROLE_SPECTATOR, "", (char[SECRET_LENGTH + 1]){0});
    uv_timer_init(loop, &h->announcer);
    uv_timer_init(loop, &h->night_watch);
    uv_timer_start(&h->night_watch, make_rounds, ROUND_MILLISECONDS, ROUND_MILLISECONDS);
    return scheduler_start(&h->pool.scheduler, box, workers, l->load_percent / 100.0, err);
}

void hall_stop(hall *h) {
    scheduler_stop(&h->pool.scheduler);
    uv_close((uv_handle_t *)&h->announcer, NULL);
    uv_close((uv_handle_t *)&h->night_watch, NULL);
    hall_forget(h);
    hall_revoke(h, h->visitors, "");
    for (unsigned i = 0; i < h->workers; i++)
        stream_scratch_free(&h->pool.scratch[i]);
    free(h->pool.scratch);
    buffer_free(&h->streams_taken);
}

bool hall_has_room(const hall *h, size_t sessions, error_info *err) {
    if (h->sessions.count + h->opening.count - h->away + sessions <= h->limits->sessions)
        return true;
    return error_raise(err, ERROR_AT_CAPACITY, "the server's limit is %u sessions; close some",
                       h->limits->sessions);
}

bool hall_has_time(hall *h, size_t sessions, error_info *err) {
    if (scheduler_has_room(&h->pool.scheduler, sessions))
        return true;
    return error_raise(err, ERROR_AT_CAPACITY,
                       "the server is too busy to run %zu more in real time; pause or close some "
                       "sessions, or try again later",
                       sessions);
}

/// The lowest free number, since every tick pays for its length.
static uint32_t take_stream(hall *h) {
    buffer *taken = &h->streams_taken;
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

session *session_new(hall *h, const char *id, const char *name, bool durable) {
    session *s = must_allocate(1, sizeof *s);
    snprintf(s->id, sizeof s->id, "%s", id ? id : "");
    while (!*s->id || tfind(s, &h->by_id, by_id))
        random_text(s->id, ID_LENGTH);
    if (!tsearch(s, &h->by_id, by_id))
        abort();
    s->name = must_copy_text(name);
    s->hall = h;
    memcpy(s->root, s->id, sizeof s->root);
    // In a cluster a session has one number on all nodes, so that a tick passes through as it is.
    s->stream = h->cluster ? key_hash(s->id) : take_stream(h);
    s->created = time(NULL);
    s->durable = durable;
    s->asleep = true;
    runner_init(&s->runner, &h->pool, s->stream, durable);
    list_append(&h->opening, &s->in_hall);
    h->runners++;
    return s;
}

session *session_find_any(const hall *h, const char *id) {
    session **found = tfind(id, &h->by_id, by_id);
    return found ? *found : NULL;
}

session *session_find(const hall *h, const char *id) {
    session *s = session_find_any(h, id);
    return s && s->open ? s : NULL;
}

void session_open(session *s) {
    list_remove(&s->in_hall);
    list_append(&s->hall->sessions, &s->in_hall);
    s->open = true;
    session_changed(s);
}

void session_watch(session *s) {
    if (s->away)
        cluster_ask_for_keyframe(s);
    else
        runner_send(&s->runner, SIGNAL_WATCH);
}

static void announce_changes(uv_timer_t *timer) {
    hall *h = CONTAINER_OF(timer, hall, announcer);
    LIST_DRAIN (session, s, &h->changed, in_changed) {
        session_announce(s);
        if (s->room)
            room_announce(s->room);
    }
}

void session_changed(session *s) {
    if (s->berth)
        cluster_session_changed(s);
    if (!s->open || s->in_changed.owner)
        return;
    list_append(&s->hall->changed, &s->in_changed);
    if (!uv_is_active((uv_handle_t *)&s->hall->announcer))
        uv_timer_start(&s->hall->announcer, announce_changes, ANNOUNCE_MILLISECONDS, 0);
}

static void say_gone(const session *s, const char *reason) {
    LIST_EACH (seat, st, &s->seats, in_session)
        if (seat_watches(st) && !st->client->in_followers.owner)
            client_tell_gone(st->client, s, reason);
    LIST_EACH (client, c, &s->hall->followers, in_followers)
        if (client_role(c, s))
            client_tell_gone(c, s, reason);
}

static void take_out(session *s, const char *reason) {
    tdelete(s, &s->hall->by_id, by_id);
    s->open = false;
    list_remove(&s->in_hall);
    list_remove(&s->in_changed);
    LIST_EACH (seat, st, &s->seats, in_session)
        seat_free(st);
    LIST_EACH (token, t, &s->tokens, in_session)
        hall_revoke(s->hall, t, reason);
    room_leave(s);
    if (s->berth)
        cluster_session_left(s);
    LIST_DRAIN (job, j, &s->deferred, done.node) {
        error_set(&j->error, ERROR_CANCELLED, "the session was closed");
        mailbox_post(s->hall->pool.mailbox, &j->done);
    }
    runner_send(&s->runner, SIGNAL_CLOSE);
}

void session_close(session *s, const char *reason) {
    if (s->open) {
        if (!s->away)
            LOG_INFO("session closed", TEXT_FIELD("session", s->id), TEXT_FIELD("reason", reason));
        say_gone(s, reason);
    }
    if (s->open && s->owner && !s->away && !s->durable)
        session_delete(s);
    s->durable = false;
    take_out(s, reason);
}

void hall_forget(hall *h) {
    LIST_EACH (session, s, &h->sessions, in_hall) {
        s->durable = false;
        take_out(s, "");
    }
    LIST_EACH (token, t, &h->staff, in_session)
        hall_revoke(h, t, "");
}

void hall_suspend(hall *h, const char *reason) {
    LIST_EACH (session, s, &h->sessions, in_hall) {
        if (!s->durable && !s->away) {
            session_close(s, reason);
            continue;
        }
        runner_send(&s->runner, SIGNAL_SAVE_ALL);
        take_out(s, reason);
    }
}
