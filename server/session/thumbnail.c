// Small pictures. A glimpse is a keyframe from a canvas of its own, made once for all who glance,
// so a machine that no one else watches draws and encodes nothing in between.
#include <stdlib.h>

#include "server/cluster/cluster.h"

typedef struct thumbnail {
    job job;
    session *session;
    message *tick;
} thumbnail;

void thumbnail_subscribe(participant *part) {
    if (part->attached) {
        participant_detach(part);
        participant_release_input(part, true);
    }
    part->session->thumbnail_viewers += !part->wants_thumbnails;
    part->wants_thumbnails = true;
    part->in_step = false;
}

static void send_to_subscribers(session *s) {
    if (s->cluster_session && !s->remote)
        cluster_relay_thumbnail(s);
    LIST_EACH (participant, part, &s->participants, in_session) {
        connection *link = part->client->connection;
        if (!part->wants_thumbnails || part->in_step ||
            connection_backlog(link) > s->registry->limits->viewer_bytes)
            continue;
        part->in_step = true;
        connection_send(link, s->thumbnail);
    }
}

static bool draw(job *j, runner *r) {
    stream once = {.number = r->stream.number};
    bool key;
    stream_tick(&once, r->scratch, runner_machine(r), SPEED_NORMAL,
                &CONTAINER_OF(j, thumbnail, job)->tick, &key);
    stream_release(&once);
    return true;
}

static bool are_alike(message *a, message *b) {
    return b && a->size == b->size && memcmp(message_payload(a), message_payload(b), a->size) == 0;
}

void thumbnail_publish(session *s, message *tick) {
    if (tick && s->thumbnail_viewers && !are_alike(tick, s->thumbnail)) {
        message_release(s->thumbnail);
        s->thumbnail = tick;
        tick->references++;
        LIST_EACH (participant, part, &s->participants, in_session)
            if (part->wants_thumbnails)
                part->in_step = false;
    }
    if (s->thumbnail)
        send_to_subscribers(s);
}

static void on_drawn(mailbox_entry *l) {
    thumbnail *g = CONTAINER_OF(l, thumbnail, job.done);
    g->session->thumbnail_coming = false;
    thumbnail_publish(g->session, g->tick);
    message_release(g->tick);
    free(g);
}

void thumbnail_refresh(session *s) {
    if (!s->thumbnail_viewers || s->thumbnail_coming || s->waking)
        return;
    if (s->asleep) {
        if (s->thumbnail)
            send_to_subscribers(s);
        else if (!s->store_error)
            session_wake(s);
        return;
    }
    thumbnail *g = must_allocate(1, sizeof *g);
    *g = (thumbnail){.job = {.done = {.deliver = on_drawn}, .work = draw}, .session = s};
    s->thumbnail_coming = true;
    runner_submit(&s->runner, &g->job);
}
