#include "server/cluster/bus.h"

#include <stdlib.h>

#include "server/log.h"

enum {
    MOST_SERVERS = 16,
    NAME_BYTES = 160,
    // In milliseconds.
    ANSWER_WAIT = 2000,
    RECONNECT_WAIT = 200,
    PING_INTERVAL = 2000,
    WRITE_WAIT = 10000,
    LIST_WAIT = 30000,
};

static const char *const bucket_names[BUCKETS] = {"mashzal-directory", "mashzal-lives",
                                                  "mashzal-blobs"};

typedef struct nats_name {
    char text[NAME_BYTES];
} nats_name;

static nats_name stream_of(bucket in) {
    nats_name name;
    snprintf(name.text, sizeof name.text, "KV_%s", bucket_names[in]);
    return name;
}

static nats_name subject_of(bucket in, const char *key) {
    nats_name name;
    snprintf(name.text, sizeof name.text, "$KV.%s.%s", bucket_names[in], key);
    return name;
}

bool bus_check(natsStatus status, error_info *err) {
    return status == NATS_OK ||
           error_raise(err, ERROR_UNAVAILABLE, "NATS: %s", natsStatus_GetText(status));
}

/// libnats' own words, without the place in its source that they begin with.
static const char *last_words(void) {
    const char *said = nats_GetLastError(NULL), *start = said ? strstr(said, "): ") : NULL;
    return start ? start + 3 : "";
}

static bool is_full(jsErrCode code, const char *words) {
    return code == JSAccountResourcesExceededErr || code == JSInsufficientResourcesErr ||
           code == JSStorageResourcesExceededErr ||
           (code == JSStreamStoreFailedErr &&
            (strstr(words, "exceeded") || strstr(words, "space")));
}

static bool check_answer(natsStatus status, jsErrCode code, error_info *err) {
    // So it is too while JetStream starts, or elects a leader.
    if (status == NATS_NO_RESPONDERS)
        return error_raise(err, ERROR_UNAVAILABLE, "NATS: JetStream is off or not ready");
    if (status == NATS_OK || !code)
        return bus_check(status, err);
    if (is_full(code, last_words()))
        return error_raise(err, ERROR_DISK_FULL,
                           "the cluster's store is full (%s); free some space", last_words());
    return error_raise(
        err, code == JSStreamReplicasNotSupportedErr ? ERROR_BAD_SETTING : ERROR_UNAVAILABLE,
        "NATS: %s", last_words());
}

/// Spares the wait for an answer that cannot come.
static bool is_connected(bus *b, error_info *err) {
    natsConnStatus status = natsConnection_Status(b->connection);
    if (status == NATS_CONN_STATUS_CLOSED)
        return error_raise(err, ERROR_UNAUTHENTICATED,
                           "NATS has closed the connection for good; check the credentials");
    return status == NATS_CONN_STATUS_CONNECTED ||
           error_raise(err, ERROR_UNAVAILABLE, "NATS is out of reach");
}

static void log_trouble(natsConnection *from, natsSubscription *of, natsStatus status,
                        void *context) {
    (void)from;
    (void)of;
    (void)context;
    LOG_WARNING("NATS reports trouble", TEXT_FIELD("error", natsStatus_GetText(status)));
}

static bool set_servers(natsOptions *to, const char *urls, error_info *err) {
    char *copy = must_copy_text(urls), *rest = copy;
    const char *servers[MOST_SERVERS];
    int count = 0;
    bool known = true;
    for (char *url; count < MOST_SERVERS && (url = strtok_r(rest, ", ", &rest));) {
        bool secure = strncmp(url, "tls://", 6) == 0;
        known &= secure || strncmp(url, "nats://", 7) == 0;
        if (secure)
            natsOptions_SetSecure(to, true);
        servers[count++] = url;
    }
    bool ok = count && known && natsOptions_SetServers(to, servers, count) == NATS_OK;
    free(copy);
    // A URL may hold a password, so none is quoted.
    return ok || error_raise(err, ERROR_BAD_SETTING,
                             "--cluster takes URLs like nats://HOST:4222 or tls://HOST:4222");
}

static bool set_trust(natsOptions *to, const cluster_options *o, error_info *err) {
    if (!o->certificate != !o->key)
        return error_raise(err, ERROR_BAD_SETTING, "--cluster-cert and --cluster-key go together");
    if (o->ca || o->certificate)
        natsOptions_SetSecure(to, true);
    return !((o->ca && natsOptions_LoadCATrustedCertificates(to, o->ca)) ||
             (o->key && natsOptions_LoadCertificatesChain(to, o->certificate, o->key)) ||
             (o->credentials &&
              natsOptions_SetUserCredentialsFromFiles(to, o->credentials, NULL))) ||
           error_raise(err, ERROR_BAD_SETTING, "NATS: %s", last_words());
}

