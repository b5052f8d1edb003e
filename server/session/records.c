#include "server/session/records.h"

#include <stdlib.h>
#include <time.h>

#include "proto/wire.h"
#include "server/store/keys.h"

const char *session_record_owner(const session *s) {
    const char *owner = NULL;
    EACH_HOOK (i, s->registry, record_owner)
        owner = owner ? owner : s->registry->hooks[i]->record_owner(s);
    return owner;
}

record_group session_record_group(const session *s) {
    return (record_group){session_key(s->root), session_record_owner(s)};
}

bool session_is_recorded(const session *s) {
    return s->durable || session_record_owner(s);
}

void session_put(session *s, batch *b) {
    if (!session_is_recorded(s))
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
    if (session_record_owner(s))
        body.status = wire_field(buffer_bytes(&s->status));
    arena memory = {0};
    CALL_HOOKS(s->registry, pack, s, &memory, &body);
    record r = {.key = session_key(s->id),
                .parent = session_has_parent(s) ? session_key(s->root) : NO_KEY};
    wire_pack(&body.base, &r.body);
    batch_put(b, &r);
    arena_free(&memory);
}

/// Progress is a child of the Recording that it continues. So if that could not be stored, neither
/// can this, and the older pair stays whole.
void session_put_state(const session *s, const saved_state *saved, batch *b) {
    b->group = session_record_group(s);
    record_key recording = recording_key(s->id, saved->serial);
    record r;
    if (saved->recording.body.size) {
        record_copy(&r, &saved->recording);
        r.key = recording;
        r.parent = session_key(s->id);
        batch_put(b, &r);
        // A backend may only add to the blobs of a record that it has, so the old one goes first.
        batch_delete(b, spare_key(s->id), NO_KEY);
        record_copy(&r, &saved->spare);
        r.key = spare_key(s->id);
        r.parent = recording;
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
    if (session_is_recorded(s))
        batch_delete(b, session_key(s->id), NO_KEY);
}

void session_delete(const session *s) {
    batch *b = batch_new_unattended();
    session_put_deletion(s, b);
    store_submit(s->registry->store, b);
}

static void free_batch(mailbox_entry *l) {
    batch *b = CONTAINER_OF(l, batch, done);
    batch_clear(b);
    free(b);
}

batch *batch_new_unattended(void) {
    batch *b = must_allocate(1, sizeof *b);
    b->done.deliver = free_batch;
    return b;
}

session *session_unpack(registry *reg, const Mashzal__Stored__SessionRecord *body) {
    session *s = session_new(reg, body->id, body->name, !body->transient);
    s->created = body->created_unix_seconds;
    s->sharing = (sharing){body->keyboard, body->published, body->tryable};
    s->maker = body->maker;
    s->ends = body->ends_unix_seconds;
    buffer_add(&s->status, body->status.data, body->status.len);
    CALL_HOOKS(reg, unpack, s, body);
    session_open(s);
    return s;
}

Mashzal__Stored__SessionRecord session_record_after_damage(const char *id) {
    Mashzal__Stored__SessionRecord body = MASHZAL__STORED__SESSION_RECORD__INIT;
    body.id = (char *)id;
    body.name = "Recovered after damage";
    body.created_unix_seconds = time(NULL);
    return body;
}

void session_unpack_status(registry *reg, const record *progress) {
    arena memory = {0};
    Mashzal__Stored__Progress *body = arena_unpack(&memory, &mashzal__stored__progress__descriptor,
                                                   buffer_bytes(&progress->body));
    const char *id = key_after(progress->key.text, progress_key(""));
    session *s = id ? session_find(reg, id) : NULL;
    if (s)
        session_set_status(s, wire_bytes(body->status));
    arena_free(&memory);
}
