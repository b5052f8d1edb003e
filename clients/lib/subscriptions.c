#include "lib/subscriptions.h"

#include <stdlib.h>

enum {
    MAX_REQUEST_SIZE = 4096, ///< None of these requests is longer, so a longer one is not unpacked.
};

static void drop(subscriptions *all, subscription *s) {
    TAILQ_REMOVE(all, s, next);
    mashzal__request__free_unpacked(s->request, NULL);
    free(s);
}

/// Drops the subscriptions of one kind to a session, or to every session if it is NULL.
static void drop_each(subscriptions *all, Mashzal__Request__CallCase which, const char *session) {
    for (subscription *s = TAILQ_FIRST(all), *after; s; s = after) {
        after = TAILQ_NEXT(s, next);
        if (s->request->call_case == which &&
            (!session || strcmp(s->request->session, session) == 0))
            drop(all, s);
    }
}

/// Drops what the request overrides, and tells whether it is a subscription itself.
static bool supersede(subscriptions *all, const Mashzal__Request *request) {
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

void subscriptions_record(subscriptions *all, bytes request) {
    Mashzal__Request *made = request.size <= MAX_REQUEST_SIZE
                                 ? mashzal__request__unpack(NULL, request.size, request.data)
                                 : NULL;
    if (!made || !supersede(all, made)) {
        mashzal__request__free_unpacked(made, NULL);
        return;
    }
    subscription *s = must_allocate(1, sizeof *s);
    s->request = made;
    TAILQ_INSERT_TAIL(all, s, next);
}

void subscriptions_forget_session(subscriptions *all, const char *session) {
    drop_each(all, MASHZAL__REQUEST__CALL_ATTACH, session);
    drop_each(all, MASHZAL__REQUEST__CALL_GET_ROOM, session);
}

void subscriptions_free(subscriptions *all) {
    for (subscription *s = TAILQ_FIRST(all), *after; s; s = after) {
        after = TAILQ_NEXT(s, next);
        drop(all, s);
    }
}
