#include "server/net/listener.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/net/http.h"
#include "server/net/networks.h"
#include "server/net/origin.h"
#include "server/util/log.h"

#define SUBPROTOCOL "mashzal.v1"

enum {
    RESERVED_FILES = 48, ///< For the loop, the log and the data folder.
    /// Sockets beyond the limit of connections: pages that load, and those who are told "full".
    SPARE_SOCKETS = 64,
    MOST_FILES = 1 << 20,
    ACCEPTS_AT_ONCE = 64,
    RETRY_MILLISECONDS = 100,
    RECEIVE_PIECE = 4 << 10,
    SEND_PIECE = 256 << 10,
    /// Without this the kernel would hide megabytes of a slow viewer's backlog.
    KERNEL_UNSENT_BYTES = 16 << 10,
    HEADER_BYTES = 16 << 10, ///< Other sites on the same host can leave large cookies.
    DAY_SECONDS = 86400,
};

static listener *listener_of(struct lws *wsi) {
    return lws_context_user(lws_get_context(wsi));
}

static bool admit_host(struct lws *wsi, char *host, size_t capacity) {
    const listener *l = listener_of(wsi);
    bool checked = l->socket.loopback || l->options.check_host;
    if (lws_hdr_copy(wsi, host, capacity, WSI_TOKEN_HOST) >= 0 &&
        (!checked || origin_host_is_local(host, l->options.hosts)))
        return true;
    http_refuse(wsi, HTTP_STATUS_FORBIDDEN,
                "This server does not answer to that name. Start it with --host NAME.");
    return false;
}

/// Programs send no Origin. Browsers always do.
static bool admit_websocket(struct lws *wsi) {
    char host[256], origin[256], path[8], protocols[256];
    if (!admit_host(wsi, host, sizeof host))
        return false;
    int origin_length = lws_hdr_copy(wsi, origin, sizeof origin, WSI_TOKEN_ORIGIN);
    if (origin_length < 0 ||
        (origin_length > 0 &&
         !origin_is_allowed(origin, host, listener_of(wsi)->options.origins))) {
        http_refuse(wsi, HTTP_STATUS_FORBIDDEN,
                    "Pages from that origin may not connect. Start the server with --origin URL.");
        return false;
    }
    if (lws_hdr_copy(wsi, path, sizeof path, WSI_TOKEN_GET_URI) < 0 || strcmp(path, "/ws") != 0 ||
        lws_hdr_copy(wsi, protocols, sizeof protocols, WSI_TOKEN_PROTOCOL) < 0 ||
        !strstr(protocols, SUBPROTOCOL)) {
        http_refuse(wsi, HTTP_STATUS_BAD_REQUEST,
                    "The websocket is at /ws, with the subprotocol " SUBPROTOCOL ".");
        return false;
    }
    return true;
}

/// An offer of HTTP/2 is ignored, as HTTP allows. libwebsockets has no answer for that, but it
/// reads the header again after the callback, and serves the request as it is if that names
/// nothing.
static bool admit_upgrade(struct lws *wsi, char *upgrade) {
    if (strcasecmp(upgrade, "websocket") == 0)
        return admit_websocket(wsi);
    *upgrade = 0;
    return true;
}

/// False if the request may have come from further away than that.
static bool find_client(struct lws *wsi, char address[INET6_ADDRSTRLEN]) {
    char forwarded[HEADER_BYTES] = "";
    networks_peer(lws_get_socket_fd(wsi), address);
    return lws_hdr_copy(wsi, forwarded, sizeof forwarded, WSI_TOKEN_X_FORWARDED_FOR) >= 0 &&
           networks_trace(listener_of(wsi)->options.trusted_proxies, forwarded, address);
}

/// A proxy on this host that no one has named would make everyone seem local.
static bool admit_reader(struct lws *wsi) {
    char address[INET6_ADDRSTRLEN];
    if (find_client(wsi, address) && networks_hold(listener_of(wsi)->options.metrics_from, address))
        return true;
    http_refuse(wsi, HTTP_STATUS_FORBIDDEN,
                "This page is only for those named with --metrics-from.");
    return false;
}

static int answer(http_response *response, struct lws *wsi, const char *path) {
    const listener *l = listener_of(wsi);
    const listener_report *report = l->reports;
    while (report && report->path && strcmp(report->path, path) != 0)
        report++;
    char host[256];
    if (!http_admit_method(wsi))
        return -1;
    if (!report || !report->path)
        return admit_host(wsi, host, sizeof host) ? http_serve(response, wsi, path) : -1;
    if (report->guarded && !(admit_host(wsi, host, sizeof host) && admit_reader(wsi)))
        return -1;
    return http_report(response, wsi, report->type,
                       report->write(l->handlers.context, &response->report));
}

