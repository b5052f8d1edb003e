#include "server/cluster/jetstream.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const bucket_names[BUCKETS] = {"mashzal-directory", "mashzal-lives",
                                                  "mashzal-blobs"};

jetstream_name jetstream_stream(bucket in) {
    jetstream_name name;
    snprintf(name.text, sizeof name.text, "KV_%s", bucket_names[in]);
    return name;
}

jetstream_name jetstream_subject(bucket in, const char *key) {
    jetstream_name name;
    snprintf(name.text, sizeof name.text, "$KV.%s.%s", bucket_names[in], key);
    return name;
}

void jetstream_init(jetstream *js, jetstream_status *status, const cluster_options *o,
                    const char *name) {
    *js = (jetstream){.status = status};
    nats_client_init(&js->client, o, name, &status->interruptions);
}

void jetstream_note_revision(jetstream_status *status, bucket in, uint64_t revision) {
    uint64_t highest = status->highest[in];
    while (revision > highest &&
           !atomic_compare_exchange_weak(&status->highest[in], &highest, revision)) {
    }
}

bool jetstream_report_lost_write(jetstream_status *status, error_info *err) {
    status->write_lost = true;
    status->interruptions++;
    return error_raise(err, ERROR_UNAVAILABLE, "NATS has lost writes that it had acknowledged");
}

// Requests.

bool jetstream_begin_request(jetstream *js, error_info *err) {
    if (js->needs_verified_store && js->status->verified != js->status->interruptions)
        return error_raise(err, ERROR_UNAVAILABLE, "NATS is out of reach");
    return nats_client_acquire(&js->client, err);
}

static bool is_full(jsErrCode code, const char *text) {
    return code == JSAccountResourcesExceededErr || code == JSInsufficientResourcesErr ||
           code == JSStorageResourcesExceededErr ||
           (code == JSStreamStoreFailedErr && (strstr(text, "exceeded") || strstr(text, "space")));
}

bool jetstream_end_request(jetstream *js, natsStatus status, jsErrCode code, error_info *err) {
    nats_client_release(&js->client);
    if (status == NATS_OK)
        return true;
    const char *text = nats_client_last_error();
    if (is_full(code, text))
        return error_raise(err, ERROR_DISK_FULL,
                           "the cluster's store is full (%s); free some space", text);
    // A bucket may be on another server than the connection, and that one may be restarting.
    if (code != JSStreamWrongLastSequenceErr)
        js->status->interruptions++;
    // JetStream has no responders either while it starts, or elects a leader.
    if (status == NATS_NO_RESPONDERS)
        return error_raise(err, ERROR_UNAVAILABLE, "NATS: JetStream is off or not ready");
    if (!code)
        return nats_client_check(status, err);
    return error_raise(
        err, code == JSStreamReplicasNotSupportedErr ? ERROR_BAD_SETTING : ERROR_UNAVAILABLE,
        "NATS: %s", text);
}

// Buckets.

typedef struct bucket_info {
    unsigned replicas; ///< 0 if there is no such bucket.
    uint64_t last_revision;
} bucket_info;

static bool get_info(jetstream *js, bucket of, bucket_info *info, error_info *err) {
    *info = (bucket_info){0};
    if (!jetstream_begin_request(js, err))
        return false;
    jsStreamInfo *stream = NULL;
    jsErrCode code = 0;
    natsStatus status =
        js_GetStreamInfo(&stream, js->client.context, jetstream_stream(of).text, NULL, &code);
    if (status == NATS_OK) {
        *info = (bucket_info){GREATER(stream->Config->Replicas, 1), stream->State.LastSeq};
        // During an election any replica answers, and it may be behind.
        const char *leader = stream->Cluster ? stream->Cluster->Leader : NULL;
        if (info->replicas > 1 && !(leader && *leader))
            status = NATS_NO_RESPONDERS;
    }
    jsStreamInfo_Destroy(stream);
    return jetstream_end_request(js, status == NATS_NOT_FOUND ? NATS_OK : status, code, err);
}

bool jetstream_count_replicas(jetstream *js, const cluster_options *o, unsigned *replicas,
                              error_info *err) {
    *replicas = 1;
    for (bucket which = 0; which < BUCKETS; which++) {
        bucket_info info;
        if (!get_info(js, which, &info, err))
            return false;
        *replicas = GREATER(*replicas, info.replicas ? info.replicas : o->replicas);
    }
    return true;
}

