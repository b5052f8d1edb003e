#include "server/cluster/import.h"

#include <stdlib.h>

#include "server/cluster/nats_version.h"
#include "server/cluster/record_store.h"
#include "server/store/database.h"
#include "server/store/keys.h"

typedef struct import {
    database *from;
    jetstream_status status;
    jetstream jetstream;
    blob_store blob_store;
    record_store record_store;
    batch roots; ///< Has found all sessions, tokens and items.
    size_t copied, skipped;
} import;

static void want_descendants(const char *key, batch *wanted) {
    const char *session_id = key_after(key, session_key(""));
    const char *item_id = key_after(key, item_key(""));
    if (session_id) {
        batch_get(wanted, recording_key(session_id, ""));
        batch_get(wanted, spare_key(session_id));
        batch_get(wanted, progress_key(session_id));
        batch_get(wanted, start_key(session_id));
    } else if (item_id) {
        batch_get(wanted, contents_key(item_id));
    }
}

/// Adds a record and its descendants to `to`. Children are younger, so they stand after it.
static bool gather(import *im, size_t place, batch *to, error_info *err) {
    size_t count, more;
    const record *all = batch_found(&im->roots, &count);
    record copy;
    record_copy(&copy, &all[place]);
    batch_put(to, &copy);
    batch wanted = {0};
    want_descendants(all[place].key.text, &wanted);
    bool ok = database_run(im->from, &(batch *){&wanted}, 1, err);
    if (!ok)
        error_prefix(err, all[place].key.text);
    record *found = batch_found(&wanted, &more);
    for (size_t i = 0; i < more; i++)
        batch_put(to, &found[i]);
    batch_clear(&wanted);
    for (size_t i = place + 1; ok && i < count; i++)
        if (strcmp(all[i].parent.text, all[place].key.text) == 0)
            ok = gather(im, i, to, err);
    return ok;
}

/// A group that the cluster has already is left as it is.
static bool copy_record_group(import *im, size_t place, record_key root, error_info *err) {
    batch b = {.group = {.root = root}};
    uint64_t revision;
    bool ok = jetstream_get(&im->jetstream, BUCKET_DIRECTORY, root.text, NULL, &revision, err);
    ++*(revision ? &im->skipped : &im->copied);
    ok = ok && (revision || (gather(im, place, &b, err) &&
                             record_store_run(&im->record_store, &b, "", &revision, err)));
    batch_clear(&b);
    return ok;
}

static bool copy_all(import *im, error_info *err) {
    batch_get(&im->roots, session_key(""));
    batch_get(&im->roots, token_key(""));
    batch_get(&im->roots, item_key(""));
    bool ok = database_run(im->from, &(batch *){&im->roots}, 1, err);
    size_t count;
    const record *all = batch_found(&im->roots, &count);
    for (size_t i = 0; ok && i < count; i++)
        ok = *all[i].parent.text || copy_record_group(im, i, all[i].key, err);
    return ok;
}

static bool open_buckets(import *im, const cluster_options *o, error_info *err) {
    jetstream *js = &im->jetstream;
    unsigned release, replicas;
    if (!nats_client_open(&js->client, err) || !jetstream_count_replicas(js, o, &replicas, err) ||
        !nats_version_find(&js->client, replicas > 1, &release, err) ||
        !nats_version_check(release, replicas, err))
        return false;
    nats_version_advise(release);
    im->status.old_server = release < RECOMMENDED_NATS;
    return jetstream_make_buckets(js, o, err);
}

bool cluster_import(const cluster_options *o, error_info *err) {
    static const atomic_bool never_waits = true;
    const char *folder = o->import;
    if (!o->servers)
        return error_raise(err, ERROR_BAD_SETTING, "--import needs --cluster");
    if (!database_exists(folder))
        return error_raise(err, ERROR_NOT_FOUND, "the data folder %s holds no store", folder);
    import *im = must_allocate(1, sizeof *im);
    im->blob_store = (blob_store){.jetstream = &im->jetstream, .lock = PTHREAD_MUTEX_INITIALIZER};
    im->record_store.blob_store = &im->blob_store;
    im->record_store.giving_up = &never_waits;
    im->from = database_open(folder, 0, err);
    jetstream_init(&im->jetstream, &im->status, o, "mashzal import");
    bool ok = im->from && open_buckets(im, o, err) && copy_all(im, err);
    if (ok)
        printf("Copied %zu sessions, rooms, items and staff tokens; the cluster had %zu already.\n",
               im->copied, im->skipped);
    batch_clear(&im->roots);
    record_store_free(&im->record_store);
    nats_client_close(&im->jetstream.client);
    nats_client_close_library();
    database_close(im->from);
    free(im);
    return ok;
}