static int on_http(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                   size_t size) {
    (void)size;
    switch (reason) {
    case LWS_CALLBACK_HTTP:
        return answer(user, wsi, in);
    case LWS_CALLBACK_HTTP_WRITEABLE:
        return user ? http_continue(user, wsi) : 0;
    case LWS_CALLBACK_HTTP_DROP_PROTOCOL:
    case LWS_CALLBACK_CLOSED_HTTP:
        if (user)
            http_response_free(user);
        return 0;
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE:
        return admit_upgrade(wsi, in) ? 0 : -1;
    case LWS_CALLBACK_FILTER_PROTOCOL_CONNECTION:
        return -1;
    case LWS_CALLBACK_OPENSSL_LOAD_EXTRA_SERVER_VERIFY_CERTS:
        tls_serve(&listener_of(wsi)->identity, user);
        return 0;
    case LWS_CALLBACK_WSI_DESTROY:
        if (lws_get_opaque_user_data(wsi))
            listener_of(wsi)->sockets--;
        return 0;
    default:
        return 0;
    }
}

static int on_websocket(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                        size_t size) {
    listener *l = listener_of(wsi);
    if (reason == LWS_CALLBACK_ESTABLISHED) {
        find_client(wsi, ((connection *)user)->address);
        liveness_watch(&l->liveness, user);
    }
    if (reason == LWS_CALLBACK_RECEIVE)
        l->received_bytes += size;
    return connection_callback(user, &l->handlers, wsi, reason, (bytes){in, size});
}

static void adopt(listener *l, const listening_socket *from, int fd) {
    static const char full[] =
        "HTTP/1.1 503 Full\r\nconnection: close\r\ncontent-length: 20\r\n\r\n"
        "The server is full.\n";
    if (l->sockets >= l->capacity + SPARE_SOCKETS) {
        if (!from->secure)
            send(fd, full, sizeof full - 1, MSG_NOSIGNAL);
        close(fd);
        return;
    }
    if (!from->path) {
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        setsockopt(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){KERNEL_UNSENT_BYTES}, sizeof(int));
    }
    struct lws *wsi = lws_adopt_descriptor_vhost(
        l->vhost, LWS_ADOPT_SOCKET | LWS_ADOPT_HTTP | (from->secure ? LWS_ADOPT_ALLOW_SSL : 0),
        (lws_sock_file_fd_type){.sockfd = fd}, NULL, NULL);
    if (wsi) {
        lws_set_opaque_user_data(wsi, l);
        l->sockets++;
    }
}

static void on_acceptable(uv_poll_t *poll, int status, int events);

static void resume_accepting(uv_timer_t *retry) {
    uv_poll_start(&CONTAINER_OF(retry, acceptor, retry)->poll, UV_READABLE, on_acceptable);
}

static void on_acceptable(uv_poll_t *poll, int status, int events) {
    (void)status;
    (void)events;
    acceptor *door = CONTAINER_OF(poll, acceptor, poll);
    listener *l = door->listener;
    for (int i = 0; i < ACCEPTS_AT_ONCE; i++) {
        int fd = accept4(door->socket->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (fd >= 0) {
            adopt(l, door->socket, fd);
            continue;
        }
        // The socket stays readable while there are no files to be had, so look away for a while.
        if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
            uv_poll_stop(poll);
            uv_timer_start(&door->retry, resume_accepting, RETRY_MILLISECONDS, 0);
        }
        break;
    }
    // Arms the timeouts of the new sockets, even if they never send a byte.
    lws_cancel_service(l->context);
}

static void open_door(listener *l, acceptor *door, const listening_socket *s, uv_loop_t *loop) {
    *door = (acceptor){.listener = l, .socket = s};
    uv_poll_init_socket(loop, &door->poll, s->fd);
    uv_timer_init(loop, &door->retry);
    resume_accepting(&door->retry);
}

bool listener_load_certificate(listener *l, error_info *err) {
    const listener_options *o = &l->options;
    if (!o->tls_cert)
        return true;
    if (!tls_load(&l->identity, o->tls_cert, o->tls_key, err))
        return false;
    int64_t left = tls_expiry(&l->identity) - time(NULL);
    if (left < 0)
        LOG_WARNING("the certificate has expired", TEXT_FIELD("file", o->tls_cert));
    else
        LOG_INFO("certificate read", TEXT_FIELD("file", o->tls_cert),
                 NUMBER_FIELD("days_left", left / DAY_SECONDS));
    return true;
}

