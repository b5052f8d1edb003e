#include "server/session/hall.h"

#include <search.h>
#include <stdlib.h>
#include <time.h>

#include "server/log.h"

enum {
    ANNOUNCE_MILLISECONDS = 50,
};

static session *session_of(runner *r) {
    return CONTAINER_OF(r, session, runner);
}

static void on_tick(runner *r, message *tick, tick_kind kind) {
    session_broadcast(session_of(r), tick, kind);
}

static void on_status(runner *r, const runner_status *status) {
    session_of(r)->status = *status;
    session_changed(session_of(r));
}

static void on_held(runner *r) {
    session_of(r)->held = true;
    session_release_hold(session_of(r));
}

static void on_closed(runner *r) {
    session *s = session_of(r);
    s->hall->streams_taken.data[s->stream] = false;
    s->hall->runners--;
    runner_free(r);
    free(s->name);
    free(s);
}

bool hall_start(hall *h, uv_loop_t *loop, mailbox *box, unsigned workers, const limits *l,
                error_info *err) {
    *h = (hall){.limits = l,
                .workers = workers,
                .pool = {.mailbox = box,
                         .scratch = must_allocate(workers, sizeof(stream_scratch)),
                         .ticked = on_tick,
                         .changed = on_status,
                         .held = on_held,
                         .closed = on_closed}};
    uv_timer_init(loop, &h->announcer);
    return scheduler_start(&h->pool.scheduler, workers, err);
}

void hall_close_all(hall *h, const char *reason) {
    LIST_EACH (session, s, &h->sessions, in_hall)
        session_close(s, reason);
    LIST_EACH (session, s, &h->opening, in_hall)
        session_close(s, reason);
}

void hall_stop(hall *h) {
    scheduler_stop(&h->pool.scheduler);
    uv_close((uv_handle_t *)&h->announcer, NULL);
    for (unsigned i = 0; i < h->workers; i++)
        stream_scratch_free(&h->pool.scratch[i]);
    free(h->pool.scratch);
    buffer_free(&h->streams_taken);
}

/// The lowest free number, since every tick pays for its length.
static bool take_stream(hall *h, uint32_t *number, error_info *err) {
    buffer *taken = &h->streams_taken;
    const uint8_t *free_place = taken->size ? memchr(taken->data, false, taken->size) : NULL;
    *number = free_place ? (size_t)(free_place - taken->data) : taken->size;
    if (free_place)
        taken->data[*number] = true;
    else
        buffer_add_u8(taken, true);
    return buffer_check(taken, err);
}

session *session_new(hall *h, const char *name, error_info *err) {
    if (h->sessions.count + h->opening.count >= h->limits->sessions) {
        error_set(err, ERROR_AT_CAPACITY, "the server is at its limit of %u sessions; close one",
                  h->limits->sessions);
        return NULL;
    }
    uint32_t number;
    if (!take_stream(h, &number, err))
        return NULL;
    session *s = must_allocate(1, sizeof *s);
    s->name = must_copy_text(name);
    s->hall = h;
    s->stream = number;
    s->created = time(NULL);
    runner_init(&s->runner, &h->pool, number);
    list_append(&h->opening, &s->in_hall);
    h->runners++;
    return s;
}

/// A session begins with its id.
static int by_id(const void *a, const void *b) {
    return strcmp(a, b);
}

session *session_find(const hall *h, const char *id) {
    session **found = tfind(id, &h->by_id, by_id);
    return found ? *found : NULL;
}

void session_open(session *s) {
    do
        random_text(s->id, ID_LENGTH);
    while (session_find(s->hall, s->id));
    if (!tsearch(s, &s->hall->by_id, by_id))
        abort();
    if (!*s->name) {
        free(s->name);
        s->name = must_copy_text(s->status.type->info.name);
    }
    list_remove(&s->in_hall);
    list_append(&s->hall->sessions, &s->in_hall);
    s->open = true;
    log_info("session %s opened: %s, \"%s\"", s->id, s->status.type->info.id, s->name);
    session_changed(s);
}

static void announce_changes(uv_timer_t *timer) {
    hall *h = CONTAINER_OF(timer, hall, announcer);
    LIST_DRAIN (session, s, &h->changed, in_changed)
        session_announce(s);
}

void session_changed(session *s) {
    if (!s->open || s->in_changed.owner)
        return;
    list_append(&s->hall->changed, &s->in_changed);
    if (!uv_is_active((uv_handle_t *)&s->hall->announcer))
        uv_timer_start(&s->hall->announcer, announce_changes, ANNOUNCE_MILLISECONDS, 0);
}

void session_close(session *s, const char *reason) {
    hall *h = s->hall;
    if (!s->in_hall.owner)
        return;
    if (s->open) {
        log_info("session %s closed: %s", s->id, reason);
        tdelete(s, &h->by_id, by_id);
        LIST_EACH (client, c, &h->followers, in_followers) {
            const seat *st = seat_find(c, s);
            if (client_role(c, s) && !(st && st->attached))
                client_tell_gone(c, s, reason);
        }
    }
    s->open = false;
    list_remove(&s->in_hall);
    list_remove(&s->in_changed);
    LIST_EACH (seat, st, &s->seats, in_session) {
        if (st->attached)
            client_tell_gone(st->client, s, reason);
        seat_free(st);
    }
    LIST_EACH (token, t, &s->tokens, in_session)
        hall_revoke(h, t, reason);
    runner_send(&s->runner, SIGNAL_CLOSE);
}
