#include "server/cluster/rollback.h"

#include <stdlib.h>

#include "proto/wire.h"
#include "server/cluster/record_store.h"
#include "server/store/keys.h"
#include "server/util/log.h"

typedef struct notice {
    arena memory;
    Mashzal__Cluster__Rollback *body; ///< Its number is 0 if there is none.
    uint64_t revision;
} notice;

/// Free `n->memory` whatever the outcome.
static bool read_notice(const rollback_check *c, notice *n, error_info *err) {
    buffer value = {0};
    bool ok =
        jetstream_get(c->jetstream, BUCKET_DIRECTORY, ROLLBACK_KEY, &value, &n->revision, err);
    n->body =
        arena_unpack(&n->memory, &mashzal__cluster__rollback__descriptor, buffer_bytes(&value));
    buffer_free(&value);
    return ok;
}

static const char *lease_holder(const char *key) {
    return key_after(key, key_of(NODE_PREFIX));
}

static record_key own_lease_key(const rollback_check *c) {
    return key_of(NODE_PREFIX "%s", c->node);
}

static void forget_revisions(jetstream_status *status) {
    for (bucket in = 0; in < BUCKETS; in++)
        status->highest[in] = 0;
}

bool rollback_skip_earlier(rollback_check *c, error_info *err) {
    forget_revisions(c->jetstream->status);
    c->jetstream->status->write_lost = false;
    notice n = {0};
    bool ok = read_notice(c, &n, err);
    c->handled = n.body->number;
    arena_free(&n.memory);
    return ok;
}

// Detecting.

static bool compare_last_revisions(const rollback_check *c, error_info *err) {
    jetstream_status *status = c->jetstream->status;
    for (bucket in = 0; in < BUCKETS; in++) {
        uint64_t highest = status->highest[in], last;
        if (!jetstream_last_revision(c->jetstream, in, &last, err))
            return false;
        if (last < highest)
            status->write_lost = true;
    }
    return true;
}

static bool compare_page(void *check, const directory_entry *known, error_info *err) {
    jetstream *js = ((rollback_check *)check)->jetstream;
    uint64_t revision;
    if (lease_holder(known->key.text))
        return true;
    if (!jetstream_get(js, BUCKET_DIRECTORY, known->key.text, NULL, &revision, err))
        return false;
    if (revision < known->revision && (revision || known->value.size))
        js->status->write_lost = true;
    return true;
}

static bool add_if_alive(void *nodes, const directory_entry *known, error_info *err) {
    const char *node = lease_holder(known->key.text);
    if (node && known->value.size)
        buffer_printf(nodes, "%s ", node);
    return buffer_check(nodes, err);
}

static bool write_notice(const rollback_check *c, const notice *last, error_info *err) {
    buffer nodes = {0}, value = {0};
    buffer_printf(&nodes, " %s ", c->node);
    bool ok = directory_copy_each(c->directory, add_if_alive, &nodes, err);
    Mashzal__Cluster__Rollback body = MASHZAL__CLUSTER__ROLLBACK__INIT;
    body.version = PAGE_VERSION;
    body.number = c->handled + 1;
    body.nodes = (char *)buffer_text(&nodes);
    wire_pack(&body.base, &value);
    forget_revisions(c->jetstream->status);
    ok = ok && buffer_check(&value, err) &&
         jetstream_put(c->jetstream, BUCKET_DIRECTORY, ROLLBACK_KEY, buffer_bytes(&value),
                       &(uint64_t){last->revision}, err);
    buffer_free(&nodes);
    buffer_free(&value);
    return ok;
}

/// Sets `write_lost` if there are signs of that.
static bool examine(rollback_check *c, uint64_t *lease_revision, bool *lease_is_empty,
                    error_info *err) {
    buffer lease = {0};
    bool ok = compare_last_revisions(c, err) &&
              jetstream_get(c->jetstream, BUCKET_DIRECTORY, own_lease_key(c).text, &lease,
                            lease_revision, err);
    *lease_is_empty = !lease.size;
    buffer_free(&lease);
    if (!ok || *lease_is_empty)
        return ok;
    if (*lease_revision < c->lease_revision)
        c->jetstream->status->write_lost = true;
    return !c->thorough || directory_copy_each(c->directory, compare_page, c, err);
}

