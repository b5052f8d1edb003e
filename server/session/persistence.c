#include "server/session/persistence.h"

#include <stdlib.h>

#include "server/engine/recovery.h"
#include "server/session/records.h"
#include "server/store/keys.h"
#include "server/util/arena.h"
#include "server/util/log.h"

static void set_store_error(session *s, const error_info *err) {
    if (!err->code && !s->store_error)
        return;
    if (err->code && !s->store_error)
        LOG_WARNING("store failed", TEXT_FIELD("session", s->id),
                    TEXT_FIELD("error", err->message));
    // The first failure names the cause. Saves that were already on their way fail because of it.
    if (err->code && s->store_error)
        return;
    free(s->store_error);
    s->store_error = err->code ? must_copy_text(err->phrase) : NULL;
    session_changed(s);
}

/// Work that is under way for a session. The session may close meanwhile, so it is known by its id.
typedef struct store_request {
    batch batch;
    job job;
    registry *registry;
    char id[ID_LENGTH + 1];
    record recording, spare, progress; ///< One that is not there has no body.
    bool met_damage;
    bool then_sleep;
} store_request;

static store_request *store_request_new(const session *s) {
    store_request *e = must_allocate(1, sizeof *e);
    e->registry = s->registry;
    memcpy(e->id, s->id, sizeof e->id);
    return e;
}

static void store_request_free(store_request *e) {
    batch_clear(&e->batch);
    record_free(&e->recording);
    record_free(&e->spare);
    record_free(&e->progress);
    free(e);
}

// Waking.

static record *if_present(record *r) {
    return r->body.size ? r : NULL;
}

static bool load_state(job *j, runner *r) {
    store_request *e = CONTAINER_OF(j, store_request, job);
    stored_records from = {if_present(&e->recording), if_present(&e->spare),
                           if_present(&e->progress)};
    if (recovery_restore(runner_state(r), from, e->met_damage, &j->error))
        return true;
    runner_unload(r);
    return false;
}

static void fail_to_wake(session *s, const error_info *err) {
    s->asleep = true;
    set_store_error(s, err);
}

static void on_loaded(mailbox_entry *l) {
    store_request *e = CONTAINER_OF(l, store_request, job.done);
    session *s = session_find(e->registry, e->id);
    if (s && e->job.error.code)
        fail_to_wake(s, &e->job.error);
    else if (s && e->met_damage)
        session_save_anew(s);
    store_request_free(e);
}

static void start_machine(session *s, store_request *e) {
    s->asleep = false;
    s->last_used = uv_now(s->registry->loop);
    e->job = (job){
        .done = {.deliver = on_loaded}, .work = load_state, .needs_no_machine = true, .slow = true};
    runner_submit(s->runner, &e->job);
}

void session_start(session *s, const saved_state *initial) {
    store_request *e = store_request_new(s);
    record_copy(&e->recording, &initial->recording);
    record_copy(&e->progress, &initial->progress);
    start_machine(s, e);
}

static void take_records(store_request *e) {
    size_t count;
    record *found = batch_found(&e->batch, &count);
    for (size_t i = 0; i < count; i++) {
        const char *key = found[i].key.text;
        record *place = key_after(key, progress_key("")) ? &e->progress
                        : key_after(key, spare_key(""))  ? &e->spare
                                                         : &e->recording;
        record_free(place);
        *place = found[i];
        found[i] = (record){0};
    }
    e->met_damage = e->batch.damaged.size;
}

static void on_fetched(mailbox_entry *l) {
    store_request *e = CONTAINER_OF(l, store_request, batch.done);
    session *s = session_find(e->registry, e->id);
    if (s && !e->batch.error.code) {
        take_records(e);
        start_machine(s, e);
    } else {
        if (s)
            fail_to_wake(s, &e->batch.error);
        store_request_free(e);
    }
    if (!s)
        return;
    s->waking = false;
    LIST_DRAIN (job, j, &s->deferred, done.node)
        runner_submit(s->runner, j);
}

