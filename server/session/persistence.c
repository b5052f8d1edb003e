// Sessions and tokens in the store: writing them, falling asleep, waking, and coming back at start.
#include <stdlib.h>

#include "proto/wire.h"
#include "server/classroom/room.h"
#include "server/store/keys.h"
#include "server/util/arena.h"
#include "server/util/log.h"

record_group session_record_group(const session *s) {
    return (record_group){session_key(s->root), s->owner};
}

/// A cluster has records of transient sessions too, so that all its nodes know of them.
static bool is_recorded(const session *s) {
    return s->durable || s->owner;
}

void session_put(session *s, batch *b) {
    if (!is_recorded(s))
        return;
    b->group = session_record_group(s);
    Mashzal__Stored__SessionRecord body = MASHZAL__STORED__SESSION_RECORD__INIT;
    body.id = s->id;
    body.name = s->name;
    body.created_unix_seconds = s->created;
    body.keyboard = s->sharing.keyboard;
    body.published = s->sharing.published;
    body.tryable = s->sharing.tryable;
    body.transient = !s->durable;
    body.maker = s->maker;
    body.ends_unix_seconds = s->ends;
    if (s->owner)
        body.status = wire_field(buffer_bytes(&s->status));
    arena memory = {0};
    room_pack(s, &memory, &body);
    record r = {.key = session_key(s->id),
                .parent = s->pupil ? session_key(s->room->teacher_session->id) : NO_KEY};
    wire_pack(&body.base, &r.body);
    batch_put(b, &r);
    arena_free(&memory);
}

void room_put_start(const room *rm, const saved_state *initial, batch *b) {
    b->group = session_record_group(rm->teacher_session);
    record r;
    record_copy(&r, &initial->recording);
    r.key = start_key(rm->teacher_session->id);
    r.parent = session_key(rm->teacher_session->id);
    batch_put(b, &r);
}

void room_get_start(const room *rm, batch *b) {
    b->group = session_record_group(rm->teacher_session);
    batch_get(b, start_key(rm->teacher_session->id));
}

/// Progress hangs from the Recording that it continues. So if that could not be stored, neither can
/// this, and the older pair stays whole.
void session_put_state(const session *s, const saved_state *saved, batch *b) {
    b->group = session_record_group(s);
    record_key recording = recording_key(s->id, saved->serial);
    record r;
    if (saved->recording.body.size) {
        record_copy(&r, &saved->recording);
        r.key = recording;
        r.parent = session_key(s->id);
        batch_put(b, &r);
    }
    record_copy(&r, &saved->progress);
    r.key = progress_key(s->id);
    r.parent = recording;
    batch_put(b, &r);
    // This comes last, so that the media of both are never without a user.
    if (saved->recording.body.size)
        batch_delete(b, recording_key(s->id, ""), recording);
}

void session_put_deletion(const session *s, batch *b) {
    b->group = session_record_group(s);
    if (is_recorded(s))
        batch_delete(b, session_key(s->id), NO_KEY);
}

static record_group token_record_group(const token *t) {
    return t->session ? session_record_group(t->session) : (record_group){.root = token_key(t->id)};
}

void token_put(const token *t, batch *b) {
    if (t->session && !is_recorded(t->session))
        return;
    b->group = token_record_group(t);
    Mashzal__Stored__TokenRecord body = MASHZAL__STORED__TOKEN_RECORD__INIT;
    body.id = (char *)t->id;
    body.hash = wire_field((bytes){t->hash.value, DIGEST_BYTES});
    body.role = t->role;
    body.label = t->label;
    body.expires_unix_seconds = t->expires;
    body.session = t->session ? t->session->id : NULL;
    record r = {.key = token_key(t->id), .parent = t->session ? session_key(body.session) : NO_KEY};
    wire_pack(&body.base, &r.body);
    batch_put(b, &r);
}

void token_put_deletion(const token *t, batch *b) {
    b->group = token_record_group(t);
    if (!t->session || is_recorded(t->session))
        batch_delete(b, token_key(t->id), NO_KEY);
}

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
    s->store_error = err->code ? must_copy_text(err->message) : NULL;
    session_changed(s);
}

/// Work that is under way for a session. The session may close meanwhile, so it is known by its id.
typedef struct store_request {
    batch batch;
    job job;
    registry *registry;
    char id[ID_LENGTH + 1];
    record recording, progress;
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
    record_free(&e->progress);
    free(e);
}

// Waking.

static bool load_state(job *j, runner *r) {
    store_request *e = CONTAINER_OF(j, store_request, job);
    if (saved_state_restore(&r->state, &e->recording, &e->progress, &j->error))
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
    store_request_free(e);
}

static void start_machine(session *s, store_request *e) {
    s->asleep = false;
    s->last_used = uv_now(s->registry->loop);
    e->job = (job){.done = {.deliver = on_loaded}, .work = load_state, .needs_no_machine = true};
    runner_submit(&s->runner, &e->job);
}

void session_start(session *s, const saved_state *initial) {
    store_request *e = store_request_new(s);
    record_copy(&e->recording, &initial->recording);
    record_copy(&e->progress, &initial->progress);
    start_machine(s, e);
}

