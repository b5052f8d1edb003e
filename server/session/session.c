#include "server/session/session.h"

#include <search.h>
#include <stdlib.h>
#include <time.h>

#include "base/phrase.h"
#include "server/session/access.h"
#include "server/session/events.h"
#include "server/session/identity.h"
#include "server/session/participant.h"
#include "server/session/persistence.h"
#include "server/session/records.h"
#include "server/util/log.h"
#include "server/util/thread_role.h"

enum {
    ANNOUNCE_MILLISECONDS = 50,
};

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
    ASSERT_LOOP_THREAD();
    session *s = must_allocate(1, sizeof *s);
    snprintf(s->id, sizeof s->id, "%s", id ? id : "");
    while (!*s->id || tfind(s, &reg->by_id, by_id))
        random_text(s->id, ID_LENGTH);
    if (!tsearch(s, &reg->by_id, by_id))
        abort();
    s->name = must_copy_text(name);
    s->registry = reg;
    memcpy(s->root, s->id, sizeof s->root);
    s->stream = reg->streams_by_id ? key_hash(s->id) : take_stream(reg);
    s->created = time(NULL);
    s->durable = durable;
    s->asleep = true;
    s->manager_role = ROLE_OWNER;
    s->runner = runner_new(&reg->pool, s, s->stream, durable);
    list_append(&reg->opening, &s->in_registry);
    reg->runners++;
    return s;
}

session *session_find_any(const registry *reg, const char *id) {
    ASSERT_LOOP_THREAD();
    session **found = tfind(id, &reg->by_id, by_id);
    return found ? *found : NULL;
}

session *session_find(const registry *reg, const char *id) {
    session *s = session_find_any(reg, id);
    return s && s->open ? s : NULL;
}

void session_open(session *s) {
    if (!s->budget)
        s->budget = budget_retain(identity_budget_of_session(s));
    runner_set_budget(s->runner, s->budget);
    list_remove(&s->in_registry);
    list_append(&s->registry->sessions, &s->in_registry);
    s->open = true;
    session_changed(s);
}

void session_set_status(session *s, bytes status) {
    s->status.size = 0;
    buffer_add(&s->status, status.data, status.size);
    session_changed(s);
}

void session_watch(session *s) {
    if (s->remote)
        CALL_HOOKS(s->registry, keyframe_wanted, s);
    else
        runner_send(s->runner, SIGNAL_WATCH);
}

static void announce_changes(uv_timer_t *timer) {
    registry *reg = CONTAINER_OF(timer, registry, announce_timer);
    LIST_DRAIN (session, s, &reg->changed, in_changed) {
        session_announce(s);
        CALL_HOOKS(reg, announced, s);
    }
}

void session_changed(session *s) {
    ASSERT_LOOP_THREAD();
    CALL_HOOKS(s->registry, changed, s);
    if (!s->open || s->in_changed.owner)
        return;
    list_append(&s->registry->changed, &s->in_changed);
    if (!uv_is_active((uv_handle_t *)&s->registry->announce_timer))
        uv_timer_start(&s->registry->announce_timer, announce_changes, ANNOUNCE_MILLISECONDS, 0);
}

void session_remove(session *s, const char *reason) {
    ASSERT_LOOP_THREAD();
    tdelete(s, &s->registry->by_id, by_id);
    s->open = false;
    list_remove(&s->in_registry);
    list_remove(&s->in_changed);
    LIST_EACH (participant, part, &s->participants, in_session)
        participant_free(part);
    LIST_EACH (token, t, &s->tokens, in_session)
        registry_revoke(s->registry, t, reason);
    CALL_HOOKS(s->registry, removed, s);
    LIST_DRAIN (job, j, &s->deferred, done.node) {
        error_set(&j->error, ERROR_CANCELLED, "the session was closed");
        mailbox_post(s->registry->pool.mailbox, &j->done);
    }
    runner_send(s->runner, SIGNAL_CLOSE);
}

static void log_closing(const session *s, const char *reason) {
    char english[400];
    phrase_copy_english(english, sizeof english, reason);
    LOG_INFO("session closed", TEXT_FIELD("session", s->id), TEXT_FIELD("reason", english));
}

void session_close(session *s, const char *reason) {
    if (s->open) {
        if (!s->remote)
            log_closing(s, reason);
        session_announce_gone(s, reason);
    }
    if (s->open && session_record_owner(s) && !s->remote && !s->durable)
        session_delete(s);
    s->durable = false;
    session_remove(s, reason);
}

void session_free(session *s) {
    CALL_HOOKS(s->registry, freed, s);
    if (!s->registry->streams_by_id)
        s->registry->streams_taken.data[s->stream] = false;
    s->registry->runners--;
    runner_free(s->runner);
    budget_release(s->budget);
    session_drop_next_save(s);
    buffer_free(&s->status);
    message_release(s->thumbnail);
    free(s->store_error);
    free(s->name);
    free(s);
}
