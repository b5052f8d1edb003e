#include "server/session/participant.h"

#include <stdlib.h>

#include "base/phrase.h"
#include "server/engine/held_keys.h"
#include "server/session/keyboard_lock.h"
#include "server/session/persistence.h"
#include "server/session/session.h"
#include "server/util/thread_role.h"

participant *participant_find(const client *c, const session *s) {
    ASSERT_LOOP_THREAD();
    if (c->participants.count < s->participants.count) {
        LIST_EACH (participant, part, &c->participants, in_client)
            if (part->session == s)
                return part;
    } else {
        LIST_EACH (participant, part, &s->participants, in_session)
            if (part->client == c)
                return part;
    }
    return NULL;
}

participant *participant_get(client *c, session *s) {
    participant *part = participant_find(c, s);
    if (!part) {
        part = must_allocate(1, sizeof *part);
        part->client = c;
        part->session = s;
        list_append(&c->participants, &part->in_client);
        list_append(&s->participants, &part->in_session);
    }
    return part;
}

static void ask_for_keyframe(session *s) {
    if (!s->keyframe_coming)
        session_watch(s);
    s->keyframe_coming = true;
}

static void stop_thumbnails(participant *part) {
    session *s = part->session;
    s->thumbnail_viewers -= part->wants_thumbnails;
    part->wants_thumbnails = false;
    if (!s->thumbnail_viewers) {
        message_release(s->thumbnail);
        s->thumbnail = NULL;
    }
}

void participant_attach(participant *part) {
    stop_thumbnails(part);
    if (!part->attached) {
        part->session->viewers++;
        session_changed(part->session);
    }
    part->attached = true;
    part->in_step = false;
    session_wake(part->session);
    ask_for_keyframe(part->session);
}

void participant_detach(participant *part) {
    session *s = part->session;
    stop_thumbnails(part);
    keyboard_lock_release(part);
    if (!part->attached)
        return;
    part->attached = false;
    s->viewers--;
    s->last_used = uv_now(s->registry->loop);
    session_changed(s);
    session_release_hold(s);
    if (s->open && !s->viewers) {
        s->keyframe_coming = false;
        runner_send(s->runner, SIGNAL_UNWATCH);
    }
}

typedef struct release_job {
    job job;
    bool only_watching;
} release_job;

static bool release_keys(job *j, runner *r) {
    held_keys_release(runner_held_keys(r), runner_state(r), j->client);
    return true;
}

static bool release_input(job *j, runner *r) {
    release_keys(j, r);
    runner_cancel(r, j->client, CONTAINER_OF(j, release_job, job)->only_watching,
                  N_("the connection left the session"));
    return true;
}

static bool cancel_stalled_runs(job *j, runner *r) {
    runner_cancel(r, j->client, true, N_("its frames were not read, and others were waiting"));
    return true;
}

static void free_release_job(mailbox_entry *l) {
    free(CONTAINER_OF(l, release_job, job.done));
}

static void submit_release(participant *part, bool (*work)(job *, runner *), bool only_watching) {
    if (!part->session->open || part->session->asleep)
        return;
    release_job *l = must_allocate(1, sizeof *l);
    l->job = (job){.done = {.deliver = free_release_job}, .client = part->client->id, .work = work};
    l->only_watching = only_watching;
    session_submit(part->session, &l->job);
}

void participant_release_input(participant *part, bool only_watching) {
    submit_release(part, release_input, only_watching);
}

void participant_release_keys(participant *part) {
    submit_release(part, release_keys, false);
}

void participant_free(participant *part) {
    participant_detach(part);
    participant_release_input(part, false);
    list_remove(&part->in_client);
    list_remove(&part->in_session);
    free(part);
}

void participant_resume(participant *part) {
    if (part->attached && !part->in_step)
        ask_for_keyframe(part->session);
    session_release_hold(part->session);
}

/// Whether a tick is for this viewer, who is left behind if it cannot keep up.
static bool takes(participant *part, tick_kind kind, size_t most_backlog) {
    if (!part->attached || (kind != TICK_KEY && part->in_step != (kind == TICK_DELTA)))
        return false;
    part->in_step =
        part->every_frame || connection_backlog(part->client->connection) <= most_backlog;
    return part->in_step;
}

void session_broadcast(session *s, message *tick, tick_kind kind) {
    ASSERT_LOOP_THREAD();
    if (kind != TICK_DELTA)
        s->keyframe_coming = false;
    connection *links[CONNECTION_BATCH];
    size_t count = 0;
    LIST_EACH (participant, part, &s->participants, in_session) {
        if (takes(part, kind, s->registry->limits->viewer_bytes))
            links[count++] = part->client->connection;
        if (count == CONNECTION_BATCH || !part->in_session.next) {
            connection_send_to_all(links, count, tick);
            count = 0;
        }
    }
}

static bool holds_runner(const participant *part) {
    return part->attached && part->every_frame && connection_backlog(part->client->connection);
}

void session_release_hold(session *s) {
    if (!s->held || !s->open)
        return;
    LIST_EACH (participant, part, &s->participants, in_session)
        if (holds_runner(part))
            return;
    s->held = false;
    runner_send(s->runner, SIGNAL_RESUME);
}

void session_end_stall(session *s) {
    uint64_t patience = (uint64_t)s->registry->limits->stall_seconds * 1000;
    if (!s->held || uv_now(s->registry->loop) - s->held_since < patience)
        return;
    unsigned readers = 0, their_calls = 0;
    LIST_EACH (participant, part, &s->participants, in_session) {
        readers += holds_runner(part);
        their_calls += holds_runner(part) ? part->calls : 0;
    }
    if (s->viewers == readers && s->calls == their_calls)
        return;
    LIST_EACH (participant, part, &s->participants, in_session)
        if (holds_runner(part))
            submit_release(part, cancel_stalled_runs, true);
}
