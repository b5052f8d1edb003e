#include "server/cluster/backend.h"

#include <uv.h>

#include "proto/wire.h"
#include "server/cluster/nats_version.h"
#include "server/store/keys.h"
#include "server/util/log.h"

enum {
    LEASE_SECONDS = 10,
    /// An election in NATS takes 4 to 9 s, and a split vote as much again. Three quarters of this
    /// outlast both, with the time that a node needs to find the new leader.
    REPLICATED_LEASE_SECONDS = 30,
    /// Three quarters of a shorter one do not outlast even the first round.
    LEAST_REPLICATED_LEASE_SECONDS = 20,
};

/// Five minutes. NATS flushes its files every two at the latest.
#define UNFLUSHED_NANOSECONDS 300000000000ULL

void backend_init(backend *b, const cluster_options *o, const char *address) {
    *b = (backend){
        .options = o,
        .blobs = {.jetstream = &b->store_connection, .lock = PTHREAD_MUTEX_INITIALIZER},
        .directory = {.lock = PTHREAD_MUTEX_INITIALIZER},
        .watch = {.lock = PTHREAD_MUTEX_INITIALIZER},
        .check = {&b->lease_connection, &b->directory, &b->blobs, b->node},
    };
    jetstream_init(&b->lease_connection, &b->status, o, key_of("mashzal %s lease", address).text);
    jetstream_init(&b->store_connection, &b->status, o, key_of("mashzal %s store", address).text);
    b->store_connection.needs_verified_store = true;
    nats_client_init(&b->link_connection, o, key_of("mashzal %s post", address).text,
                     &b->status.interruptions);
}

void backend_close(backend *b) {
    bucket_reader_stop(&b->watch);
    nats_client_close(&b->lease_connection.client);
    nats_client_close(&b->store_connection.client);
    nats_client_close(&b->link_connection);
    bucket_reader_free(&b->watch);
    natsSubscription_Destroy(b->link_subscription);
    nats_client_close_library();
    blob_store_free(&b->blobs);
    directory_copy_clear(&b->directory);
}

unsigned backend_lease_seconds(const cluster_options *o, unsigned replicas) {
    if (o->lease_seconds)
        return o->lease_seconds;
    return replicas > 1 ? REPLICATED_LEASE_SECONDS : LEASE_SECONDS;
}

// Connections.

static bool listen_to_nodes(backend *b, error_info *err) {
    if (natsSubscription_IsValid(b->link_subscription))
        return true;
    natsSubscription_Destroy(b->link_subscription);
    b->link_subscription = NULL;
    return nats_client_subscribe(&b->link_connection, b->link_subject.text, b->on_link_message,
                                 b->link_context, &b->link_subscription, err);
}

/// A node that cannot store, or cannot hear the others, must not keep its lease.
static bool open_connections(backend *b, error_info *err) {
    bool ok = nats_client_open(&b->lease_connection.client, err) &&
              nats_client_open(&b->link_connection, err) &&
              nats_client_open(&b->store_connection.client, err) && listen_to_nodes(b, err);
    b->disconnected = !ok;
    return ok;
}

/// At start, and whenever the lease connection is to another server or one that has restarted.
static bool check_server(backend *b, error_info *err) {
    jetstream *js = &b->lease_connection;
    unsigned release, replicas;
    if (!jetstream_count_replicas(js, b->options, &replicas, err) ||
        !nats_version_find(&js->client, replicas > 1 && !b->release, &release, err) ||
        !nats_version_check(release, replicas, err))
        return false;
    if (release != b->release)
        nats_version_advise(release);
    unsigned seconds = b->options->lease_seconds;
    if (replicas != b->replicas && replicas > 1 && seconds &&
        seconds < LEAST_REPLICATED_LEASE_SECONDS)
        LOG_WARNING("this --cluster-lease is too short for an election in NATS; machines may stop "
                    "when a NATS server is lost",
                    NUMBER_FIELD("least", LEAST_REPLICATED_LEASE_SECONDS));
    b->release = release;
    b->replicas = replicas;
    b->status.old_server = release < RECOMMENDED_NATS;
    return true;
}

// The watch.

