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

/// Takes note of a packed request that has taken effect.
void subscriptions_record(subscriptions *all, bytes request);

/// The session is gone.
void subscriptions_forget_session(subscriptions *all, const char *session);

void subscriptions_free(subscriptions *all);
