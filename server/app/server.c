#include "server/app/server.h"

#include <stdlib.h>
#include <unistd.h>

#include "server/cluster/cluster.h"
#include "server/rpc/dispatch.h"
#include "server/util/log.h"
#include "server/util/thread_role.h"

static void finish_stopping(server *s) {
    listener_stop(&s->listener);
    uv_close((uv_handle_t *)&s->shutdown, NULL);
    uv_close((uv_handle_t *)&s->login_timer, NULL);
    for (size_t i = 0; i < COUNT_OF(s->signals); i++)
        uv_close((uv_handle_t *)&s->signals[i], NULL);
    registry_stop(&s->registry);
    store_close(&s->store);
    mailbox_close(&s->mailbox);
}

/// Each stage waits for the one before. A node of a cluster drains; sessions are saved; last
/// replies and goodbyes go out; the rest closes.
static void continue_stopping(uv_timer_t *timer) {
    server *s = CONTAINER_OF(timer, server, shutdown);
    struct cluster *cl = s->registry.cluster;
    if (cl && !cluster_drain(cl))
        return;
    s->stopping = true;
    registry_suspend(&s->registry, "the server is shutting down");
    if (s->registry.runners || s->store.pending || (cl && !cluster_leave(cl)))
        return;
    LIST_EACH (client, c, &s->clients, in_server)
        connection_close(c->connection, LWS_CLOSE_STATUS_GOINGAWAY);
    if (!s->clients.count && !s->calls && (!cl || cluster_stop(cl)))
        finish_stopping(s);
}

static void stop(server *s) {
    if (uv_is_active((uv_handle_t *)&s->shutdown))
        return;
    s->stopping = !s->registry.cluster;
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
    return o->cluster.servers ? cluster_start(s, &o->cluster, err)
                              : store_open(&s->store, o->ephemeral ? NULL : o->data,
                                           quota == LIMIT_NONE ? 0 : quota << 20, &s->mailbox, err);
}

/// A signal may end the wait for a cluster. That is no error.
static bool load(server *s, error_info *err) {
    if (!s->registry.cluster)
        return registry_load(&s->registry, err) && library_load(&s->library, &s->store, err);
    while (cluster_is_joining(s->registry.cluster, err))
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
    uv_timer_init(&s->loop, &s->login_timer);
    mailbox_open(&s->mailbox, &s->loop);
    s->listener.socket.fd = -1;
    bool has_roms = o->roms_given || access(o->roms, F_OK) == 0;
    // Both are started whatever comes of the other, so that there is one way to stop.
    bool started =
        registry_start(&s->registry, &s->loop, &s->mailbox, &s->store, o->workers, s->limits, err);
    connection_handlers handlers = dispatch_handlers(s);
    listener_options listening = {.listen = o->listen,
                                  .origins = buffer_text(&o->origins),
                                  .hosts = buffer_text(&o->hosts),
                                  .trusted_proxies = &o->trusted_proxies,
                                  .metrics_from = &o->metrics_from,
                                  .tls_cert = o->tls_cert,
                                  .tls_key = o->tls_key,
                                  .limits = &o->limits};
    return open_store(s, o, started ? err : &(error_info){0}) && started &&
           (!has_roms || rom_library_load(&s->roms, o->roms, err)) && load(s, err) &&
           listener_start(&s->listener, &s->loop, &listening, handlers, err);
}

bool server_run(options *o, error_info *err) {
    thread_role_set(THREAD_LOOP);
    server *s = must_allocate(1, sizeof *s);
    s->options = o;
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
    ok = cluster_free(s->registry.cluster, err) && (ok || !err->code);
    listener_free(&s->listener);
    uv_loop_close(&s->loop);
    library_free(&s->library);
    rom_library_free(&s->roms);
    free(s);
    return ok;
}
