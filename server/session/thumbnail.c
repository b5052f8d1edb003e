#include "server/session/thumbnail.h"

#include <stdlib.h>

#include "server/session/persistence.h"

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
    CALL_HOOKS(s->registry, thumbnail_ready, s);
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
    CONTAINER_OF(j, thumbnail, job)->tick = runner_draw_thumbnail(r);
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
    thumbnail *t = CONTAINER_OF(l, thumbnail, job.done);
    t->session->thumbnail_coming = false;
    thumbnail_publish(t->session, t->tick);
    message_release(t->tick);
    free(t);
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
    thumbnail *t = must_allocate(1, sizeof *t);
    *t = (thumbnail){.job = {.done = {.deliver = on_drawn}, .work = draw}, .session = s};
    s->thumbnail_coming = true;
    runner_submit(s->runner, &t->job);
}
