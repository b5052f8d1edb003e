// Sessions and tokens in the store: writing them, falling asleep, waking, and coming back at start.
#include <stdlib.h>

#include "proto/wire.h"
#include "server/util/arena.h"
#include "server/util/log.h"
#include "server/classroom/room.h"
#include "server/store/keys.h"

lineage session_lineage(const session *s) {
    return (lineage){session_key(s->root), s->owner};
}

/// A cluster has records of transient sessions too, so that all its nodes know of them.
static bool is_recorded(const session *s) {
    return s->durable || s->owner;
}

void session_put(session *s, batch *b) {
    if (!is_recorded(s))
        return;
    b->lineage = session_lineage(s);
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
                .parent = s->pupil ? session_key(s->room->desk->id) : NO_KEY};
    wire_pack(&body.base, &r.body);
    batch_put(b, &r);
    arena_free(&memory);
}

void room_put_start(const room *rm, const saved_life *seed, batch *b) {
    b->lineage = session_lineage(rm->desk);
    record r;
    record_copy(&r, &seed->recording);
    r.key = start_key(rm->desk->id);
    r.parent = session_key(rm->desk->id);
    batch_put(b, &r);
}

void room_get_start(const room *rm, batch *b) {
    b->lineage = session_lineage(rm->desk);
    batch_get(b, start_key(rm->desk->id));
}

/// Progress hangs from the Recording that it continues. So if that could not be stored, neither can
/// this, and the older pair stays whole.
void session_put_life(const session *s, const saved_life *saved, batch *b) {
    b->lineage = session_lineage(s);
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
    b->lineage = session_lineage(s);
    if (is_recorded(s))
        batch_delete(b, session_key(s->id), NO_KEY);
}

static lineage token_lineage(const token *t) {
    return t->session ? session_lineage(t->session) : (lineage){.root = token_key(t->id)};
}

void token_put(const token *t, batch *b) {
    if (t->session && !is_recorded(t->session))
        return;
    b->lineage = token_lineage(t);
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
    b->lineage = token_lineage(t);
    if (!t->session || is_recorded(t->session))
        batch_delete(b, token_key(t->id), NO_KEY);
}

static void set_trouble(session *s, const error_info *err) {
    if (!err->code && !s->store_trouble)
        return;
    if (err->code && !s->store_trouble)
        LOG_WARNING("store failed", TEXT_FIELD("session", s->id),
                    TEXT_FIELD("error", err->message));
    // The first failure names the cause. Saves that were already on their way fail because of it.
    if (err->code && s->store_trouble)
        return;
    free(s->store_trouble);
    s->store_trouble = err->code ? must_copy_text(err->message) : NULL;
    session_changed(s);
}

/// Work that is under way for a session. The session may close meanwhile, so it is known by its id.
typedef struct errand {
    batch batch;
    job job;
    hall *hall;
    char id[ID_LENGTH + 1];
    record recording, progress;
    bool then_sleep;
} errand;

static errand *errand_new(const session *s) {
    errand *e = must_allocate(1, sizeof *e);
    e->hall = s->hall;
    memcpy(e->id, s->id, sizeof e->id);
    return e;
}

static void errand_free(errand *e) {
    batch_clear(&e->batch);
    record_free(&e->recording);
    record_free(&e->progress);
    free(e);
}

// Waking.

static bool load_life(job *j, runner *r) {
    errand *e = CONTAINER_OF(j, errand, job);
    if (life_load(&r->life, &e->recording, &e->progress, &j->error))
        return true;
    runner_unload(r);
    return false;
}

static void fail_to_wake(session *s, const error_info *err) {
    s->asleep = true;
    set_trouble(s, err);
}

static void on_loaded(letter *l) {
    errand *e = CONTAINER_OF(l, errand, job.done);
    session *s = session_find(e->hall, e->id);
    if (s && e->job.error.code)
        fail_to_wake(s, &e->job.error);
    errand_free(e);
}

static void begin_life(session *s, errand *e) {
    s->asleep = false;
    s->last_used = uv_now(s->hall->loop);
    e->job = (job){.done = {.deliver = on_loaded}, .work = load_life, .needs_no_machine = true};
    runner_submit(&s->runner, &e->job);
}

