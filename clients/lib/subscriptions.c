#include "lib/subscriptions.h"

#include <stdlib.h>

enum {
    LONGEST = 4096, ///< None of these requests is longer, so a longer one is not unpacked.
};

static void drop(habits *all, habit *h) {
    TAILQ_REMOVE(all, h, next);
    mashzal__request__free_unpacked(h->request, NULL);
    free(h);
}

/// With a NULL `session`, those of any.
static void drop_each(habits *all, Mashzal__Request__CallCase which, const char *session) {
    for (habit *h = TAILQ_FIRST(all), *after; h; h = after) {
        after = TAILQ_NEXT(h, next);
        if (h->request->call_case == which &&
            (!session || strcmp(h->request->session, session) == 0))
            drop(all, h);
    }
}

/// Drops what the request overrides, and tells whether it is a habit itself.
static bool supersede(habits *all, const Mashzal__Request *request) {
    switch (request->call_case) {
    case MASHZAL__REQUEST__CALL_HELLO:
        return true;
    case MASHZAL__REQUEST__CALL_ATTACH:
    case MASHZAL__REQUEST__CALL_DETACH:
        drop_each(all, MASHZAL__REQUEST__CALL_ATTACH, *request->session ? request->session : NULL);
        return request->call_case == MASHZAL__REQUEST__CALL_ATTACH;
    case MASHZAL__REQUEST__CALL_LIST_SESSIONS:
    case MASHZAL__REQUEST__CALL_GET_ROOM:
        drop_each(all, request->call_case, NULL);
        return true;
    default:
        return false;
    }
}

void habits_learn(habits *all, bytes request) {
    Mashzal__Request *made =
        request.size <= LONGEST ? mashzal__request__unpack(NULL, request.size, request.data) : NULL;
    if (!made || !supersede(all, made)) {
        mashzal__request__free_unpacked(made, NULL);
        return;
    }
    habit *h = must_allocate(1, sizeof *h);
    h->request = made;
    TAILQ_INSERT_TAIL(all, h, next);
}

void habits_forget_session(habits *all, const char *session) {
    drop_each(all, MASHZAL__REQUEST__CALL_ATTACH, session);
    drop_each(all, MASHZAL__REQUEST__CALL_GET_ROOM, session);
}

void habits_free(habits *all) {
    for (habit *h = TAILQ_FIRST(all), *after; h; h = after) {
        after = TAILQ_NEXT(h, next);
        drop(all, h);
    }
}
