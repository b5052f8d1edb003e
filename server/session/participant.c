// Viewers, and the flow of ticks to them.
#include <stdlib.h>

#include "server/session/registry.h"
#include "server/engine/held_keys.h"

seat *seat_find(const client *c, const session *s) {
    if (c->seats.count < s->seats.count) {
        LIST_EACH (seat, st, &c->seats, in_client)
            if (st->session == s)
                return st;
    } else {
        LIST_EACH (seat, st, &s->seats, in_session)
            if (st->client == c)
                return st;
    }
    return NULL;
}

seat *seat_take(client *c, session *s) {
    seat *st = seat_find(c, s);
    if (!st) {
        st = must_allocate(1, sizeof *st);
        st->client = c;
        st->session = s;
        list_append(&c->seats, &st->in_client);
        list_append(&s->seats, &st->in_session);
    }
    return st;
}

static void ask_for_keyframe(session *s) {
    if (!s->keyframe_coming)
        session_watch(s);
    s->keyframe_coming = true;
}

static void stop_glancing(seat *st) {
    session *s = st->session;
    s->glancers -= st->glancing;
    st->glancing = false;
    if (!s->glancers) {
        message_release(s->glimpse);
        s->glimpse = NULL;
    }
}

void seat_attach(seat *st) {
    stop_glancing(st);
    if (!st->attached) {
        st->session->viewers++;
        session_changed(st->session);
    }
    st->attached = true;
    st->in_step = false;
    session_wake(st->session);
    ask_for_keyframe(st->session);
}

void seat_detach(seat *st) {
    session *s = st->session;
    stop_glancing(st);
    lease_release(st);
    if (!st->attached)
        return;
    st->attached = false;
    s->viewers--;
    s->last_used = uv_now(s->hall->loop);
    session_changed(s);
    session_release_hold(s);
    if (s->open && !s->viewers) {
        s->keyframe_coming = false;
        runner_send(&s->runner, SIGNAL_UNWATCH);
    }
}

typedef struct leaving {
    job job;
    bool only_watching;
} leaving;

static bool let_go(job *j, runner *r) {
    hands_release(&r->hands, &r->life, j->client);
    runner_cancel(r, j->client, CONTAINER_OF(j, leaving, job)->only_watching);
    return true;
}

static void free_leaving(letter *l) {
    free(CONTAINER_OF(l, leaving, job.done));
}

void seat_let_go(seat *st, bool only_watching) {
    if (!st->session->open || st->session->asleep)
        return;
    leaving *l = must_allocate(1, sizeof *l);
    l->job = (job){.done = {.deliver = free_leaving}, .client = st->client->id, .work = let_go};
    l->only_watching = only_watching;
    session_submit(st->session, &l->job);
}

void seat_free(seat *st) {
    seat_detach(st);
    seat_let_go(st, false);
    list_remove(&st->in_client);
    list_remove(&st->in_session);
    free(st);
}

void seat_resume(seat *st) {
    if (st->attached && !st->in_step)
        ask_for_keyframe(st->session);
    session_release_hold(st->session);
}

/// Whether a tick is for this viewer, who is left behind if it cannot keep up.
static bool takes(seat *st, tick_kind kind, size_t most_backlog) {
    if (!st->attached || (kind != TICK_KEY && st->in_step != (kind == TICK_DELTA)))
        return false;
    st->in_step = st->every_frame || connection_backlog(st->client->connection) <= most_backlog;
    return st->in_step;
}

void session_broadcast(session *s, message *tick, tick_kind kind) {
    if (kind != TICK_DELTA)
        s->keyframe_coming = false;
    connection *links[CONNECTION_BATCH];
    size_t count = 0;
    LIST_EACH (seat, st, &s->seats, in_session) {
        if (takes(st, kind, s->hall->limits->viewer_bytes))
            links[count++] = st->client->connection;
        if (count == CONNECTION_BATCH || !st->in_session.next) {
            connection_send_to_all(links, count, tick);
            count = 0;
        }
    }
}

void session_release_hold(session *s) {
    if (!s->held || !s->open)
        return;
    LIST_EACH (seat, st, &s->seats, in_session)
        if (st->attached && st->every_frame && connection_backlog(st->client->connection))
            return;
    s->held = false;
    runner_send(&s->runner, SIGNAL_GO_ON);
}
