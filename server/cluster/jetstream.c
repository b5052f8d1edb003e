#include "server/cluster/jetstream.h"

#include <stdlib.h>

#include "server/util/log.h"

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

bool jetstream_check(natsStatus status, error_info *err) {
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
        return jetstream_check(status, err);
    if (is_full(code, last_words()))
        return error_raise(err, ERROR_DISK_FULL,
                           "the cluster's store is full (%s); free some space", last_words());
    return error_raise(
        err, code == JSStreamReplicasNotSupportedErr ? ERROR_BAD_SETTING : ERROR_UNAVAILABLE,
        "NATS: %s", last_words());
}

/// Spares the wait for an answer that cannot come.
static bool is_connected(jetstream *b, error_info *err) {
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
    case NATS_CONNECTION_DISCONNECTED:
    case NATS_PROTOCOL_ERROR: // So ends a greeting that is cut short.
        return jetstream_check(status, err);
    case NATS_CONNECTION_AUTH_FAILED:
        return error_raise(err, ERROR_UNAUTHENTICATED, "NATS refuses the credentials");
    case NATS_SSL_ERROR:
    case NATS_ERR:
        return error_raise(err, ERROR_BAD_SETTING, "NATS: %s", last_words());
    default:
        return error_raise(err, ERROR_BAD_SETTING, "NATS: %s", natsStatus_GetText(status));
    }
}

bool jetstream_connect(jetstream *b, const cluster_options *o, const char *name, error_info *err) {
    natsOptions *how = NULL;
    if (!jetstream_check(natsOptions_Create(&how), err))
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
    bool ok =
        set_servers(how, o->servers, err) && set_trust(how, o, err) &&
        explain_refusal(natsConnection_Connect(&b->connection, how), err) &&
        jetstream_check(natsConnection_JetStream(&b->jetstream, b->connection, &patience), err);
    natsOptions_Destroy(how);
    return ok;
}

void jetstream_close(jetstream *b) {
    jsCtx_Destroy(b->jetstream);
    natsConnection_Destroy(b->connection);
    *b = (jetstream){0};
}

uint64_t jetstream_reconnections(jetstream *b) {
    natsStatistics *counts = NULL;
    uint64_t reconnections = 0;
    if (natsStatistics_Create(&counts) == NATS_OK &&
        natsConnection_GetStats(b->connection, counts) == NATS_OK)
        natsStatistics_GetCounts(counts, NULL, NULL, NULL, NULL, &reconnections);
    natsStatistics_Destroy(counts);
    return reconnections;
}

void jetstream_close_library(void) {
    nats_CloseAndWait(0);
}

static bool make_bucket(jetstream *b, bucket which, const cluster_options *o, error_info *err) {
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
    config.Replicas = o->replicas;
    if (which == BUCKET_BLOBS && o->store_mebibytes != LIMIT_NONE)
        config.MaxBytes = (int64_t)o->store_mebibytes << 20;
    status = js_AddStream(NULL, b->jetstream, &config, NULL, &code);
    return check_answer(status, code, err);
}

bool jetstream_make_buckets(jetstream *b, const cluster_options *o, error_info *err) {
    bool ok = is_connected(b, err);
    for (bucket which = 0; ok && which < BUCKETS; which++)
        ok = make_bucket(b, which, o, err);
    return ok;
}

bool jetstream_get(jetstream *b, bucket in, const char *key, buffer *value, uint64_t *revision,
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
    buffer_add(value, jetstream_payload(found).data, jetstream_payload(found).size);
    natsMsg_Destroy(found);
    return buffer_check(value, err);
}

