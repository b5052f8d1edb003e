// How other threads reach the loop thread. Letters arrive in the order in which they were posted.
#pragma once

#include <pthread.h>
#include <uv.h>

#include "server/util/list.h"

/// Lives inside whatever is being sent.
typedef struct letter {
    list_node node;
    void (*deliver)(struct letter *l); ///< Called on the loop thread.
} letter;

typedef struct mailbox {
    uv_async_t bell;
    pthread_mutex_t lock;
    list letters;
} mailbox;

void mailbox_open(mailbox *box, uv_loop_t *loop);

// Any thread may call these.

void mailbox_post(mailbox *box, letter *l);

/// The same in two halves, so that one waking of the loop serves many. The list is left empty.
void mailbox_leave(mailbox *box, list *letters);
void mailbox_ring(mailbox *box);

/// No one may post any more.
void mailbox_close(mailbox *box);
