#include "server/net/listener.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/log.h"
#include "server/net/http.h"
#include "server/net/origin.h"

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
    PING_SECONDS = 20,
    SILENCE_SECONDS = 50,
};

static listener *listener_of(struct lws *wsi) {
    return lws_context_user(lws_get_context(wsi));
}

static bool admit_host(struct lws *wsi, char *host, size_t capacity) {
    const listener *l = listener_of(wsi);
    if (lws_hdr_copy(wsi, host, capacity, WSI_TOKEN_HOST) >= 0 &&
        (!l->socket.loopback || origin_host_is_local(host, l->hosts)))
        return true;
    http_refuse(wsi, HTTP_STATUS_FORBIDDEN,
                "This server does not answer to that name. Start it with --host NAME.");
    return false;
}

/// Programs send no Origin. Browsers always do.
static bool admit_websocket(struct lws *wsi, const char *upgrade) {
    char host[256], origin[256], path[8], protocols[256];
    if (!admit_host(wsi, host, sizeof host))
        return false;
    int origin_length = lws_hdr_copy(wsi, origin, sizeof origin, WSI_TOKEN_ORIGIN);
    if (origin_length < 0 ||
        (origin_length > 0 && !origin_is_allowed(origin, host, listener_of(wsi)->origins))) {
        http_refuse(wsi, HTTP_STATUS_FORBIDDEN,
                    "Pages from that origin may not connect. Start the server with --origin URL.");
        return false;
    }
    if (strcasecmp(upgrade, "websocket") != 0 ||
        lws_hdr_copy(wsi, path, sizeof path, WSI_TOKEN_GET_URI) < 0 || strcmp(path, "/ws") != 0 ||
        lws_hdr_copy(wsi, protocols, sizeof protocols, WSI_TOKEN_PROTOCOL) < 0 ||
        !strstr(protocols, SUBPROTOCOL)) {
        http_refuse(wsi, HTTP_STATUS_BAD_REQUEST,
                    "The websocket is at /ws, with the subprotocol " SUBPROTOCOL ".");
        return false;
    }
    return true;
}

static int on_http(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                   size_t size) {
    (void)size;
    char host[256];
    switch (reason) {
    case LWS_CALLBACK_HTTP:
        return admit_host(wsi, host, sizeof host) ? http_serve(user, wsi, in) : -1;
    case LWS_CALLBACK_HTTP_WRITEABLE:
        return user ? http_continue(user, wsi) : 0;
    case LWS_CALLBACK_HTTP_DROP_PROTOCOL:
    case LWS_CALLBACK_CLOSED_HTTP:
        if (user)
            http_response_free(user);
        return 0;
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE:
        return admit_websocket(wsi, in) ? 0 : -1;
    case LWS_CALLBACK_FILTER_PROTOCOL_CONNECTION:
        return -1;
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
    return connection_callback(user, &listener_of(wsi)->handlers, wsi, reason, (bytes){in, size});
}

static void adopt(listener *l, int fd) {
    static const char full[] =
        "HTTP/1.1 503 Full\r\nconnection: close\r\ncontent-length: 20\r\n\r\n"
        "The server is full.\n";
    if (l->sockets >= l->capacity + SPARE_SOCKETS) {
        send(fd, full, sizeof full - 1, MSG_NOSIGNAL);
        close(fd);
        return;
    }
    if (!l->socket.path) {
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        setsockopt(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){KERNEL_UNSENT_BYTES}, sizeof(int));
    }
    struct lws *wsi = lws_adopt_socket_vhost(l->vhost, fd);
    if (wsi) {
        lws_set_opaque_user_data(wsi, l);
        l->sockets++;
    }
}

static void on_acceptable(uv_poll_t *poll, int status, int events);

static void resume_accepting(uv_timer_t *retry) {
    listener *l = retry->data;
    uv_poll_start(&l->poll, UV_READABLE, on_acceptable);
}

static void on_acceptable(uv_poll_t *poll, int status, int events) {
    (void)status;
    (void)events;
    listener *l = poll->data;
    for (int i = 0; i < ACCEPTS_AT_ONCE; i++) {
        int fd = accept4(l->socket.fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (fd >= 0) {
            adopt(l, fd);
            continue;
        }
        // The socket stays readable while there are no files to be had, so look away for a while.
        if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
            uv_poll_stop(poll);
            uv_timer_start(&l->retry, resume_accepting, RETRY_MILLISECONDS, 0);
        }
        break;
    }
    // Arms the timeouts of the new sockets, even if they never send a byte.
    lws_cancel_service(l->context);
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
        log_info("the limit of open files leaves room for only %zu connections", capacity);
    return capacity;
}

static void log_from_library(int level, const char *line) {
    (void)level;
    log_info("libwebsockets: %.*s", (int)strcspn(line, "\n"), line);
}

bool listener_start(listener *l, uv_loop_t *loop, options *o, connection_handlers handlers,
                    error_info *err) {
    static const struct lws_protocols protocols[] = {
        {.name = "http", .callback = on_http, .per_session_data_size = sizeof(http_response)},
        {.name = SUBPROTOCOL,
         .callback = on_websocket,
         .per_session_data_size = sizeof(connection),
         .rx_buffer_size = RECEIVE_PIECE,
         .tx_packet_size = SEND_PIECE},
        {0},
    };
    static const lws_retry_bo_t idle = {.secs_since_valid_ping = PING_SECONDS,
                                        .secs_since_valid_hangup = SILENCE_SECONDS};
    *l = (listener){.handlers = handlers,
                    .hosts = buffer_text(&o->hosts),
                    .origins = buffer_text(&o->origins),
                    .capacity = claim_files(o->limits.connections)};
    if (!socket_listen(&l->socket, o->listen, err))
        return false;
    lws_set_log_level(LLL_ERR, log_from_library);
    struct lws_context_creation_info info = {
        .options = LWS_SERVER_OPTION_LIBUV | LWS_SERVER_OPTION_EXPLICIT_VHOSTS,
        .foreign_loops = (void *[]){loop},
        .pcontext = &l->context,
        .port = CONTEXT_PORT_NO_LISTEN_SERVER,
        .protocols = protocols,
        .retry_and_idle_policy = &idle,
        .timeout_secs = o->limits.login_seconds,
        .timeout_secs_ah_idle = o->limits.login_seconds,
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
    uv_poll_init_socket(loop, &l->poll, l->socket.fd);
    uv_timer_init(loop, &l->retry);
    l->poll.data = l->retry.data = l;
    resume_accepting(&l->retry);
    return true;
}

void listener_stop_accepting(listener *l) {
    if (!l->poll.data)
        return;
    uv_close((uv_handle_t *)&l->poll, NULL);
    uv_close((uv_handle_t *)&l->retry, NULL);
    l->poll.data = NULL;
}

void listener_stop(listener *l) {
    listener_stop_accepting(l);
    if (l->context)
        lws_context_destroy(l->context);
}

void listener_free(listener *l) {
    // On a loop that is not its own, libwebsockets finishes only with a second call.
    if (l->context)
        lws_context_destroy(l->context);
    socket_close(&l->socket);
}