static bool explain_refusal(natsStatus status, error_info *err) {
    switch (status) {
    case NATS_OK:
    case NATS_NO_SERVER:
    case NATS_TIMEOUT:
    case NATS_IO_ERROR:
    case NATS_SYS_ERROR:
    case NATS_CONNECTION_CLOSED:
        return bus_check(status, err);
    case NATS_CONNECTION_AUTH_FAILED:
        return error_raise(err, ERROR_UNAUTHENTICATED, "NATS refuses the credentials");
    case NATS_SSL_ERROR:
    case NATS_ERR:
        return error_raise(err, ERROR_BAD_SETTING, "NATS: %s", last_words());
    default:
        return error_raise(err, ERROR_BAD_SETTING, "NATS: %s", natsStatus_GetText(status));
    }
}

bool bus_connect(bus *b, const cluster_options *o, const char *name, error_info *err) {
    natsOptions *how = NULL;
    if (!bus_check(natsOptions_Create(&how), err))
        return false;
    natsOptions_SetName(how, name);
    natsOptions_SetErrorHandler(how, log_trouble, NULL);
    natsOptions_SetMaxReconnect(how, -1);
    natsOptions_SetReconnectWait(how, RECONNECT_WAIT);
    natsOptions_SetPingInterval(how, PING_INTERVAL);
    natsOptions_SetWriteDeadline(how, WRITE_WAIT);
    natsOptions_SetFailRequestsOnDisconnect(how, true);
    natsOptions_SetSendAsap(how, true);
    jsOptions patience;
    jsOptions_Init(&patience);
    patience.Wait = ANSWER_WAIT;
    bool ok = set_servers(how, o->servers, err) && set_trust(how, o, err) &&
              explain_refusal(natsConnection_Connect(&b->connection, how), err) &&
              bus_check(natsConnection_JetStream(&b->jetstream, b->connection, &patience), err);
    natsOptions_Destroy(how);
    return ok;
}

void bus_close(bus *b) {
    jsCtx_Destroy(b->jetstream);
    natsConnection_Destroy(b->connection);
    *b = (bus){0};
}

uint64_t bus_reconnections(bus *b) {
    natsStatistics *counts = NULL;
    uint64_t reconnections = 0;
    if (natsStatistics_Create(&counts) == NATS_OK &&
        natsConnection_GetStats(b->connection, counts) == NATS_OK)
        natsStatistics_GetCounts(counts, NULL, NULL, NULL, NULL, &reconnections);
    natsStatistics_Destroy(counts);
    return reconnections;
}

void bus_close_library(void) {
    nats_CloseAndWait(0);
}

static bool make_bucket(bus *b, bucket which, const options *o, error_info *err) {
    nats_name stream = stream_of(which), subjects = subject_of(which, ">");
    jsErrCode code = 0;
    jsStreamInfo *info = NULL;
    natsStatus status = js_GetStreamInfo(&info, b->jetstream, stream.text, NULL, &code);
    jsStreamInfo_Destroy(info);
    if (status != NATS_NOT_FOUND)
        return check_answer(status, code, err);
    // This is how NATS defines a key-value bucket. js_CreateKeyValue would not tell why it failed.
    jsStreamConfig config;
    jsStreamConfig_Init(&config);
    config.Name = stream.text;
    config.Subjects = (const char *[]){subjects.text};
    config.SubjectsLen = 1;
    config.MaxMsgsPerSubject = 1;
    config.Discard = js_DiscardNew;
    config.Storage = js_FileStorage;
    config.Replicas = o->cluster.replicas;
    if (which == BUCKET_BLOBS && o->limits.store_mebibytes != LIMIT_NONE)
        config.MaxBytes = (int64_t)o->limits.store_mebibytes << 20;
    status = js_AddStream(NULL, b->jetstream, &config, NULL, &code);
    return check_answer(status, code, err);
}

bool bus_make_buckets(bus *b, const options *o, error_info *err) {
    bool ok = is_connected(b, err);
    for (bucket which = 0; ok && which < BUCKETS; which++)
        ok = make_bucket(b, which, o, err);
    return ok;
}

