// libnats has "ordered consumers" for this, but in 3.4 the thread that renews one after a
// reconnection can crash the process.
#include "server/cluster/bucket_reader.h"

enum {
    LIST_MILLISECONDS = 30000, ///< How long a listing waits for its next key.
};

/// Has NATS send the bucket's revisions from `first` on. `*pending` is how many there are now.
static bool start_consumer(const bucket_reader *r, jetstream *js, uint64_t first, bool with_values,
                           uint64_t *pending, error_info *err) {
    jsConsumerConfig config;
    jsConsumerConfig_Init(&config);
    config.Name = r->consumer;
    config.DeliverSubject = r->inbox;
    config.DeliverPolicy = js_DeliverByStartSequence;
    config.OptStartSeq = first;
    config.AckPolicy = js_AckNone;
    config.HeadersOnly = !with_values;
    config.MemoryStorage = true;
    config.Replicas = 1;
    if (!jetstream_begin_request(js, err))
        return false;
    jsConsumerInfo *info = NULL;
    jsErrCode code = 0;
    natsStatus status = js_AddConsumer(&info, js->client.context, jetstream_stream(r->bucket).text,
                                       &config, NULL, &code);
    if (status == NATS_OK)
        *pending = info->NumPending + info->Delivered.Consumer;
    jsConsumerInfo_Destroy(info);
    return jetstream_end_request(js, status, code, err);
}

/// The consumer may have ended with its server, so no reply is waited for.
static void delete_consumer(const bucket_reader *r, jetstream *js) {
    if (!*r->consumer || !nats_client_acquire(&js->client, &(error_info){0}))
        return;
    char subject[2 * sizeof(jetstream_name)];
    snprintf(subject, sizeof subject, "$JS.API.CONSUMER.DELETE.%s.%s",
             jetstream_stream(r->bucket).text, r->consumer);
    natsConnection_PublishRequest(js->client.connection, subject, r->inbox, NULL, 0);
    nats_client_release(&js->client);
}

/// Visits a message if it is the consumer's next, and frees it. `*pending` more follow it.
static bool visit_in_order(bucket_reader *r, natsMsg *m, uint64_t *pending) {
    jsMsgMetaData *meta = NULL;
    bool is_next = r->visit && natsMsg_GetMetaData(&meta, m) == NATS_OK &&
                   strcmp(meta->Consumer, r->consumer) == 0 &&
                   meta->Sequence.Consumer == r->taken + 1;
    if (is_next) {
        r->taken++;
        *pending = meta->NumPending;
        r->visit(r->context, natsMsg_GetSubject(m) + strlen(jetstream_subject(r->bucket, "").text),
                 nats_client_payload(m), meta->Sequence.Stream);
    }
    jsMsgMetaData_Destroy(meta);
    natsMsg_Destroy(m);
    return is_next;
}

static void on_message(natsConnection *from, natsSubscription *of, natsMsg *m, void *context) {
    (void)from;
    (void)of;
    bucket_reader *r = context;
    pthread_mutex_lock(&r->lock);
    visit_in_order(r, m, &(uint64_t){0});
    pthread_mutex_unlock(&r->lock);
}

static bool subscribe(bucket_reader *r, jetstream *js, natsMsgHandler handler, error_info *err) {
    natsSubscription_Destroy(r->subscription);
    r->subscription = NULL;
    return (r->inbox || nats_client_check(natsInbox_Create(&r->inbox), err)) &&
           nats_client_subscribe(&js->client, r->inbox, handler, r, &r->subscription, err) &&
           nats_client_check(natsSubscription_SetPendingLimits(r->subscription, -1, -1), err);
}

bool bucket_list(jetstream *js, bucket in, bool with_values, bucket_visitor *visit, void *context,
                 error_info *err) {
    bucket_reader r = {.bucket = in, .visit = visit, .context = context};
    random_text(r.consumer, ID_LENGTH);
    uint64_t pending = 0;
    bool ok = subscribe(&r, js, NULL, err) && start_consumer(&r, js, 1, with_values, &pending, err);
    for (natsMsg *m; ok && pending;)
        ok = nats_client_check(natsSubscription_NextMsg(&m, r.subscription, LIST_MILLISECONDS),
                               err) &&
             (visit_in_order(&r, m, &pending) ||
              error_raise(err, ERROR_UNAVAILABLE, "NATS: part of a listing was lost"));
    if (r.inbox)
        delete_consumer(&r, js);
    bucket_reader_free(&r);
    return ok;
}

bool bucket_reader_watch(bucket_reader *r, jetstream *js, uint64_t first, bucket_visitor *visit,
                         void *context, error_info *err) {
    if (!natsSubscription_IsValid(r->subscription) && !subscribe(r, js, on_message, err))
        return false;
    delete_consumer(r, js);
    pthread_mutex_lock(&r->lock);
    random_text(r->consumer, ID_LENGTH);
    r->bucket = BUCKET_DIRECTORY;
    r->taken = 0;
    r->visit = visit;
    r->context = context;
    pthread_mutex_unlock(&r->lock);
    return start_consumer(r, js, first, true, &(uint64_t){0}, err);
}

void bucket_reader_stop(bucket_reader *r) {
    pthread_mutex_lock(&r->lock);
    r->visit = NULL;
    pthread_mutex_unlock(&r->lock);
}

void bucket_reader_free(bucket_reader *r) {
    natsSubscription_Destroy(r->subscription);
    natsInbox_Destroy(r->inbox);
}
