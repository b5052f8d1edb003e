// The requests whose effect lasts as long as a connection: Hello, Attach, GetRoom, and ListSessions
// that follows. Repeating them makes a new connection the equal of the old one.
#pragma once

#include <sys/queue.h>

#include "base/buffer.h"
#include "mashzal.pb-c.h"

typedef struct subscription {
    TAILQ_ENTRY(subscription) next;
    Mashzal__Request *request;
} subscription;

/// Oldest first. Start it with TAILQ_INIT.
typedef TAILQ_HEAD(subscriptions, subscription) subscriptions;

/// Records a packed request that has succeeded, if it starts or ends a subscription.
void subscriptions_record(subscriptions *all, bytes request);

/// Drops the subscriptions to a session that has ended.
void subscriptions_forget_session(subscriptions *all, const char *session);

void subscriptions_free(subscriptions *all);
