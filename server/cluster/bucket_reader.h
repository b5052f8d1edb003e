// Reading a bucket in the order of its revisions: once through, or as it changes. These calls
// block.
#pragma once

#include "server/cluster/jetstream.h"
#include "server/util/random_id.h"

typedef void bucket_visitor(void *context, const char *key, bytes value, uint64_t revision);

/// Goes through a bucket. It may miss keys that change meanwhile. Values may be left out.
bool bucket_list(jetstream *js, bucket in, bool with_values, bucket_visitor *visit, void *context,
                 error_info *err);

/// For one thread. Set `lock`, and zero the rest.
typedef struct bucket_reader {
    pthread_mutex_t lock;

    // Private.
    natsInbox *inbox;
    natsSubscription *subscription;
    bucket bucket;
    char consumer[ID_LENGTH + 1]; ///< Its name in NATS, or empty.
    uint64_t taken;               ///< Messages of that consumer so far.
    bucket_visitor *visit;        ///< NULL while it is stopped.
    void *context;
} bucket_reader;

/// Has `visit` called, on a thread of libnats, for each of the directory's revisions from `first`
/// on that is still the latest of its key. If one is lost, no more come until this is called again.
bool bucket_reader_watch(bucket_reader *r, jetstream *js, uint64_t first, bucket_visitor *visit,
                         void *context, error_info *err);

/// When this returns, the visitor has been called for the last time.
void bucket_reader_stop(bucket_reader *r);
void bucket_reader_free(bucket_reader *r);
