// Runs the store's batches on the I/O threads.
#pragma once

#include "server/cluster/node.h"

/// The store's `run_elsewhere`, with the cluster as its context.
void store_queue_submit(void *context, batch *b);

/// All requests for one record group go to one thread, so they end in order.
io_thread *store_queue_thread(cluster *cl, record_key root);

/// The record store of such a thread. Only requests that run on that thread may use it.
record_store *store_queue_record_store(io_thread *thread);
