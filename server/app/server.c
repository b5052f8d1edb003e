#include "server/app/server.h"

#include <stdlib.h>
#include <unistd.h>

#include "server/cluster/cluster.h"
#include "server/rpc/dispatch.h"
#include "server/session/registry.h"
#include "server/session/startup.h"
#include "server/util/log.h"
#include "server/util/thread_role.h"

static void finish_stopping(server *s) {
    listener_stop(&s->service.listener);
    uv_close((uv_handle_t *)&s->shutdown, NULL);
    uv_close((uv_handle_t *)&s->service.login_timer, NULL);
    for (size_t i = 0; i < COUNT_OF(s->signals); i++)
        uv_close((uv_handle_t *)&s->signals[i], NULL);
    registry_stop(&s->service.registry);
    store_close(&s->service.store);
    mailbox_close(&s->service.mailbox);
}

/// Each stage waits for the one before. A node of a cluster drains; sessions are saved; last
/// replies and close frames go out; the rest closes.
static void continue_stopping(uv_timer_t *timer) {
    server *s = CONTAINER_OF(timer, server, shutdown);
    struct cluster *cl = s->cluster;
    if (cl && !cluster_drain(cl))
        return;
    s->service.stopping = true;
    registry_suspend(&s->service.registry, "the server is shutting down");
    if (s->service.registry.runners || s->service.store.pending || (cl && !cluster_leave(cl)))
        return;
    LIST_EACH (client, c, &s->service.registry.clients, in_clients)
        connection_close(c->connection, LWS_CLOSE_STATUS_GOINGAWAY);
    if (!s->service.registry.clients.count && !s->service.calls && (!cl || cluster_stop(cl)))
        finish_stopping(s);
}

static void stop(server *s) {
    if (uv_is_active((uv_handle_t *)&s->shutdown))
        return;
    s->service.stopping = !s->cluster;
    operations_stop(&s->operations);
    listener_stop_accepting(&s->service.listener);
    uv_timer_start(&s->shutdown, continue_stopping, 0, 1);
}

static void on_signal(uv_signal_t *handle, int number) {
    LOG_INFO("stopping", TEXT_FIELD("signal", number == SIGTERM ? "SIGTERM" : "SIGINT"));
    stop(handle->data);
}

static bool open_store(server *s, const options *o, error_info *err) {
    uint64_t quota = s->service.limits->store_mebibytes;
    return o->cluster.servers
               ? cluster_start(&s->service, &o->cluster, &s->cluster, err)
               : store_open(&s->service.store, o->ephemeral ? NULL : o->data,
                            quota == LIMIT_NONE ? 0 : quota << 20, &s->service.mailbox, err);
}

/// A signal may end the wait for a cluster. That is no error.
static bool load(server *s, error_info *err) {
    if (!s->cluster)
        return registry_load(&s->service.registry, err) &&
               library_load(&s->service.library, &s->service.store, err);
    while (cluster_is_joining(s->cluster, err))
        uv_run(&s->service.loop, UV_RUN_ONCE);
    return !err->code && !uv_is_active((uv_handle_t *)&s->shutdown);
}

static bool start(server *s, options *o, error_info *err) {
    static const int stop_signals[] = {SIGTERM, SIGINT};
    for (size_t i = 0; i < COUNT_OF(s->signals); i++) {
        uv_signal_init(&s->service.loop, &s->signals[i]);
        s->signals[i].data = s;
        uv_signal_start(&s->signals[i], on_signal, stop_signals[i]);
    }
    uv_timer_init(&s->service.loop, &s->shutdown);
    uv_timer_init(&s->service.loop, &s->service.login_timer);
    mailbox_open(&s->service.mailbox, &s->service.loop);
    s->service.listener.socket.fd = -1;
    bool has_roms = o->roms_given || access(o->roms, F_OK) == 0;
    // Both are started whatever comes of the other, so that there is one way to stop.
    bool started = registry_start(&s->service.registry, &s->service.loop, &s->service.mailbox,
                                  &s->service.store, o->workers, s->service.limits, err);
    service_add_methods(&s->service.methods);
    classroom_add_methods(&s->service.methods);
    classroom_attach(&s->classroom, &s->service);
    connection_handlers handlers = dispatch_handlers(&s->service);
    listener_options listening = {.listen = o->listen,
                                  .origins = buffer_text(&o->origins),
                                  .hosts = buffer_text(&o->hosts),
                                  .trusted_proxies = &o->trusted_proxies,
                                  .metrics_from = &o->metrics_from,
                                  .tls_cert = o->tls_cert,
                                  .tls_key = o->tls_key,
                                  .check_host = o->check_host,
                                  .limits = &o->limits};
    return open_store(s, o, started ? err : &(error_info){0}) && started &&
           (!has_roms || rom_library_load(&s->service.roms, o->roms, err)) && load(s, err) &&
           listener_start(&s->service.listener, &s->service.loop, &listening, handlers, err);
}

bool server_run(options *o, error_info *err) {
    thread_role_set(THREAD_LOOP);
    server *s = must_allocate(1, sizeof *s);
    s->options = o;
    s->service.limits = &o->limits;
    int status = uv_loop_init(&s->service.loop);
    if (status != 0) {
        free(s);
        return error_raise(err, ERROR_SYSTEM, "cannot start the loop: %s", uv_strerror(status));
    }
    bool ok = start(s, o, err);
    if (ok)
        operations_start(s, o);
    else
        stop(s);
    uv_run(&s->service.loop, UV_RUN_DEFAULT);
    ok = cluster_free(s->cluster, err) && (ok || !err->code);
    listener_free(&s->service.listener);
    uv_loop_close(&s->service.loop);
    budget_table_sweep(&s->service.registry.budgets);
    library_free(&s->service.library);
    rom_library_free(&s->service.roms);
    free(s);
    return ok;
}