void session_wake(session *s) {
    s->falling_asleep = false;
    s->last_used = uv_now(s->registry->loop);
    if (!s->asleep || s->remote)
        return;
    s->asleep = false;
    s->waking = true;
    session_changed(s);
    store_request *e = store_request_new(s);
    e->batch.done.deliver = on_fetched;
    e->batch.group = session_record_group(s);
    e->batch.skips_damage = true;
    batch_get(&e->batch, recording_key(s->id, ""));
    batch_get(&e->batch, spare_key(s->id));
    batch_get(&e->batch, progress_key(s->id));
    store_submit(s->registry->store, &e->batch);
}

void session_submit(session *s, job *j) {
    session_wake(s);
    if (s->waking)
        list_append(&s->deferred, &j->done.node);
    else
        runner_submit(s->runner, j);
}

// Saving and falling asleep.

static bool is_idle(const session *s) {
    uint64_t unused = uv_now(s->registry->loop) - s->last_used;
    return s->durable && !s->asleep && !s->waking && !s->viewers && !s->calls &&
           unused >= (uint64_t)s->registry->limits->idle_seconds * 1000;
}

void registry_sleep_idle(registry *reg) {
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        if (is_idle(s) && !s->falling_asleep) {
            s->falling_asleep = true;
            runner_send(s->runner, SIGNAL_SAVE_ALL);
        }
    }
}

static bool unload(job *j, runner *r) {
    (void)j;
    runner_unload(r);
    return true;
}

static void on_unloaded(mailbox_entry *l) {
    store_request_free(CONTAINER_OF(l, store_request, job.done));
}

static void submit_save(session *s, store_request *e) {
    s->saves++;
    store_submit(s->registry->store, &e->batch);
}

void session_save_anew(session *s) {
    if (s->open && !s->asleep && !s->remote)
        runner_send(s->runner, SIGNAL_SAVE_FAILED);
}

void session_drop_next_save(session *s) {
    if (s->next_save)
        store_request_free(s->next_save);
    s->next_save = NULL;
}

static void on_saved_to_store(mailbox_entry *l) {
    store_request *e = CONTAINER_OF(l, store_request, batch.done);
    const error_info *err = &e->batch.error;
    session *s = session_find(e->registry, e->id);
    if (!s && err->code)
        LOG_WARNING("store failed", TEXT_FIELD("session", e->id),
                    TEXT_FIELD("error", err->message));
    if (s)
        set_store_error(s, err);
    if (s && err->code)
        runner_send(s->runner, SIGNAL_SAVE_FAILED);
    if (s && !--s->saves && s->next_save) {
        submit_save(s, s->next_save);
        s->next_save = NULL;
    }
    bool sleeps = s && e->then_sleep && s->falling_asleep && !err->code && is_idle(s);
    if (s && e->then_sleep)
        s->falling_asleep = false;
    // One that did not fit is tried again after another idle time, not at every turn of the timer.
    if (s && e->then_sleep && err->code)
        s->last_used = uv_now(s->registry->loop);
    if (!sleeps) {
        store_request_free(e);
        return;
    }
    s->asleep = true;
    session_changed(s);
    e->job = (job){.done = {.deliver = on_unloaded}, .work = unload};
    runner_submit(s->runner, &e->job);
}

void session_save(session *s, const saved_state *saved, bool last) {
    if (!s->durable || s->asleep || s->waking)
        return;
    store_request *e = store_request_new(s);
    e->then_sleep = last;
    e->batch.done.deliver = on_saved_to_store;
    session_put_state(s, saved, &e->batch);
    session_drop_next_save(s);
    // Mere progress, which no call waits for, does not pile up in a store that has fallen behind.
    if (s->saves && !s->calls && !saved->recording.body.size)
        s->next_save = e;
    else
        submit_save(s, e);
}
