#include "server/util/mailbox.h"

static void deliver_all(uv_async_t *bell) {
    mailbox *box = CONTAINER_OF(bell, mailbox, bell);
    list letters = {0};
    pthread_mutex_lock(&box->lock);
    list_move_all(&letters, &box->letters);
    pthread_mutex_unlock(&box->lock);
    LIST_DRAIN (letter, l, &letters, node)
        l->deliver(l);
}

void mailbox_open(mailbox *box, uv_loop_t *loop) {
    box->letters = (list){0};
    pthread_mutex_init(&box->lock, NULL);
    uv_async_init(loop, &box->bell, deliver_all);
}

void mailbox_leave(mailbox *box, list *letters) {
    if (!letters->count)
        return;
    pthread_mutex_lock(&box->lock);
    list_move_all(&box->letters, letters);
    pthread_mutex_unlock(&box->lock);
}

void mailbox_ring(mailbox *box) {
    pthread_mutex_lock(&box->lock);
    bool has_letters = box->letters.count;
    pthread_mutex_unlock(&box->lock);
    if (has_letters)
        uv_async_send(&box->bell);
}

void mailbox_post(mailbox *box, letter *l) {
    list one = {0};
    list_append(&one, &l->node);
    mailbox_leave(box, &one);
    mailbox_ring(box);
}

void mailbox_close(mailbox *box) {
    uv_close((uv_handle_t *)&box->bell, NULL);
    pthread_mutex_destroy(&box->lock);
}