void session_start(session *s, const saved_life *seed) {
    errand *e = errand_new(s);
    record_copy(&e->recording, &seed->recording);
    record_copy(&e->progress, &seed->progress);
    begin_life(s, e);
}

static void on_fetched(letter *l) {
    errand *e = CONTAINER_OF(l, errand, batch.done);
    session *s = session_find(e->hall, e->id);
    size_t count;
    record *found = batch_found(&e->batch, &count);
    if (!e->batch.error.code && count != 2)
        error_set(&e->batch.error, ERROR_DAMAGED_FILE, "the store lacks its state");
    if (s && !e->batch.error.code) {
        record_copy(&e->recording, &found[0]);
        record_copy(&e->progress, &found[1]);
        begin_life(s, e);
    } else {
        if (s)
            fail_to_wake(s, &e->batch.error);
        errand_free(e);
    }
    if (!s)
        return;
    s->waking = false;
    LIST_DRAIN (job, j, &s->deferred, done.node)
        runner_submit(&s->runner, j);
}

void session_wake(session *s) {
    s->retiring = false;
    s->last_used = uv_now(s->hall->loop);
    if (!s->asleep || s->away)
        return;
    s->asleep = false;
    s->waking = true;
    session_changed(s);
    errand *e = errand_new(s);
    e->batch.done.deliver = on_fetched;
    e->batch.lineage = session_lineage(s);
    batch_get(&e->batch, recording_key(s->id, ""));
    batch_get(&e->batch, progress_key(s->id));
    store_submit(s->hall->store, &e->batch);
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
    uint64_t unused = uv_now(s->hall->loop) - s->last_used;
    return s->durable && !s->asleep && !s->waking && !s->viewers && !s->calls &&
           unused >= (uint64_t)s->hall->limits->idle_seconds * 1000;
}

void hall_retire_idle(hall *h) {
    LIST_EACH (session, s, &h->sessions, in_hall) {
        if (is_idle(s) && !s->retiring) {
            s->retiring = true;
            runner_send(&s->runner, SIGNAL_SAVE_ALL);
        }
    }
}

static bool unload(job *j, runner *r) {
    (void)j;
    runner_unload(r);
    return true;
}

static void on_unloaded(letter *l) {
    errand_free(CONTAINER_OF(l, errand, job.done));
}

static void submit_save(session *s, errand *e) {
    s->saves++;
    store_submit(s->hall->store, &e->batch);
}

void session_drop_next_save(session *s) {
    if (s->next_save)
        errand_free(s->next_save);
    s->next_save = NULL;
}

static void on_kept(letter *l) {
    errand *e = CONTAINER_OF(l, errand, batch.done);
    const error_info *err = &e->batch.error;
    session *s = session_find(e->hall, e->id);
    if (!s && err->code)
        LOG_WARNING("store failed", TEXT_FIELD("session", e->id),
                    TEXT_FIELD("error", err->message));
    if (s)
        set_trouble(s, err);
    if (s && err->code)
        runner_send(&s->runner, SIGNAL_SAVE_FAILED);
    if (s && !--s->saves && s->next_save) {
        submit_save(s, s->next_save);
        s->next_save = NULL;
    }
    bool sleeps = s && e->then_sleep && s->retiring && !err->code && is_idle(s);
    if (s && e->then_sleep)
        s->retiring = false;
    // One that did not fit is tried again after another idle spell, not at every round.
    if (s && e->then_sleep && err->code)
        s->last_used = uv_now(s->hall->loop);
    if (!sleeps) {
        errand_free(e);
        return;
    }
    s->asleep = true;
    session_changed(s);
    e->job = (job){.done = {.deliver = on_unloaded}, .work = unload};
    runner_submit(&s->runner, &e->job);
}

void session_keep(session *s, const saved_life *saved, bool last) {
    if (!s->durable || s->asleep || s->waking)
        return;
    errand *e = errand_new(s);
    e->then_sleep = last;
    e->batch.done.deliver = on_kept;
    session_put_life(s, saved, &e->batch);
    session_drop_next_save(s);
    // Mere progress, which no call waits for, does not pile up in a store that has fallen behind.
    if (s->saves && !s->calls && !saved->recording.body.size)
        s->next_save = e;
    else
        submit_save(s, e);
}