bool bus_get(bus *b, bucket in, const char *key, buffer *value, uint64_t *revision,
             error_info *err) {
    value->size = *revision = 0;
    if (!is_connected(b, err))
        return false;
    natsMsg *found = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetLastMsg(&found, b->jetstream, stream_of(in).text,
                                      subject_of(in, key).text, NULL, &code);
    if (status != NATS_OK)
        return code == JSNoMessageFoundErr || check_answer(status, code, err);
    *revision = natsMsg_GetSequence(found);
    buffer_add(value, bus_payload(found).data, bus_payload(found).size);
    natsMsg_Destroy(found);
    return buffer_check(value, err);
}

bool bus_put(bus *b, bucket in, const char *key, bytes value, uint64_t *revision, error_info *err) {
    if (!is_connected(b, err))
        return false;
    jsPubOptions fence;
    jsPubOptions_Init(&fence);
    fence.ExpectNoMessage = !*revision;
    fence.ExpectLastSubjectSeq = *revision == ANY_REVISION ? 0 : *revision;
    jsPubAck *ack = NULL;
    jsErrCode code = 0;
    natsStatus status = js_Publish(&ack, b->jetstream, subject_of(in, key).text, value.data,
                                   (int)value.size, &fence, &code);
    if (status == NATS_MAX_PAYLOAD)
        return error_raise(err, ERROR_TOO_LARGE, "%s has grown past what NATS takes at once", key);
    if (status == NATS_OK)
        *revision = ack->Sequence;
    jsPubAck_Destroy(ack);
    return check_answer(status, code, err);
}

bool bus_erase(bus *b, bucket in, uint64_t revision) {
    return js_DeleteMsg(b->jetstream, stream_of(in).text, revision, NULL, NULL) == NATS_OK;
}

bool bus_last_revision(bus *b, bucket in, uint64_t *revision, error_info *err) {
    if (!is_connected(b, err))
        return false;
    jsStreamInfo *info = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetStreamInfo(&info, b->jetstream, stream_of(in).text, NULL, &code);
    if (status == NATS_OK)
        *revision = info->State.LastSeq;
    jsStreamInfo_Destroy(info);
    return check_answer(status, code, err);
}

bool bus_is_alive(bus *b, const char *node, bool *alive, error_info *err) {
    char key[NAME_BYTES / 2];
    snprintf(key, sizeof key, NODE_PREFIX "%s", node);
    buffer beat = {0};
    uint64_t revision;
    bool ok = !*node || bus_get(b, BUCKET_DIRECTORY, key, &beat, &revision, err);
    *alive = beat.size > 0;
    buffer_free(&beat);
    return ok;
}

bool bus_list(bus *b, bucket in, bool with_values, bus_visitor *visit, void *context,
              error_info *err) {
    kvStore *keys = NULL;
    kvWatcher *watcher = NULL;
    natsStatus status = js_KeyValue(&keys, b->jetstream, bucket_names[in]);
    if (status == NATS_OK)
        status = kvStore_WatchAll(&watcher, keys, &(kvWatchOptions){.MetaOnly = !with_values});
    kvEntry *e = NULL;
    while (status == NATS_OK && (status = kvWatcher_Next(&e, watcher, LIST_WAIT)) == NATS_OK && e) {
        visit(context, kvEntry_Key(e), (bytes){kvEntry_Value(e), kvEntry_ValueLen(e)},
              kvEntry_Revision(e));
        kvEntry_Destroy(e);
    }
    kvWatcher_Destroy(watcher);
    kvStore_Destroy(keys);
    return bus_check(status, err);
}

bool bus_watch(bus *b, uint64_t first, natsMsgHandler handler, void *context,
               natsSubscription **watch, error_info *err) {
    nats_name stream = stream_of(BUCKET_DIRECTORY);
    jsSubOptions how;
    jsSubOptions_Init(&how);
    how.Stream = stream.text;
    how.Ordered = true;
    how.Config.DeliverPolicy = js_DeliverByStartSequence;
    how.Config.OptStartSeq = first;
    jsErrCode code = 0;
    natsStatus status = js_Subscribe(watch, b->jetstream, subject_of(BUCKET_DIRECTORY, ">").text,
                                     handler, context, NULL, &how, &code);
    return check_answer(status, code, err);
}

void bus_unwrap(natsMsg *change, bus_visitor *visit, void *context) {
    jsMsgMetaData *meta = NULL;
    size_t prefix = strlen(subject_of(BUCKET_DIRECTORY, "").text);
    if (natsMsg_GetMetaData(&meta, change) == NATS_OK)
        visit(context, natsMsg_GetSubject(change) + prefix, bus_payload(change),
              meta->Sequence.Stream);
    jsMsgMetaData_Destroy(meta);
    natsMsg_Destroy(change);
}