static bool make_bucket(jetstream *js, bucket which, const cluster_options *o, error_info *err) {
    // This is how NATS defines a key-value bucket. js_CreateKeyValue would not tell why it failed.
    jetstream_name stream = jetstream_stream(which), subjects = jetstream_subject(which, ">");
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
    if (!jetstream_begin_request(js, err))
        return false;
    jsErrCode code = 0;
    natsStatus status = js_AddStream(NULL, js->client.context, &config, NULL, &code);
    return jetstream_end_request(js, status, code, err);
}

bool jetstream_make_buckets(jetstream *js, const cluster_options *o, error_info *err) {
    for (bucket which = 0; which < BUCKETS; which++) {
        bucket_info info;
        if (!get_info(js, which, &info, err) || (!info.replicas && !make_bucket(js, which, o, err)))
            return false;
    }
    return true;
}

bool jetstream_last_revision(jetstream *js, bucket in, uint64_t *revision, error_info *err) {
    bucket_info info;
    bool ok = get_info(js, in, &info, err);
    *revision = info.last_revision;
    return ok && (info.replicas ||
                  error_raise(err, ERROR_UNAVAILABLE, "NATS: JetStream is off or not ready"));
}

// Hidden keys. After a crash, nats-server 2.9.10 can bring back a revision that had been replaced,
// and drop the newest in its place. Its index then misses the key: a lookup says "not found", and
// each new revision is acknowledged and dropped, until the hidden one has been deleted. A scan
// still finds it.

/// The first revision of a key from `from` on, or 0. libnats has no call for this request.
static bool scan_for_key(jetstream *js, bucket in, const char *key, uint64_t from,
                         uint64_t *revision, error_info *err) {
    static const char field[] = "\"seq\":";
    char subject[2 * sizeof(jetstream_name)], request[2 * sizeof(jetstream_name)];
    snprintf(subject, sizeof subject, "$JS.API.STREAM.MSG.GET.%s", jetstream_stream(in).text);
    snprintf(request, sizeof request, "{\"seq\":%" PRIu64 ",\"next_by_subj\":\"%s\"}", from,
             jetstream_subject(in, key).text);
    if (!jetstream_begin_request(js, err))
        return false;
    natsMsg *reply = NULL;
    natsStatus status = natsConnection_RequestString(&reply, js->client.connection, subject,
                                                     request, NATS_REPLY_MILLISECONDS);
    // The reply is JSON in which the value is base 64, so no quoted name can stand inside it.
    const char *text = reply && natsMsg_GetData(reply) ? natsMsg_GetData(reply) : "";
    const char *number = strstr(text, field);
    *revision = number ? strtoull(number + strlen(field), NULL, 10) : 0;
    if (status == NATS_OK && *revision < from && !strstr(text, "\"err_code\":10037"))
        status = NATS_NO_RESPONDERS; // Any error but JSNoMessageFoundErr.
    natsMsg_Destroy(reply);
    return jetstream_end_request(js, status, 0, err);
}

/// With a `revision` of 0, the key's latest according to the index. `*found` is NULL if none.
static bool get_message(jetstream *js, bucket in, const char *key, uint64_t revision,
                        natsMsg **found, error_info *err) {
    *found = NULL;
    if (!jetstream_begin_request(js, err))
        return false;
    jsCtx *context = js->client.context;
    jetstream_name stream = jetstream_stream(in), subject = jetstream_subject(in, key);
    jsErrCode code = 0;
    natsStatus status = revision
                            ? js_GetMsg(found, context, stream.text, revision, NULL, &code)
                            : js_GetLastMsg(found, context, stream.text, subject.text, NULL, &code);
    return jetstream_end_request(js, code == JSNoMessageFoundErr ? NATS_OK : status, code, err);
}

/// The latest revision that a scan finds, or 0.
static bool scan_for_latest(jetstream *js, bucket in, const char *key, uint64_t *latest,
                            error_info *err) {
    *latest = 0;
    for (uint64_t next; scan_for_key(js, in, key, *latest + 1, &next, err); *latest = next)
        if (!next)
            return true;
    return false;
}

static bool get_hidden_message(jetstream *js, bucket in, const char *key, natsMsg **found,
                               error_info *err) {
    uint64_t revision;
    return scan_for_latest(js, in, key, &revision, err) &&
           (!revision ||
            (get_message(js, in, key, revision, found, err) &&
             (*found || error_raise(err, ERROR_UNAVAILABLE, "NATS: %s has changed", key))));
}