/// The certificate is not for 127.0.0.1, so the daemon's own programs need a way in without TLS.
static bool open_sockets(listener *l, error_info *err) {
    if (!socket_listen(&l->socket, l->options.listen, l->options.tls_cert, err))
        return false;
    if (!l->socket.secure)
        return true;
    if (!socket_listen(&l->side, "127.0.0.1:0", false, err))
        return false;
    l->socket.own_url.size = 0;
    buffer_printf(&l->socket.own_url, "%s", buffer_text(&l->side.url));
    return true;
}

/// libwebsockets sizes its tables by this limit, so it is set first, and no higher than needed.
static size_t claim_files(size_t connections) {
    struct rlimit files = {1024, 1024};
    getrlimit(RLIMIT_NOFILE, &files);
    size_t overhead = SPARE_SOCKETS + RESERVED_FILES;
    files.rlim_cur = LESSER(LESSER(connections + overhead, MOST_FILES), files.rlim_max);
    setrlimit(RLIMIT_NOFILE, &files);
    size_t capacity = files.rlim_cur > overhead ? files.rlim_cur - overhead : 1;
    if (capacity < connections && connections != LIMIT_NONE)
        LOG_INFO("the limit of open files lowers that of connections",
                 NUMBER_FIELD("connections", capacity));
    return capacity;
}

static void log_from_library(int level, const char *line) {
    (void)level;
    log_info("libwebsockets: %.*s", (int)strcspn(line, "\n"), line);
}

bool listener_start(listener *l, uv_loop_t *loop, const listener_options *o,
                    connection_handlers handlers, error_info *err) {
    static const struct lws_protocols protocols[] = {
        {.name = "http", .callback = on_http, .per_session_data_size = sizeof(http_response)},
        {.name = SUBPROTOCOL,
         .callback = on_websocket,
         .per_session_data_size = sizeof(connection),
         .rx_buffer_size = RECEIVE_PIECE,
         .tx_packet_size = SEND_PIECE},
        {0},
    };
    static const lws_retry_bo_t no_pings = {0};
    *l = (listener){.options = *o,
                    .socket.fd = -1,
                    .handlers = handlers,
                    .capacity = claim_files(o->limits->connections)};
    l->handlers.sent_bytes = &l->sent_bytes;
    liveness_start(&l->liveness, loop, o->limits->heartbeat_milliseconds,
                   o->limits->silence_seconds);
    if (!listener_load_certificate(l, err) || !open_sockets(l, err))
        return false;
    lws_set_log_level(LLL_ERR, log_from_library);
    struct lws_context_creation_info info = {
        .options = LWS_SERVER_OPTION_LIBUV | LWS_SERVER_OPTION_EXPLICIT_VHOSTS |
                   (o->tls_cert ? LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT |
                                      LWS_SERVER_OPTION_CREATE_VHOST_SSL_CTX
                                : 0),
        .alpn = "http/1.1",
        .foreign_loops = (void *[]){loop},
        .pcontext = &l->context,
        .port = CONTEXT_PORT_NO_LISTEN_SERVER,
        .protocols = protocols,
        .retry_and_idle_policy = &no_pings,
        .timeout_secs = o->limits->login_seconds,
        .timeout_secs_ah_idle = o->limits->login_seconds,
        .max_http_header_data = HEADER_BYTES,
        .pt_serv_buf_size = 64 << 10,
        .gid = -1,
        .uid = -1,
        .user = l,
    };
    l->context = lws_create_context(&info);
    l->vhost = l->context ? lws_create_vhost(l->context, &info) : NULL;
    if (!l->vhost)
        return error_raise(err, ERROR_SYSTEM,
                           "cannot start libwebsockets; is libwebsockets-evlib-uv installed?");
    open_door(l, &l->acceptors[0], &l->socket, loop);
    if (l->socket.secure)
        open_door(l, &l->acceptors[1], &l->side, loop);
    return true;
}

void listener_stop_accepting(listener *l) {
    for (acceptor *door = l->acceptors; door < l->acceptors + COUNT_OF(l->acceptors); door++) {
        if (!door->listener)
            continue;
        uv_close((uv_handle_t *)&door->poll, NULL);
        uv_close((uv_handle_t *)&door->retry, NULL);
        door->listener = NULL;
    }
}

void listener_stop(listener *l) {
    listener_stop_accepting(l);
    liveness_stop(&l->liveness);
    if (l->context)
        lws_context_destroy(l->context);
}

void listener_free(listener *l) {
    // On a loop that is not its own, libwebsockets finishes only with a second call.
    if (l->context)
        lws_context_destroy(l->context);
    if (l->side.url.size)
        socket_close(&l->side);
    socket_close(&l->socket);
    tls_free(&l->identity);
}
