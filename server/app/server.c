#include "server/app/server.h"

#include <stdlib.h>
#include <unistd.h>

#include "server/cluster/cluster.h"
#include "server/util/log.h"
#include "server/rpc/dispatch.h"

static void finish_stopping(server *s) {
    listener_stop(&s->listener);
    uv_close((uv_handle_t *)&s->shutdown, NULL);
    uv_close((uv_handle_t *)&s->doorman, NULL);
    for (size_t i = 0; i < COUNT_OF(s->signals); i++)
        uv_close((uv_handle_t *)&s->signals[i], NULL);
    hall_stop(&s->hall);
    store_close(&s->store);
    mailbox_close(&s->mailbox);
}

/// Each stage waits for the one before. A node of a cluster drains; sessions are saved; last
/// replies and goodbyes go out; the rest closes.
static void continue_stopping(uv_timer_t *timer) {
    server *s = CONTAINER_OF(timer, server, shutdown);
    struct cluster *cl = s->hall.cluster;
    if (cl && !cluster_drain(cl))
        return;
    s->stopping = true;
    hall_suspend(&s->hall, "the server is shutting down");
    if (s->hall.runners || s->store.pending || (cl && !cluster_leave(cl)))
        return;
    LIST_EACH (client, c, &s->clients, in_server)
        connection_close(c->connection, LWS_CLOSE_STATUS_GOINGAWAY);
    if (!s->clients.count && !s->calls && (!cl || cluster_stop(cl)))
        finish_stopping(s);
}

static void stop(server *s) {
    if (uv_is_active((uv_handle_t *)&s->shutdown))
        return;
    s->stopping = !s->hall.cluster;
    operations_stop(&s->operations);
    listener_stop_accepting(&s->listener);
    uv_timer_start(&s->shutdown, continue_stopping, 0, 1);
}

static void on_signal(uv_signal_t *handle, int number) {
    LOG_INFO("stopping", TEXT_FIELD("signal", number == SIGTERM ? "SIGTERM" : "SIGINT"));
    stop(handle->data);
}

static bool open_store(server *s, const options *o, error_info *err) {
    uint64_t quota = s->limits->store_mebibytes;
    return o->cluster.servers ? cluster_start(s, o, err)
                              : store_open(&s->store, o->ephemeral ? NULL : o->data,
                                           quota == LIMIT_NONE ? 0 : quota << 20, &s->mailbox, err);
}

/// A signal may end the wait for a cluster. That is no error.
static bool load(server *s, error_info *err) {
    if (!s->hall.cluster)
        return hall_load(&s->hall, err) && library_load(&s->library, &s->store, err);
    while (cluster_is_joining(s->hall.cluster, err))
        uv_run(&s->loop, UV_RUN_ONCE);
    return !err->code && !uv_is_active((uv_handle_t *)&s->shutdown);
}

static bool start(server *s, options *o, error_info *err) {
    static const int stop_signals[] = {SIGTERM, SIGINT};
    for (size_t i = 0; i < COUNT_OF(s->signals); i++) {
        uv_signal_init(&s->loop, &s->signals[i]);
        s->signals[i].data = s;
        uv_signal_start(&s->signals[i], on_signal, stop_signals[i]);
    }
    uv_timer_init(&s->loop, &s->shutdown);
    uv_timer_init(&s->loop, &s->doorman);
    mailbox_open(&s->mailbox, &s->loop);
    s->listener.socket.fd = -1;
    bool has_roms = o->roms_given || access(o->roms, F_OK) == 0;
    // Both are started whatever comes of the other, so that there is one way to stop.
    bool started =
        hall_start(&s->hall, &s->loop, &s->mailbox, &s->store, o->workers, s->limits, err);
    connection_handlers handlers = dispatch_handlers(s);
    return open_store(s, o, started ? err : &(error_info){0}) && started &&
           (!has_roms || rom_library_load(&s->roms, o->roms, err)) && load(s, err) &&
           listener_start(&s->listener, &s->loop, o, handlers, err);
}

bool server_run(options *o, error_info *err) {
    server *s = must_allocate(1, sizeof *s);
    s->limits = &o->limits;
    int status = uv_loop_init(&s->loop);
    if (status != 0) {
        free(s);
        return error_raise(err, ERROR_SYSTEM, "cannot start the loop: %s", uv_strerror(status));
    }
    bool ok = start(s, o, err);
    if (ok)
        operations_start(s, o);
    else
        stop(s);
    uv_run(&s->loop, UV_RUN_DEFAULT);
    ok = cluster_free(s->hall.cluster, err) && (ok || !err->code);
    listener_free(&s->listener);
    uv_loop_close(&s->loop);
    library_free(&s->library);
    rom_library_free(&s->roms);
    free(s);
    return ok;
}
