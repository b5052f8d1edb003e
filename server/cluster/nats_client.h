// One connection to NATS. Every call here may block, so none is for the loop or a worker. Threads
// may share a client.
//
// libnats reconnects by itself after a network fault, but closes a connection for good on most
// -ERR replies. nats_client_open then puts a new one in its place.
#pragma once

#include <nats/nats.h>
#include <pthread.h>
#include <stdatomic.h>

#include "base/buffer.h"
#include "server/cluster/options.h"

enum {
    NATS_REPLY_MILLISECONDS = 2000, ///< How long a request waits for its reply.
};

typedef struct nats_client {
    /// Valid between nats_client_acquire and nats_client_release.
    natsConnection *connection;
    jsCtx *context;
    _Atomic uint64_t connects; ///< How often it has connected or reconnected.

    // Private.
    const cluster_options *options;
    char name[48];
    _Atomic uint64_t *interruptions;
    pthread_rwlock_t lock;
} nats_client;

/// NATS shows `name` in its monitoring. `*interruptions` counts up whenever the connection is made
/// or lost, and must last until nats_client_close_library.
void nats_client_init(nats_client *c, const cluster_options *o, const char *name,
                      _Atomic uint64_t *interruptions);

/// Whether it has never been opened, or libnats has closed it. Subscriptions end with it.
bool nats_client_is_closed(nats_client *c);

/// Connects if it is closed. True if it is connected. Only one thread may call this.
bool nats_client_open(nats_client *c, error_info *err);
void nats_client_close(nats_client *c);

/// Ends libnats' threads, once all clients are closed.
void nats_client_close_library(void);

/// Fails at once if it is not connected. Otherwise release it afterwards.
bool nats_client_acquire(nats_client *c, error_info *err);
void nats_client_release(nats_client *c);

/// The message may be lost.
void nats_client_publish(nats_client *c, const char *subject, bytes payload);

/// Returns when NATS knows of the subscription. `handler` runs on a thread of libnats; without one,
/// messages wait for natsSubscription_NextMsg. Destroy `*made` whatever the outcome.
bool nats_client_subscribe(nats_client *c, const char *subject, natsMsgHandler handler,
                           void *context, natsSubscription **made, error_info *err);

/// Turns a status of libnats into ERROR_UNAVAILABLE. True for NATS_OK.
bool nats_client_check(natsStatus status, error_info *err);

/// libnats' description of this thread's last error.
const char *nats_client_last_error(void);

static inline bytes nats_client_payload(const natsMsg *m) {
    return (bytes){(const uint8_t *)natsMsg_GetData(m), natsMsg_GetDataLength(m)};
}
