// The requests whose effect lasts as long as a connection: Hello, Attach, GetRoom, and ListSessions
// that follows. Repeating them makes a new connection the equal of the old one.
#pragma once

#include <sys/queue.h>

#include "base/buffer.h"
#include "mashzal.pb-c.h"

typedef struct habit {
    TAILQ_ENTRY(habit) next;
    Mashzal__Request *request;
} habit;

/// Oldest first. Start it with TAILQ_INIT.
typedef TAILQ_HEAD(habits, habit) habits;

/// Takes note of a packed request that has taken effect.
void habits_learn(habits *all, bytes request);

/// The session is gone.
void habits_forget_session(habits *all, const char *session);

void habits_free(habits *all);