bool rollback_detect(rollback_check *c, rollback_finding *finding, error_info *err) {
    uint64_t lease_revision = 0;
    bool lease_is_empty;
    notice n = {0};
    // The notice is read last. If another node's repair has hidden the signs, its notice is there.
    bool ok = examine(c, &lease_revision, &lease_is_empty, err) && read_notice(c, &n, err);
    if (ok) {
        bool announced = n.body->number > c->handled, noticed = c->jetstream->status->write_lost;
        // A lease that is missing has been lost by NATS, or else was ended long ago and swept.
        bool lost_by_nats =
            announced ? strstr(n.body->nodes, key_of(" %s ", c->node).text) != NULL : noticed;
        if (lease_is_empty && (lease_revision || (c->lease_revision && !lost_by_nats)))
            *finding = LEASE_HAS_ENDED;
        else
            *finding = announced || noticed ? STORE_IS_ROLLED_BACK : STORE_IS_INTACT;
        if (*finding == STORE_IS_INTACT)
            c->lease_revision = lease_revision;
        if (*finding == STORE_IS_ROLLED_BACK && !announced)
            ok = write_notice(c, &n, err);
    }
    arena_free(&n.memory);
    return ok;
}

// Repairing.

typedef struct repair {
    rollback_check *check;
    uint64_t notice_revision;
    uint64_t rewritten; ///< Keys.
} repair;

static bool is_owned_by(const buffer *value, const char *node) {
    arena memory = {0};
    const store_page *page = record_store_unpack(&memory, buffer_bytes(value), &(error_info){0});
    bool owned = page && strcmp(page->owner, node) == 0;
    arena_free(&memory);
    return owned;
}

static bool must_rewrite(const repair *r, const directory_entry *known, const buffer *stored,
                         uint64_t revision) {
    const buffer *value = &known->value;
    if (!revision)
        return true;
    // No key is used again once it has been deleted, so a tombstone is newer than any value.
    if (!stored->size || !value->size)
        return stored->size;
    if (stored->size == value->size && memcmp(stored->data, value->data, value->size) == 0)
        return false;
    if (revision < r->notice_revision)
        return revision < known->revision;
    // Another node has rewritten it, and may have missed the owner's last changes.
    const char *me = r->check->node;
    return !lease_holder(known->key.text) && is_owned_by(value, me) && is_owned_by(stored, me);
}

static bool repair_key(void *context, const directory_entry *known, error_info *err) {
    enum {
        ATTEMPTS = 3, ///< Other nodes are at the same work.
    };
    repair *r = context;
    jetstream *js = r->check->jetstream;
    const char *key = known->key.text;
    if (strcmp(key, ROLLBACK_KEY) == 0)
        return true;
    buffer stored = {0};
    uint64_t revision;
    bool ok = false;
    for (int i = 0; !ok && i < ATTEMPTS; i++) {
        if (!jetstream_get(js, BUCKET_DIRECTORY, key, &stored, &revision, err))
            break;
        bool rewrite = must_rewrite(r, known, &stored, revision);
        ok = !rewrite ||
             jetstream_put(js, BUCKET_DIRECTORY, key, buffer_bytes(&known->value), &revision, err);
        r->rewritten += ok && rewrite;
    }
    if (ok)
        directory_copy_set_revision(r->check->directory, key, revision);
    buffer_free(&stored);
    return ok;
}

bool rollback_repair(rollback_check *c, error_info *err) {
    jetstream_status *status = c->jetstream->status;
    status->rollbacks++;
    forget_revisions(status);
    notice n = {0};
    bool ok = read_notice(c, &n, err);
    repair r = {.check = c, .notice_revision = n.revision};
    ok = ok && blob_store_rewrite_retained(c->blobs, c->jetstream, err) &&
         directory_copy_each(c->directory, repair_key, &r, err);
    buffer lease = {0};
    uint64_t revision;
    ok = ok && jetstream_get(c->jetstream, BUCKET_DIRECTORY, own_lease_key(c).text, &lease,
                             &revision, err);
    // A tombstone must not be written over. The next detection finds it.
    ok = ok && (lease.size || !revision ||
                error_raise(err, ERROR_UNAVAILABLE, "this node has lost its lease"));
    if (ok) {
        c->handled = n.body->number;
        c->lease_revision = revision;
        status->write_lost = false;
        LOG_WARNING("NATS has lost writes that it had acknowledged; what this node holds is being "
                    "written again",
                    NUMBER_FIELD("keys", r.rewritten));
    }
    buffer_free(&lease);
    arena_free(&n.memory);
    return ok;
}
