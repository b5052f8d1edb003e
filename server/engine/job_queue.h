// The jobs that wait for one runner. Each client's keep their order, and clients take turns, so one
// who sends thousands holds another up by one job. The server's own go before all others.
#pragma once

#include "server/engine/job.h"

/// A zeroed queue is empty.
typedef struct job_queue {
    list lanes; ///< One for each client that has a job, in the order of their turns.
    list own;   ///< The jobs of no client.
} job_queue;

void job_queue_add(job_queue *q, job *j);

/// Takes out the job whose turn it is, passing over slow ones unless `slow_too`. Or NULL.
job *job_queue_take(job_queue *q, bool slow_too);

/// Whether a job that is `slow`, or one that is not, could be taken now.
bool job_queue_offers(const job_queue *q, bool slow);

static inline bool job_queue_is_empty(const job_queue *q) {
    return !q->lanes.count && !q->own.count;
}

/// Moves the clients' jobs that pass a test to the end of `out`.
void job_queue_extract(job_queue *q, bool (*test)(const job *j, const void *context),
                       const void *context, list *out);
