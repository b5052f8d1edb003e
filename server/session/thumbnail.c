// Small pictures. A glimpse is a keyframe from a canvas of its own, made once for all who glance,
// so a machine that no one else watches draws and encodes nothing in between.
#include <stdlib.h>

#include "server/cluster/cluster.h"

typedef struct glimpse {
    job job;
    session *session;
    message *tick;
} glimpse;

void seat_glance(seat *st) {
    if (st->attached) {
        seat_detach(st);
        seat_let_go(st, true);
    }
    st->session->glancers += !st->glancing;
    st->glancing = true;
    st->in_step = false;
}

static void hand_round(session *s) {
    if (s->berth && !s->away)
        cluster_relay_glimpse(s);
    LIST_EACH (seat, st, &s->seats, in_session) {
        connection *link = st->client->connection;
        if (!st->glancing || st->in_step ||
            connection_backlog(link) > s->hall->limits->viewer_bytes)
            continue;
        st->in_step = true;
        connection_send(link, s->glimpse);
    }
}

static bool draw(job *j, runner *r) {
    stream once = {.number = r->stream.number};
    bool key;
    stream_tick(&once, r->scratch, runner_machine(r), SPEED_NORMAL,
                &CONTAINER_OF(j, glimpse, job)->tick, &key);
    stream_rest(&once);
    return true;
}

static bool are_alike(message *a, message *b) {
    return b && a->size == b->size && memcmp(message_payload(a), message_payload(b), a->size) == 0;
}

void session_take_glimpse(session *s, message *tick) {
    if (tick && s->glancers && !are_alike(tick, s->glimpse)) {
        message_release(s->glimpse);
        s->glimpse = tick;
        tick->references++;
        LIST_EACH (seat, st, &s->seats, in_session)
            if (st->glancing)
                st->in_step = false;
    }
    if (s->glimpse)
        hand_round(s);
}

static void on_drawn(letter *l) {
    glimpse *g = CONTAINER_OF(l, glimpse, job.done);
    g->session->glimpse_coming = false;
    session_take_glimpse(g->session, g->tick);
    message_release(g->tick);
    free(g);
}

void session_glimpse(session *s) {
    if (!s->glancers || s->glimpse_coming || s->waking)
        return;
    if (s->asleep) {
        if (s->glimpse)
            hand_round(s);
        else if (!s->store_trouble)
            session_wake(s);
        return;
    }
    glimpse *g = must_allocate(1, sizeof *g);
    *g = (glimpse){.job = {.done = {.deliver = on_drawn}, .work = draw}, .session = s};
    s->glimpse_coming = true;
    runner_submit(&s->runner, &g->job);
}