bool jetstream_put(jetstream *b, bucket in, const char *key, bytes value, uint64_t *revision,
                   error_info *err) {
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

bool jetstream_erase(jetstream *b, bucket in, uint64_t revision) {
    return js_DeleteMsg(b->jetstream, stream_of(in).text, revision, NULL, NULL) == NATS_OK;
}

bool jetstream_last_revision(jetstream *b, bucket in, uint64_t *revision, error_info *err) {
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

bool jetstream_is_alive(jetstream *b, const char *node, bool *alive, error_info *err) {
    char key[NAME_BYTES / 2];
    snprintf(key, sizeof key, NODE_PREFIX "%s", node);
    buffer beat = {0};
    uint64_t revision;
    bool ok = !*node || jetstream_get(b, BUCKET_DIRECTORY, key, &beat, &revision, err);
    *alive = beat.size > 0;
    buffer_free(&beat);
    return ok;
}

// Feeds. libnats has "ordered consumers" for this, but in 3.4 the thread that renews one after a
// reconnection can crash the process.

/// Has NATS send a bucket's revisions from `first` on. `*waiting` is how many there are now.
static bool start_consumer(jetstream *b, const jetstream_feed *f, uint64_t first, bool with_values,
                           uint64_t *waiting, error_info *err) {
    jsConsumerConfig config;
    jsConsumerConfig_Init(&config);
    config.Name = f->consumer;
    config.DeliverSubject = f->inbox;
    config.DeliverPolicy = js_DeliverByStartSequence;
    config.OptStartSeq = first;
    config.AckPolicy = js_AckNone;
    config.HeadersOnly = !with_values;
    config.MemoryStorage = true;
    config.Replicas = 1;
    jsConsumerInfo *info = NULL;
    jsErrCode code = 0;
    natsStatus status =
        js_AddConsumer(&info, b->jetstream, stream_of(f->bucket).text, &config, NULL, &code);
    if (status == NATS_OK)
        *waiting = info->NumPending + info->Delivered.Consumer;
    jsConsumerInfo_Destroy(info);
    return check_answer(status, code, err);
}

static void end_consumer(jetstream *b, const jetstream_feed *f) {
    if (*f->consumer)
        js_DeleteConsumer(b->jetstream, stream_of(f->bucket).text, f->consumer, NULL, NULL);
}

/// Passes a message on if it is the consumer's next, and frees it. `*waiting` follow it.
static bool take_in_order(jetstream_feed *f, natsMsg *m, uint64_t *waiting) {
    jsMsgMetaData *meta = NULL;
    bool is_next = natsMsg_GetMetaData(&meta, m) == NATS_OK &&
                   strcmp(meta->Consumer, f->consumer) == 0 &&
                   meta->Sequence.Consumer == f->taken + 1;
    if (is_next) {
        f->taken++;
        *waiting = meta->NumPending;
        f->visit(f->context, natsMsg_GetSubject(m) + strlen(subject_of(f->bucket, "").text),
                 jetstream_payload(m), meta->Sequence.Stream);
    }
    jsMsgMetaData_Destroy(meta);
    natsMsg_Destroy(m);
    return is_next;
}

static void take_change(natsConnection *from, natsSubscription *of, natsMsg *m, void *context) {
    (void)from;
    (void)of;
    jetstream_feed *f = context;
    pthread_mutex_lock(&f->lock);
    take_in_order(f, m, &(uint64_t){0});
    pthread_mutex_unlock(&f->lock);
}

/// Without a handler, messages wait to be asked for.
static bool subscribe(jetstream *b, jetstream_feed *f, natsMsgHandler handler, error_info *err) {
    natsStatus status = f->inbox ? NATS_OK : natsInbox_Create(&f->inbox);
    if (status == NATS_OK)
        status = handler ? natsConnection_Subscribe(&f->subscription, b->connection, f->inbox,
                                                    handler, f)
                         : natsConnection_SubscribeSync(&f->subscription, b->connection, f->inbox);
    return jetstream_check(status, err) &&
           jetstream_check(natsSubscription_SetPendingLimits(f->subscription, -1, -1), err);
}

void jetstream_feed_free(jetstream_feed *f) {
    natsSubscription_Destroy(f->subscription);
    natsInbox_Destroy(f->inbox);
}

bool jetstream_list(jetstream *b, bucket in, bool with_values, jetstream_visitor *visit,
                    void *context, error_info *err) {
    jetstream_feed f = {.bucket = in, .visit = visit, .context = context};
    random_text(f.consumer, ID_LENGTH);
    uint64_t waiting = 0;
    bool ok = subscribe(b, &f, NULL, err) && start_consumer(b, &f, 1, with_values, &waiting, err);
    for (natsMsg *m; ok && waiting;)
        ok = jetstream_check(natsSubscription_NextMsg(&m, f.subscription, LIST_WAIT), err) &&
             (take_in_order(&f, m, &waiting) ||
              error_raise(err, ERROR_UNAVAILABLE, "NATS: part of a listing was lost"));
    end_consumer(b, &f);
    jetstream_feed_free(&f);
    return ok;
}

bool jetstream_watch(jetstream *b, jetstream_feed *f, uint64_t first, jetstream_visitor *visit,
                     void *context, error_info *err) {
    end_consumer(b, f);
    pthread_mutex_lock(&f->lock);
    random_text(f->consumer, ID_LENGTH);
    f->bucket = BUCKET_DIRECTORY;
    f->taken = 0;
    f->visit = visit;
    f->context = context;
    pthread_mutex_unlock(&f->lock);
    return (f->subscription || subscribe(b, f, take_change, err)) &&
           start_consumer(b, f, first, true, &(uint64_t){0}, err);
}
