#include "server/cluster/io_thread.h"

#include <nats/nats.h>
#include <stdlib.h>
#include <string.h>

static io_request *await_request(io_thread *t) {
    pthread_mutex_lock(&t->lock);
    while (!t->queue.count && !t->stopping)
        pthread_cond_wait(&t->work, &t->lock);
    io_request *r = LIST_ITEM(list_pop(&t->queue), io_request, done.node);
    pthread_mutex_unlock(&t->lock);
    return r;
}

static void *serve(void *context) {
    io_thread *t = context;
    pthread_setname_np(pthread_self(), "cluster");
    for (io_request *r; (r = await_request(t));) {
        r->run(r, t);
        if (r->done.deliver)
            mailbox_post(t->mailbox, &r->done);
        else
            free(r);
    }
    nats_ReleaseThreadMemory();
    return NULL;
}

bool io_thread_start(io_thread *t, mailbox *box, error_info *err) {
    *t = (io_thread){
        .mailbox = box, .lock = PTHREAD_MUTEX_INITIALIZER, .work = PTHREAD_COND_INITIALIZER};
    int status = pthread_create(&t->thread, NULL, serve, t);
    t->started = status == 0;
    return t->started ||
           error_raise(err, ERROR_SYSTEM, "cannot start a thread: %s", strerror(status));
}

void io_thread_submit(io_thread *t, io_request *r) {
    pthread_mutex_lock(&t->lock);
    list_append(&t->queue, &r->done.node);
    pthread_mutex_unlock(&t->lock);
    pthread_cond_signal(&t->work);
}

void io_thread_stop(io_thread *t) {
    if (!t->started)
        return;
    pthread_mutex_lock(&t->lock);
    t->stopping = true;
    pthread_mutex_unlock(&t->lock);
    pthread_cond_signal(&t->work);
    pthread_join(t->thread, NULL);
    t->started = false;
}
