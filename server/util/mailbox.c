#include "server/util/mailbox.h"

static void deliver_all(uv_async_t *async) {
    mailbox *box = CONTAINER_OF(async, mailbox, async);
    list entries = {0};
    pthread_mutex_lock(&box->lock);
    list_move_all(&entries, &box->entries);
    pthread_mutex_unlock(&box->lock);
    LIST_DRAIN (mailbox_entry, l, &entries, node)
        l->deliver(l);
}

void mailbox_open(mailbox *box, uv_loop_t *loop) {
    box->entries = (list){0};
    pthread_mutex_init(&box->lock, NULL);
    uv_async_init(loop, &box->async, deliver_all);
}

void mailbox_enqueue(mailbox *box, list *entries) {
    if (!entries->count)
        return;
    pthread_mutex_lock(&box->lock);
    list_move_all(&box->entries, entries);
    pthread_mutex_unlock(&box->lock);
}

void mailbox_notify(mailbox *box) {
    pthread_mutex_lock(&box->lock);
    bool has_entries = box->entries.count;
    pthread_mutex_unlock(&box->lock);
    if (has_entries)
        uv_async_send(&box->async);
}

void mailbox_post(mailbox *box, mailbox_entry *l) {
    list one = {0};
    list_append(&one, &l->node);
    mailbox_enqueue(box, &one);
    mailbox_notify(box);
}

void mailbox_close(mailbox *box) {
    uv_close((uv_handle_t *)&box->async, NULL);
    pthread_mutex_destroy(&box->lock);
}