static void on_watched(void *context, const char *key, bytes value, uint64_t revision) {
    backend *b = context;
    jetstream_note_revision(&b->status, BUCKET_DIRECTORY, revision);
    bool is_new = directory_copy_note_watched(&b->directory, key, value, revision);
    bool is_notice = strcmp(key, ROLLBACK_KEY) == 0;
    b->status.interruptions += is_notice && is_new;
    if (key_after(key, key_of(NODE_PREFIX)) || (is_new && !is_notice))
        b->on_change(b->change_context, key, value, revision);
    else
        b->on_change(b->change_context, "", (bytes){0}, revision);
}

static void stop_watch(backend *b) {
    bucket_reader_stop(&b->watch);
    b->watching = false;
}

static bool keep_watching(backend *b, const lease_renewal *r, error_info *err) {
    if (b->watching && !r->restart_watch)
        return true;
    stop_watch(b);
    b->on_change = r->on_change;
    b->change_context = r->context;
    b->watching =
        bucket_reader_watch(&b->watch, &b->lease_connection, r->watch_from, on_watched, b, err);
    return b->watching;
}

// Renewing.

static bool begin_node(backend *b, const char *node, error_info *err) {
    stop_watch(b);
    directory_copy_clear(&b->directory);
    b->check.lease_revision = 0;
    b->status.rollbacks += *b->node != 0;
    if (!rollback_skip_earlier(&b->check, err))
        return false;
    snprintf(b->node, sizeof b->node, "%s", node);
    return true;
}

static bool verify_store(backend *b, lease_renewal *r, error_info *err) {
    uint64_t interruptions = b->status.interruptions;
    uint64_t connects = b->lease_connection.client.connects;
    bool is_new_node = strcmp(b->node, r->node) != 0, reconnected = connects != b->connects;
    if (!is_new_node && interruptions == b->status.verified)
        return true;
    if ((reconnected && !check_server(b, err)) ||
        !jetstream_make_buckets(&b->lease_connection, b->options, err) ||
        (is_new_node && !begin_node(b, r->node, err)))
        return false;
    // A watch does not outlast a restart of NATS.
    if (reconnected)
        stop_watch(b);
    rollback_finding finding;
    b->check.thorough = reconnected && b->status.old_server;
    if (!rollback_detect(&b->check, &finding, err))
        return false;
    if (finding == STORE_IS_ROLLED_BACK) {
        stop_watch(b);
        if (!rollback_repair(&b->check, err))
            return false;
    }
    r->lost = finding == LEASE_HAS_ENDED;
    r->rolled_back = finding == STORE_IS_ROLLED_BACK;
    r->states_in_doubt = r->rolled_back || b->check.thorough;
    b->connects = connects;
    b->status.verified = interruptions;
    return true;
}

static bool write_lease(backend *b, lease_renewal *r, error_info *err) {
    Mashzal__Cluster__Lease lease = MASHZAL__CLUSTER__LEASE__INIT;
    lease.workers = b->options->workers;
    lease.draining = r->draining;
    lease.lease_seconds = r->lease_seconds;
    lease.sent = uv_hrtime();
    buffer value = {0};
    wire_pack(&lease.base, &value);
    bool ok = buffer_check(&value, err) &&
              jetstream_put(&b->lease_connection, BUCKET_DIRECTORY,
                            key_of(NODE_PREFIX "%s", r->node).text, buffer_bytes(&value),
                            &b->check.lease_revision, err);
    buffer_free(&value);
    // The lease has been ended, or NATS has lost it, or an attempt that timed out got through.
    b->status.interruptions += !ok;
    return ok;
}

bool backend_renew_lease(backend *b, lease_renewal *r, error_info *err) {
    if (!open_connections(b, err) || !verify_store(b, r, err))
        return false;
    r->lease_seconds = backend_lease_seconds(b->options, b->replicas);
    if (r->lost)
        return true;
    bool ok = write_lease(b, r, err);
    r->written = b->check.lease_revision;
    if (!ok || r->rolled_back)
        return ok;
    uint64_t flushed = GREATER(uv_hrtime(), UNFLUSHED_NANOSECONDS) - UNFLUSHED_NANOSECONDS;
    directory_copy_expire(&b->directory, flushed);
    blob_store_release_older(&b->blobs, flushed);
    return keep_watching(b, r, err);
}
