#include "server/app/operations.h"

#include <stdlib.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/version.h"
#include "server/app/server.h"
#include "server/cluster/cluster.h"
#include "server/session/token_records.h"

/// systemd's protocol for Type=notify is one datagram. A leading '@' is an abstract name.
static void notify_systemd(const char *news) {
    const char *name = getenv("NOTIFY_SOCKET");
    struct sockaddr_un to = {.sun_family = AF_UNIX};
    if (!name || strlen(name) >= sizeof to.sun_path)
        return;
    memcpy(to.sun_path, name, strlen(name));
    if (*name == '@')
        to.sun_path[0] = 0;
    int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (sendto(fd, news, strlen(news), MSG_NOSIGNAL, (struct sockaddr *)&to,
               offsetof(struct sockaddr_un, sun_path) + strlen(name)) < 0)
        LOG_WARNING("cannot notify systemd", TEXT_FIELD("error", strerror(errno)));
    close(fd);
}

const char *operations_why_not_ready(server *s) {
    if (s->service.stopping)
        return "the server is shutting down";
    if (s->service.registry.clients.count >= s->service.listener.capacity)
        return "the server is at its limit of connections";
    return s->cluster ? cluster_why_not_ready(s->cluster) : NULL;
}

static bool report_health(void *context, buffer *text) {
    (void)context;
    buffer_printf(text, "ok\n");
    return true;
}

static bool report_readiness(void *context, buffer *text) {
    const char *why_not = operations_why_not_ready(CONTAINER_OF(context, server, service));
    buffer_printf(text, "%s\n", why_not ? why_not : "ready");
    return !why_not;
}

static bool report_metrics(void *context, buffer *text) {
    metrics_write(CONTAINER_OF(context, server, service), text);
    return true;
}

static const listener_report reports[] = {
    {"/healthz", "text/plain; charset=utf-8", report_health, false},
    {"/readyz", "text/plain; charset=utf-8", report_readiness, false},
    {"/metrics", "text/plain; version=0.0.4; charset=utf-8", report_metrics, true},
    {0},
};

static void on_hangup(uv_signal_t *handle, int number) {
    (void)number;
    server *s = handle->data;
    // The signal also comes when a terminal is closed, and then no one wants the daemon to stay.
    if (s->operations.at_terminal && !isatty(STDERR_FILENO))
        raise(SIGTERM);
    error_info err;
    if (!listener_load_certificate(&s->service.listener, &err))
        LOG_WARNING("the old certificate stays in use", TEXT_FIELD("error", err.message));
    admin_links_redeem(&s->operations.links);
}

static void print_link(registry *reg, const char *url) {
    char secret[SECRET_LENGTH + 1];
    error_info err;
    if (!registry_add_admin(reg, secret, &err))
        LOG_WARNING("the admin link will not outlast this run", TEXT_FIELD("error", err.message));
    printf("Open the admin link: %s#token=%s\n", url, secret);
}

void operations_start(server *s, const options *o) {
    operations *ops = &s->operations;
    ops->started = time(NULL);
    s->service.listener.reports = reports;
    uv_signal_init(&s->service.loop, &ops->hangup);
    ops->hangup.data = s;
    ops->at_terminal = isatty(STDERR_FILENO);
    uv_signal_start(&ops->hangup, on_hangup, SIGHUP);

    const char *own = buffer_text(&s->service.listener.socket.url);
    const char *url = o->public_url ? o->public_url : own;
    LOG_INFO("listening", TEXT_FIELD("url", own), TEXT_FIELD("version", version_text),
             NUMBER_FIELD("workers", o->workers));
    if (!o->ephemeral && !o->cluster.servers)
        LOG_INFO("store opened", TEXT_FIELD("folder", o->data),
                 NUMBER_FIELD("sessions", s->service.registry.sessions.count));
    if (!s->service.roms.count)
        LOG_INFO("built-in firmware only; original ROMs would go in the ROM folder",
                 TEXT_FIELD("folder", o->roms));
    if (!o->ephemeral)
        admin_links_start(&ops->links, &s->service.registry, o->data, url);
    // This comes last: in a cluster it turns the loop, and the server may begin to stop meanwhile.
    if (o->hide_link)
        LOG_INFO("mashzald --admin-link issues an admin link", TEXT_FIELD("data", o->data));
    else
        print_link(&s->service.registry, url);
    fflush(stdout);
    notify_systemd("READY=1");
}

static void ignore_hangups(uv_handle_t *closed) {
    (void)closed;
    signal(SIGHUP, SIG_IGN);
}

void operations_stop(operations *ops) {
    if (!ops->hangup.data)
        return;
    notify_systemd("STOPPING=1");
    admin_links_stop(&ops->links);
    // Closing brings back the default, by which a late SIGHUP would cut the saving short.
    uv_close((uv_handle_t *)&ops->hangup, ignore_hangups);
    ops->hangup.data = NULL;
}
