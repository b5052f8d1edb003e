#include "server/engine/job_queue.h"

#include <stdlib.h>

/// It is never empty.
typedef struct lane {
    list_node node;
    list jobs;
} lane;

static job *first_of(const list *jobs) {
    return LIST_ITEM(jobs->first, job, done.node);
}

static list *jobs_of(job_queue *q, uint64_t client) {
    if (!client)
        return &q->own;
    LIST_EACH (lane, each, &q->lanes, node)
        if (first_of(&each->jobs)->client == client)
            return &each->jobs;
    lane *made = must_allocate(1, sizeof *made);
    list_append(&q->lanes, &made->node);
    return &made->jobs;
}

void job_queue_add(job_queue *q, job *j) {
    list_append(jobs_of(q, j->client), &j->done.node);
}

static void free_if_empty(lane *l) {
    if (l->jobs.count)
        return;
    list_remove(&l->node);
    free(l);
}

job *job_queue_take(job_queue *q, bool slow_too) {
    if (q->own.count)
        return slow_too || !first_of(&q->own)->slow ? LIST_ITEM(list_pop(&q->own), job, done.node)
                                                    : NULL;
    LIST_EACH (lane, each, &q->lanes, node) {
        job *j = first_of(&each->jobs);
        if (j->slow && !slow_too)
            continue;
        list_remove(&j->done.node);
        list_remove(&each->node);
        list_append(&q->lanes, &each->node);
        free_if_empty(each);
        return j;
    }
    return NULL;
}

bool job_queue_offers(const job_queue *q, bool slow) {
    if (q->own.count)
        return first_of(&q->own)->slow == slow;
    LIST_EACH (lane, each, &q->lanes, node)
        if (first_of(&each->jobs)->slow == slow)
            return true;
    return false;
}

void job_queue_extract(job_queue *q, bool (*test)(const job *j, const void *context),
                       const void *context, list *out) {
    LIST_EACH (lane, each, &q->lanes, node) {
        LIST_EACH (job, j, &each->jobs, done.node) {
            if (test(j, context)) {
                list_remove(&j->done.node);
                list_append(out, &j->done.node);
            }
        }
        free_if_empty(each);
    }
}