static void on_deleted(letter *l) {
    errand_free(CONTAINER_OF(l, errand, batch.done));
}

void session_delete(const session *s) {
    errand *e = errand_new(s);
    e->batch.done.deliver = on_deleted;
    session_put_deletion(s, &e->batch);
    store_submit(s->hall->store, &e->batch);
}

/// Should the deletion fail, the token expires again after a restart.
void hall_expire(hall *h, list *tokens) {
    LIST_EACH (token, t, tokens, in_session) {
        if (!token_has_expired(t))
            continue;
        errand *e = must_allocate(1, sizeof *e);
        e->batch.done.deliver = on_deleted;
        token_put_deletion(t, &e->batch);
        store_submit(h->store, &e->batch);
        hall_revoke(h, t, "the link has expired");
    }
}

// Coming back.

session *session_unpack(hall *h, const Mashzal__Stored__SessionRecord *body) {
    session *s = session_new(h, body->id, body->name, !body->transient);
    s->created = body->created_unix_seconds;
    s->sharing = (sharing){body->keyboard, body->published, body->tryable};
    s->maker = body->maker;
    s->ends = body->ends_unix_seconds;
    buffer_add(&s->status, body->status.data, body->status.len);
    room_unpack(s, body);
    session_open(s);
    return s;
}

void session_unpack_status(hall *h, const record *progress) {
    arena memory = {0};
    Mashzal__Stored__Progress *body = arena_unpack(&memory, &mashzal__stored__progress__descriptor,
                                                   buffer_bytes(&progress->body));
    session *s = session_find(h, key_after(progress->key.text, progress_key("")));
    if (s)
        session_set_status(s, wire_bytes(body->status));
    arena_free(&memory);
}

void token_unpack(hall *h, bytes packed) {
    arena memory = {0};
    Mashzal__Stored__TokenRecord *body =
        arena_unpack(&memory, &mashzal__stored__token_record__descriptor, packed);
    session *s = session_find(h, body->session);
    token *t =
        body->hash.len == DIGEST_BYTES && (s || body->role >= ROLE_TEACHER)
            ? token_adopt(&h->tokens, *(digest *)body->hash.data, body->id, body->role, body->label)
            : NULL;
    if (t) {
        t->session = s;
        t->expires = body->expires_unix_seconds;
        list_append(s ? &s->tokens : &h->staff, &t->in_session);
    }
    arena_free(&memory);
}

static void load_session(void *h, const record *r) {
    arena memory = {0};
    session_unpack(h, arena_unpack(&memory, &mashzal__stored__session_record__descriptor,
                                   buffer_bytes(&r->body)));
    arena_free(&memory);
}

static void load_status(void *h, const record *r) {
    session_unpack_status(h, r);
}

static void load_token(void *h, const record *r) {
    token_unpack(h, buffer_bytes(&r->body));
}

bool hall_load(hall *h, error_info *err) {
    return store_read_each(h->store, session_key(""), load_session, h, err) &&
           store_read_each(h->store, progress_key(""), load_status, h, err) &&
           store_read_each(h->store, token_key(""), load_token, h, err);
}

bool hall_add_admin(hall *h, char secret[SECRET_LENGTH + 1], error_info *err) {
    enum {
        MOST_ADMINS = 16,
    };
    batch b = {0};
    token *t = token_issue(&h->tokens, ROLE_ADMIN, "", secret);
    list_append(&h->staff, &t->in_session);
    token_put(t, &b);
    // Those that an admin has issued have labels.
    unsigned printed = 0;
    for (list_node *node = h->staff.last; node;) {
        token *older = CONTAINER_OF(node, token, in_session);
        node = node->previous;
        if (!*older->label && ++printed > MOST_ADMINS) {
            token_put_deletion(older, &b);
            hall_revoke(h, older, "");
        }
    }
    bool ok = store_run_now(h->store, &b, err);
    batch_clear(&b);
    return ok;
}
