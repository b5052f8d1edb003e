#include "server/cluster/io_thread.h"

#include <nats/nats.h>
#include <stdlib.h>
#include <string.h>

static lane_errand *await_errand(lane *l) {
    pthread_mutex_lock(&l->lock);
    while (!l->queue.count && !l->stopping)
        pthread_cond_wait(&l->work, &l->lock);
    lane_errand *e = LIST_ITEM(list_pop(&l->queue), lane_errand, done.node);
    pthread_mutex_unlock(&l->lock);
    return e;
}

static void *serve(void *context) {
    lane *l = context;
    pthread_setname_np(pthread_self(), "cluster");
    for (lane_errand *e; (e = await_errand(l));) {
        e->run(e, l);
        if (e->done.deliver)
            mailbox_post(l->mailbox, &e->done);
        else
            free(e);
    }
    nats_ReleaseThreadMemory();
    return NULL;
}

bool lane_start(lane *l, mailbox *box, error_info *err) {
    *l =
        (lane){.mailbox = box, .lock = PTHREAD_MUTEX_INITIALIZER, .work = PTHREAD_COND_INITIALIZER};
    int status = pthread_create(&l->thread, NULL, serve, l);
    l->started = status == 0;
    return l->started ||
           error_raise(err, ERROR_SYSTEM, "cannot start a thread: %s", strerror(status));
}

void lane_submit(lane *l, lane_errand *e) {
    pthread_mutex_lock(&l->lock);
    list_append(&l->queue, &e->done.node);
    pthread_mutex_unlock(&l->lock);
    pthread_cond_signal(&l->work);
}

void lane_stop(lane *l) {
    if (!l->started)
        return;
    pthread_mutex_lock(&l->lock);
    l->stopping = true;
    pthread_mutex_unlock(&l->lock);
    pthread_cond_signal(&l->work);
    pthread_join(l->thread, NULL);
    l->started = false;
}
