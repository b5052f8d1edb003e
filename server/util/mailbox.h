// How other threads reach the loop thread. Entries arrive in the order in which they were posted.
#pragma once

#include <pthread.h>
#include <uv.h>

#include "server/util/list.h"

/// Lives inside whatever is being sent.
typedef struct mailbox_entry {
    list_node node;
    void (*deliver)(struct mailbox_entry *l); ///< Called on the loop thread.
} mailbox_entry;

typedef struct mailbox {
    uv_async_t async;
    pthread_mutex_t lock;
    list entries;
} mailbox;

void mailbox_open(mailbox *box, uv_loop_t *loop);

// Any thread may call these.

void mailbox_post(mailbox *box, mailbox_entry *l);

/// Posting in two halves, so that one waking of the loop serves many entries. The list is left
/// empty.
void mailbox_enqueue(mailbox *box, list *entries);
void mailbox_notify(mailbox *box);

/// No one may post any more.
void mailbox_close(mailbox *box);
