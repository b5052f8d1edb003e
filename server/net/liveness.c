#include "server/net/liveness.h"

enum {
    MISSED_HEARTBEATS = 3,
    CHECKS_PER_HEARTBEAT = 8,
    // Bounds on the time between checks, in milliseconds.
    SHORTEST_PERIOD = 5,
    LONGEST_PERIOD = 100,
    // Of the silence that ends a connection.
    PING_PERCENT = 40,
    PONG_PERCENT = 10,
};

static unsigned period_of(const liveness *l) {
    return LESSER(GREATER(l->heartbeat_milliseconds / CHECKS_PER_HEARTBEAT, SHORTEST_PERIOD),
                  LONGEST_PERIOD);
}

/// A client that takes no heartbeats gets a pong now and then, since its own pings wait behind its
/// upload.
static bool is_heartbeat_due(const liveness *l, const connection *c) {
    unsigned interval = c->wants_progress ? l->heartbeat_milliseconds
                                          : l->silence_milliseconds / 100 * PONG_PERCENT;
    return c->ages.heartbeat >= interval &&
           (c->wants_heartbeats || connection_has_upload_progress(c));
}

static void check(const liveness *l, connection *c, unsigned elapsed) {
    connection_ages *age = &c->ages;
    age->life += elapsed;
    age->data += elapsed;
    age->ping += elapsed;
    age->heartbeat += elapsed;
    if (age->life >= l->silence_milliseconds) {
        connection_abort(c);
        return;
    }
    if (age->ping >= l->silence_milliseconds / 100 * PING_PERCENT)
        connection_send_ping(c);
    if (c->wants_heartbeats && !c->unheard &&
        age->data >= MISSED_HEARTBEATS * l->heartbeat_milliseconds) {
        c->unheard = true;
        c->handlers->unheard(c);
        connection_send_heartbeat(c);
    } else if (is_heartbeat_due(l, c)) {
        connection_send_heartbeat(c);
    }
}

static void check_all(uv_timer_t *timer) {
    liveness *l = CONTAINER_OF(timer, liveness, timer);
    // While the loop stood still it did not listen, so that time is no peer's silence.
    unsigned elapsed = LESSER(uv_now(timer->loop) - l->last_check, 2 * period_of(l));
    l->last_check = uv_now(timer->loop);
    LIST_EACH (connection, c, &l->connections, in_liveness)
        if (!c->ending)
            check(l, c, elapsed);
    if (!l->connections.count)
        uv_timer_stop(timer);
}

void liveness_start(liveness *l, uv_loop_t *loop, unsigned heartbeat_milliseconds,
                    unsigned silence_seconds) {
    *l = (liveness){.heartbeat_milliseconds = heartbeat_milliseconds,
                    .silence_milliseconds = silence_seconds * 1000};
    uv_timer_init(loop, &l->timer);
}

void liveness_stop(liveness *l) {
    if (l->timer.loop && !uv_is_closing((uv_handle_t *)&l->timer))
        uv_close((uv_handle_t *)&l->timer, NULL);
}

void liveness_watch(liveness *l, connection *c) {
    list_append(&l->connections, &c->in_liveness);
    if (uv_is_active((uv_handle_t *)&l->timer))
        return;
    l->last_check = uv_now(l->timer.loop);
    uv_timer_start(&l->timer, check_all, period_of(l), period_of(l));
}
