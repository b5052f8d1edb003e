#include "server/cluster/io_thread.h"

#include <nats/nats.h>
#include <stdlib.h>
#include <string.h>

static io_request *await_request(io_thread *l) {
    pthread_mutex_lock(&l->lock);
    while (!l->queue.count && !l->stopping)
        pthread_cond_wait(&l->work, &l->lock);
    io_request *e = LIST_ITEM(list_pop(&l->queue), io_request, done.node);
    pthread_mutex_unlock(&l->lock);
    return e;
}

static void *serve(void *context) {
    io_thread *l = context;
    pthread_setname_np(pthread_self(), "cluster");
    for (io_request *e; (e = await_request(l));) {
        e->run(e, l);
        if (e->done.deliver)
            mailbox_post(l->mailbox, &e->done);
        else
            free(e);
    }
    nats_ReleaseThreadMemory();
    return NULL;
}

bool io_thread_start(io_thread *l, mailbox *box, error_info *err) {
    *l = (io_thread){
        .mailbox = box, .lock = PTHREAD_MUTEX_INITIALIZER, .work = PTHREAD_COND_INITIALIZER};
    int status = pthread_create(&l->thread, NULL, serve, l);
    l->started = status == 0;
    return l->started ||
           error_raise(err, ERROR_SYSTEM, "cannot start a thread: %s", strerror(status));
}

void io_thread_submit(io_thread *l, io_request *e) {
    pthread_mutex_lock(&l->lock);
    list_append(&l->queue, &e->done.node);
    pthread_mutex_unlock(&l->lock);
    pthread_cond_signal(&l->work);
}

void io_thread_stop(io_thread *l) {
    if (!l->started)
        return;
    pthread_mutex_lock(&l->lock);
    l->stopping = true;
    pthread_mutex_unlock(&l->lock);
    pthread_cond_signal(&l->work);
    pthread_join(l->thread, NULL);
    l->started = false;
}