static bool remove_message(jetstream *js, bucket in, uint64_t revision, bool overwrite,
                           bool *removed, error_info *err) {
    if (!jetstream_begin_request(js, err))
        return false;
    jsErrCode code = 0;
    natsStatus status = (overwrite ? js_EraseMsg : js_DeleteMsg)(
        js->client.context, jetstream_stream(in).text, revision, NULL, &code);
    *removed = status == NATS_OK;
    bool is_gone = code == JSSequenceNotFoundErr || code == JSStreamMsgDeleteFailed;
    return jetstream_end_request(js, is_gone ? NATS_OK : status, code, err);
}

/// Deletes a key if it is hidden at `revision`. Of two who try, only one succeeds.
static bool delete_hidden_key(jetstream *js, bucket in, const char *key, uint64_t revision) {
    error_info ignored;
    natsMsg *indexed = NULL;
    uint64_t found = 0;
    bool ok = get_message(js, in, key, 0, &indexed, &ignored) && !indexed &&
              scan_for_latest(js, in, key, &found, &ignored) && found == revision;
    natsMsg_Destroy(indexed);
    bool deleted = true;
    for (found = 0; ok && deleted && found < revision;)
        ok = scan_for_key(js, in, key, found + 1, &found, &ignored) && found && found <= revision &&
             remove_message(js, in, found, false, &deleted, &ignored);
    return ok && deleted;
}

// Keys.

bool jetstream_get(jetstream *js, bucket in, const char *key, buffer *value, uint64_t *revision,
                   error_info *err) {
    natsMsg *found;
    bool ok = get_message(js, in, key, 0, &found, err) &&
              (found || !js->status->old_server || get_hidden_message(js, in, key, &found, err));
    *revision = found ? natsMsg_GetSequence(found) : 0;
    jetstream_note_revision(js->status, in, *revision);
    if (value)
        value->size = 0;
    if (value && found)
        buffer_add(value, nats_client_payload(found).data, nats_client_payload(found).size);
    natsMsg_Destroy(found);
    return ok && (!value || buffer_check(value, err));
}

/// Sets `*conflict` if the key is not at `*revision`.
static bool publish(jetstream *js, bucket in, const char *key, bytes value, uint64_t *revision,
                    bool *conflict, error_info *err) {
    jsPubOptions expected;
    jsPubOptions_Init(&expected);
    expected.ExpectNoMessage = !*revision;
    expected.ExpectLastSubjectSeq = *revision == ANY_REVISION ? 0 : *revision;
    uint64_t highest = js->status->highest[in];
    if (!jetstream_begin_request(js, err))
        return false;
    jsPubAck *ack = NULL;
    jsErrCode code = 0;
    natsStatus status = js_Publish(&ack, js->client.context, jetstream_subject(in, key).text,
                                   value.data, (int)value.size, &expected, &code);
    uint64_t written = status == NATS_OK ? ack->Sequence : 0;
    jsPubAck_Destroy(ack);
    *conflict = code == JSStreamWrongLastSequenceErr;
    if (!jetstream_end_request(js, status == NATS_MAX_PAYLOAD ? NATS_OK : status, code, err))
        return false;
    if (status == NATS_MAX_PAYLOAD)
        return error_raise(err, ERROR_TOO_LARGE, "%s has grown past what NATS takes at once", key);
    if (written <= highest)
        return jetstream_report_lost_write(js->status, err);
    jetstream_note_revision(js->status, in, written);
    *revision = written;
    return true;
}

bool jetstream_put(jetstream *js, bucket in, const char *key, bytes value, uint64_t *revision,
                   error_info *err) {
    bool conflict = false;
    if (publish(js, in, key, value, revision, &conflict, err))
        return true;
    if (!conflict || !js->status->old_server || !*revision ||
        !delete_hidden_key(js, in, key, *revision))
        return false;
    *revision = 0;
    return publish(js, in, key, value, revision, &conflict, err);
}

bool jetstream_delete(jetstream *js, bucket in, uint64_t revision, error_info *err) {
    return remove_message(js, in, revision, false, &(bool){false}, err);
}

bool jetstream_erase(jetstream *js, bucket in, uint64_t revision, error_info *err) {
    return remove_message(js, in, revision, true, &(bool){false}, err);
}

bool jetstream_is_alive(jetstream *js, const char *node, bool *alive, error_info *err) {
    char key[sizeof(jetstream_name) / 2];
    snprintf(key, sizeof key, NODE_PREFIX "%s", node);
    buffer lease = {0};
    uint64_t revision;
    bool ok = !*node || jetstream_get(js, BUCKET_DIRECTORY, key, &lease, &revision, err);
    *alive = lease.size > 0;
    buffer_free(&lease);
    return ok;
}
