// A thread that waits for NATS, so that the loop never does. It runs requests in order.
#pragma once

#include "base/error.h"
#include "server/util/mailbox.h"

typedef struct io_thread io_thread;

/// It is the first member of a block from malloc.
typedef struct io_request {
    /// Delivered afterwards. Without `deliver`, the thread frees the request instead.
    mailbox_entry done;
    void (*run)(struct io_request *r, io_thread *t);
} io_request;

/// A zeroed one may be stopped.
struct io_thread {
    mailbox *mailbox;
    pthread_t thread;
    bool started, stopping;
    pthread_mutex_t lock;
    pthread_cond_t work;
    list queue;
};

bool io_thread_start(io_thread *t, mailbox *box, error_info *err);
void io_thread_submit(io_thread *t, io_request *r);

/// Waits until all requests have been run.
void io_thread_stop(io_thread *t);