static void on_fetched(mailbox_entry *l) {
    store_request *e = CONTAINER_OF(l, store_request, batch.done);
    session *s = session_find(e->registry, e->id);
    size_t count;
    record *found = batch_found(&e->batch, &count);
    if (!e->batch.error.code && count != 2)
        error_set(&e->batch.error, ERROR_DAMAGED_FILE, "the store lacks its state");
    if (s && !e->batch.error.code) {
        record_copy(&e->recording, &found[0]);
        record_copy(&e->progress, &found[1]);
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
        runner_submit(&s->runner, j);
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
    batch_get(&e->batch, recording_key(s->id, ""));
    batch_get(&e->batch, progress_key(s->id));
    store_submit(s->registry->store, &e->batch);
}

void session_submit(session *s, job *j) {
    session_wake(s);
    if (s->waking)
        list_append(&s->deferred, &j->done.node);
    else
        runner_submit(&s->runner, j);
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
            runner_send(&s->runner, SIGNAL_SAVE_ALL);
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
        runner_send(&s->runner, SIGNAL_SAVE_FAILED);
    if (s && !--s->saves && s->next_save) {
        submit_save(s, s->next_save);
        s->next_save = NULL;
    }
    bool sleeps = s && e->then_sleep && s->falling_asleep && !err->code && is_idle(s);
    if (s && e->then_sleep)
        s->falling_asleep = false;
    // One that did not fit is tried again after another idle spell, not at every round.
    if (s && e->then_sleep && err->code)
        s->last_used = uv_now(s->registry->loop);
    if (!sleeps) {
        store_request_free(e);
        return;
    }
    s->asleep = true;
    session_changed(s);
    e->job = (job){.done = {.deliver = on_unloaded}, .work = unload};
    runner_submit(&s->runner, &e->job);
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

static void on_deleted(mailbox_entry *l) {
    store_request_free(CONTAINER_OF(l, store_request, batch.done));
}

void session_delete(const session *s) {
    store_request *e = store_request_new(s);
    e->batch.done.deliver = on_deleted;
    session_put_deletion(s, &e->batch);
    store_submit(s->registry->store, &e->batch);
}

/// Should the deletion fail, the token expires again after a restart.
void registry_expire_tokens(registry *reg, list *tokens) {
    LIST_EACH (token, t, tokens, in_session) {
        if (!token_has_expired(t))
            continue;
        store_request *e = must_allocate(1, sizeof *e);
        e->batch.done.deliver = on_deleted;
        token_put_deletion(t, &e->batch);
        store_submit(reg->store, &e->batch);
        registry_revoke(reg, t, "the link has expired");
    }
}

// Coming back.

session *session_unpack(registry *reg, const Mashzal__Stored__SessionRecord *body) {
    session *s = session_new(reg, body->id, body->name, !body->transient);
    s->created = body->created_unix_seconds;
    s->sharing = (sharing){body->keyboard, body->published, body->tryable};
    s->maker = body->maker;
    s->ends = body->ends_unix_seconds;
    buffer_add(&s->status, body->status.data, body->status.len);
    room_unpack(s, body);
    session_open(s);
    return s;
}

void session_unpack_status(registry *reg, const record *progress) {
    arena memory = {0};
    Mashzal__Stored__Progress *body = arena_unpack(&memory, &mashzal__stored__progress__descriptor,
                                                   buffer_bytes(&progress->body));
    session *s = session_find(reg, key_after(progress->key.text, progress_key("")));
    if (s)
        session_set_status(s, wire_bytes(body->status));
    arena_free(&memory);
}

void token_unpack(registry *reg, bytes packed) {
    arena memory = {0};
    Mashzal__Stored__TokenRecord *body =
        arena_unpack(&memory, &mashzal__stored__token_record__descriptor, packed);
    session *s = session_find(reg, body->session);
    token *t = body->hash.len == DIGEST_BYTES && (s || body->role >= ROLE_TEACHER)
                   ? token_adopt(&reg->tokens, *(digest *)body->hash.data, body->id, body->role,
                                 body->label)
                   : NULL;
    if (t) {
        t->session = s;
        t->expires = body->expires_unix_seconds;
        list_append(s ? &s->tokens : &reg->staff, &t->in_session);
    }
    arena_free(&memory);
}

static void load_session(void *reg, const record *r) {
    arena memory = {0};
    session_unpack(reg, arena_unpack(&memory, &mashzal__stored__session_record__descriptor,
                                     buffer_bytes(&r->body)));
    arena_free(&memory);
}

static void load_status(void *reg, const record *r) {
    session_unpack_status(reg, r);
}

static void load_token(void *reg, const record *r) {
    token_unpack(reg, buffer_bytes(&r->body));
}

bool registry_load(registry *reg, error_info *err) {
    return store_read_each(reg->store, session_key(""), load_session, reg, err) &&
           store_read_each(reg->store, progress_key(""), load_status, reg, err) &&
           store_read_each(reg->store, token_key(""), load_token, reg, err);
}

bool registry_add_admin(registry *reg, char secret[SECRET_LENGTH + 1], error_info *err) {
    enum {
        MOST_ADMINS = 16,
    };
    batch b = {0};
    token *t = token_issue(&reg->tokens, ROLE_ADMIN, "", secret);
    list_append(&reg->staff, &t->in_session);
    token_put(t, &b);
    // Those that an admin has issued have labels.
    unsigned printed = 0;
    for (list_node *node = reg->staff.last; node;) {
        token *older = CONTAINER_OF(node, token, in_session);
        node = node->previous;
        if (!*older->label && ++printed > MOST_ADMINS) {
            token_put_deletion(older, &b);
            registry_revoke(reg, older, "");
        }
    }
    bool ok = store_run_now(reg->store, &b, err);
    batch_clear(&b);
    return ok;
}
