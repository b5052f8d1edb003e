// A thread that waits for NATS, so that the loop never does. It runs errands in order.
#pragma once

#include "base/error.h"
#include "server/util/mailbox.h"

typedef struct lane lane;

/// It is the first member of a block from malloc.
typedef struct lane_errand {
    /// Delivered afterwards. Without `deliver`, the lane frees the errand instead.
    letter done;
    void (*run)(struct lane_errand *e, lane *l);
} lane_errand;

/// A zeroed lane may be stopped.
struct lane {
    mailbox *mailbox;
    pthread_t thread;
    bool started, stopping;
    pthread_mutex_t lock;
    pthread_cond_t work;
    list queue;
};

bool lane_start(lane *l, mailbox *box, error_info *err);
void lane_submit(lane *l, lane_errand *e);

/// Waits until all errands have been run.
void lane_stop(lane *l);
