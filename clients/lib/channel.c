#include "lib/channel.h"

#include <errno.h>
#include <libwebsockets.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <unistd.h>

#include "lib/failure.h"
#include "lib/transfers.h"

enum {
    /// Messages go out in fragments, so that a slow upload shows progress and is not taken for a
    /// stall.
    FRAGMENT_BYTES = 64 << 10,
    /// Without a limit of its own, lws sizes its tables for the process's limit on open files.
    DESCRIPTORS = 8,
    CLOSE_CODE_BYTES = 2,
    MISSED_HEARTBEATS = 3,
    /// The server's pings may wait in a proxy behind a download, so pongs go out unasked.
    PONG_MICROSECONDS = 5000000,
};

static const char subprotocol[] = "mashzal.v1";

typedef struct queued_message {
    STAILQ_ENTRY(queued_message) next;
    buffer message;
} queued_message;

struct channel {
    struct lws_context *context;
    struct lws *socket; ///< NULL once lws has let go of it.
    address peer;
    bool established;
    error_info failure; ///< Only the first failure is kept, as later ones follow from it.

    lws_sorted_usec_list_t alarm;
    channel_time timeout;
    channel_time silence; ///< Time spent waiting since the last sign of life.
    bool ping_wanted, pinged, pong_wanted;

    channel_time heartbeat; ///< The interval, or 0.
    channel_time last_sent, last_received;
    bool heartbeat_wanted, missed_heartbeats;

    bool sending, first_fragment;
    bytes unsent;
    uint8_t fragment[LWS_PRE + FRAGMENT_BYTES];

    buffer partial;
    transfers transfers;
    STAILQ_HEAD(, queued_message) received;
};

#define FAIL_ONCE(c, status, ...)                            \
    do {                                                     \
        if (!(c)->failure.code)                              \
            failure_set(&(c)->failure, status, __VA_ARGS__); \
    } while (0)

static const char *peer_name(const channel *c) {
    return c->peer.local ? c->peer.host : c->peer.authority;
}

static void reset_silence(channel *c) {
    c->silence = 0;
    c->pinged = false;
}

static bool finish_message(channel *c) {
    bool taken;
    if (!transfers_filter(&c->transfers, &c->partial, &taken, &c->failure))
        return false;
    if (!taken) {
        queued_message *a = must_allocate(1, sizeof *a);
        a->message = c->partial;
        c->partial = (buffer){0};
        STAILQ_INSERT_TAIL(&c->received, a, next);
    }
    return true;
}

static bool receive_fragment(channel *c, const void *piece, size_t size) {
    reset_silence(c);
    c->last_received = lws_now_usecs();
    if (c->last_received - c->last_sent >= PONG_MICROSECONDS && !c->pong_wanted) {
        c->pong_wanted = true;
        lws_callback_on_writable(c->socket);
    }
    if (!lws_frame_is_binary(c->socket) || c->partial.size + size > LONGEST_MESSAGE) {
        FAIL_ONCE(c, MASHZAL_BAD_MESSAGE, "the server sent text, or a message of over 1 GiB");
        return false;
    }
    buffer_add(&c->partial, piece, size);
    return buffer_check(&c->partial, &c->failure) &&
           (!lws_is_final_fragment(c->socket) || finish_message(c));
}

/// Writes a signal, which was `wanted`. It is empty but for a pong, since the server's
/// libwebsockets does not report an empty one.
static bool write_signal(channel *c, bool *wanted, enum lws_write_protocol kind) {
    *wanted = false;
    lws_callback_on_writable(c->socket);
    c->fragment[LWS_PRE] = 0;
    return lws_write(c->socket, c->fragment + LWS_PRE, kind == LWS_WRITE_PONG, kind) >= 0;
}

static bool write_next(channel *c) {
    uint8_t *room = c->fragment + LWS_PRE;
    if (c->ping_wanted)
        return write_signal(c, &c->ping_wanted, LWS_WRITE_PING);
    if (!c->sending && !c->heartbeat_wanted && !c->pong_wanted)
        return true;
    c->last_sent = lws_now_usecs();
    if (!c->sending)
        return c->heartbeat_wanted ? write_signal(c, &c->heartbeat_wanted, LWS_WRITE_BINARY)
                                   : write_signal(c, &c->pong_wanted, LWS_WRITE_PONG);
    c->heartbeat_wanted = c->pong_wanted = false;
    if (!c->first_fragment)
        reset_silence(c);
    size_t size = LESSER(c->unsent.size, FRAGMENT_BYTES);
    if (size) {
        memcpy(room, c->unsent.data, size);
        c->unsent = (bytes){c->unsent.data + size, c->unsent.size - size};
    }
    c->sending = c->unsent.size > 0;
    int kind = lws_write_ws_flags(LWS_WRITE_BINARY, c->first_fragment, !c->sending);
    c->first_fragment = false;
    if (c->sending)
        lws_callback_on_writable(c->socket);
    return lws_write(c->socket, room, size, kind) >= 0;
}

/// lws's message for a failed connection names its own steps, so a plainer one replaces it.
static void explain_refusal(channel *c, struct lws *socket, const char *said) {
    unsigned http_status = socket ? lws_http_client_http_response(socket) : 0;
    if (http_status)
        FAIL_ONCE(c, MASHZAL_UNREACHABLE,
                  "%s answered HTTP %u to the request for a websocket at %s", peer_name(c),
                  http_status, c->peer.path);
    else if (said && strstr(said, "getaddrinfo"))
        FAIL_ONCE(c, MASHZAL_UNREACHABLE, "there is no host named %s", c->peer.host);
    else if (said && strcasestr(said, "ssl"))
        FAIL_ONCE(c, MASHZAL_UNREACHABLE, "%s does not speak TLS; try http://", peer_name(c));
    else if (!said || strcasestr(said, "connect") || strcasestr(said, "closed"))
        FAIL_ONCE(c, MASHZAL_UNREACHABLE, "no server answers at %s", peer_name(c));
    else
        FAIL_ONCE(c, MASHZAL_UNREACHABLE, "cannot connect to %s: %s", peer_name(c), said);
}

static int on_socket(struct lws *socket, enum lws_callback_reasons reason, void *user, void *in,
                     size_t size) {
    // For some values of `reason`, `user` is not the channel.
    (void)user;
    channel *c = socket ? lws_wsi_user(socket) : NULL;
    if (!c)
        return 0;
    switch (reason) {
    case LWS_CALLBACK_OPENSSL_PERFORM_SERVER_CERT_VERIFICATION:
        if (!size)
            FAIL_ONCE(c, MASHZAL_UNREACHABLE,
                      "the certificate of %s is out of date, for another name, or not signed by "
                      "anyone in the system's list or the CA file",
                      peer_name(c));
        return 0;
    case LWS_CALLBACK_CLIENT_ESTABLISHED:
        c->established = true;
        reset_silence(c);
        return 0;
    case LWS_CALLBACK_CLIENT_CONNECTION_ERROR:
        explain_refusal(c, socket, in);
        return 0;
    case LWS_CALLBACK_CLIENT_RECEIVE:
        return receive_fragment(c, in, size) ? 0 : -1;
    case LWS_CALLBACK_CLIENT_RECEIVE_PONG:
        reset_silence(c);
        return 0;
    case LWS_CALLBACK_CLIENT_WRITEABLE:
        return write_next(c) ? 0 : -1;
    case LWS_CALLBACK_WS_PEER_INITIATED_CLOSE:
        if (size > CLOSE_CODE_BYTES)
            FAIL_ONCE(c, MASHZAL_DISCONNECTED, "the server hung up: %.*s",
                      (int)size - CLOSE_CODE_BYTES, (const char *)in + CLOSE_CODE_BYTES);
        FAIL_ONCE(c, MASHZAL_DISCONNECTED, "the server hung up");
        return 0;
    case LWS_CALLBACK_CLIENT_CLOSED:
    case LWS_CALLBACK_WSI_DESTROY:
        if (!c->established)
            explain_refusal(c, NULL, NULL);
        FAIL_ONCE(c, MASHZAL_DISCONNECTED, "the connection to the server was lost");
        c->socket = NULL;
        return 0;
    default:
        return 0;
    }
}

/// lws runs due timers and then sleeps all the same, unless it is told not to.
static void on_alarm(lws_sorted_usec_list_t *alarm) {
    lws_cancel_service(CONTAINER_OF(alarm, channel, alarm)->context);
}

/// Asks for a heartbeat if one is due, and gives the time by which to look again.
static channel_time plan_heartbeat(channel *c, channel_time now) {
    if (!c->heartbeat || !c->socket)
        return INT64_MAX;
    if (now - c->last_sent < c->heartbeat)
        return c->last_sent + c->heartbeat;
    c->heartbeat_wanted = true;
    lws_callback_on_writable(c->socket);
    return now + c->heartbeat;
}

/// Handles what has happened, or waits for something to, until `deadline` at the latest.
static void service_once(channel *c, channel_time deadline) {
    channel_time start = lws_now_usecs();
    channel_time allowed_silence = c->established && !c->pinged ? c->timeout / 2 : c->timeout;
    channel_time next_heartbeat = plan_heartbeat(c, start);
    channel_time wait =
        LESSER(LESSER(deadline, next_heartbeat) - start, allowed_silence - c->silence);
    if (wait > 0)
        lws_sul_schedule(c->context, 0, &c->alarm, on_alarm, wait);
    channel_time before = ++c->silence;
    lws_service(c->context, wait > 0 ? 0 : -1);
    // A ping is answered in the turn after it came, and the caller may not be back for long.
    if (wait <= 0)
        lws_service(c->context, -1);
    c->missed_heartbeats =
        c->heartbeat && start - c->last_received >= MISSED_HEARTBEATS * c->heartbeat;
    if (c->silence < before)
        return;

    // Time past the alarm does not count as silence: this process was stopped or starved.
    c->silence += LESSER(lws_now_usecs() - start, GREATER(wait, 0));
    if (c->silence >= c->timeout) {
        FAIL_ONCE(c, MASHZAL_STALLED, "the server at %s has not answered for %g s", peer_name(c),
                  (double)c->timeout / LWS_US_PER_SEC);
    } else if (c->silence >= allowed_silence && c->socket) {
        c->pinged = c->ping_wanted = true;
        lws_callback_on_writable(c->socket);
    }
}

static void close_socket(channel *c) {
    if (c->context) {
        lws_sul_cancel(&c->alarm);
        lws_context_destroy(c->context);
        c->context = NULL;
    }
}

/// Hands on the failure, if there is one, and then lets go of the socket.
static bool check_alive(channel *c, error_info *err) {
    if (!c->failure.code)
        return true;
    *err = c->failure;
    if (!c->heartbeat || failure_status(err) != MASHZAL_STALLED)
        close_socket(c);
    return false;
}

static void silence_lws(void) {
    lws_set_log_level(0, NULL);
}

static struct lws_context *make_context(const channel *c, const char *ca_file) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, silence_lws);
    static const struct lws_protocols protocols[] = {
        {.name = subprotocol,
         .callback = on_socket,
         .rx_buffer_size = FRAGMENT_BYTES,
         .tx_packet_size = 2 * FRAGMENT_BYTES},
        {0},
    };
    return lws_create_context(&(struct lws_context_creation_info){
        .port = CONTEXT_PORT_NO_LISTEN,
        .protocols = protocols,
        .options = c->peer.secure ? LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT : 0,
        .client_ssl_ca_filepath = ca_file,
        // lws would send even loopback and Unix sockets through $http_proxy.
        .http_proxy_address = "",
        .fd_limit_per_thread = DESCRIPTORS,
        .pt_serv_buf_size = FRAGMENT_BYTES,
        .timeout_secs = c->timeout / LWS_US_PER_SEC + 2,
        .gid = -1,
        .uid = -1,
    });
}

static void start_connecting(channel *c) {
    // lws's own pings would count the time that the program spends outside the library.
    static const lws_retry_bo_t no_pings = {0};
    char host[ADDRESS_PART_SIZE + 1];
    snprintf(host, sizeof host, "%s%s", c->peer.local ? "+" : "", c->peer.host);
    struct lws_client_connect_info info = {
        .context = c->context,
        .address = host,
        .port = c->peer.port,
        .ssl_connection = (c->peer.secure ? LCCSCF_USE_SSL : 0) | LCCSCF_HTTP_NO_FOLLOW_REDIRECT,
        .host = c->peer.authority,
        .path = c->peer.path,
        .protocol = subprotocol,
        .alpn = "http/1.1",
        .retry_and_idle_policy = &no_pings,
        .userdata = c,
        .pwsi = &c->socket,
    };
    if (!lws_client_connect_via_info(&info))
        explain_refusal(c, NULL, NULL);
}

channel_time channel_deadline(int milliseconds) {
    return milliseconds < 0 ? INT64_MAX : lws_now_usecs() + milliseconds * LWS_US_PER_MS;
}

channel *channel_open(const address *to, const char *ca_file, unsigned timeout, error_info *err) {
    channel *c = must_allocate(1, sizeof *c);
    c->peer = *to;
    STAILQ_INIT(&c->received);
    channel_set_timeout(c, timeout);
    if (to->secure && ca_file && access(ca_file, R_OK) != 0)
        FAIL_ONCE(c, MASHZAL_INVALID_ARGUMENT, "cannot read %s: %s", ca_file, strerror(errno));
    else if ((c->context = make_context(c, ca_file)) != NULL)
        start_connecting(c);
    else
        FAIL_ONCE(c, MASHZAL_SYSTEM, "cannot start libwebsockets");
    while (!c->failure.code && !c->established)
        service_once(c, INT64_MAX);
    if (c->established || check_alive(c, err))
        return c;
    channel_close(c);
    return NULL;
}

static buffer dequeue_message(channel *c) {
    queued_message *first = STAILQ_FIRST(&c->received);
    STAILQ_REMOVE_HEAD(&c->received, next);
    buffer message = first->message;
    free(first);
    return message;
}

void channel_close(channel *c) {
    if (!c)
        return;
    FAIL_ONCE(c, MASHZAL_DISCONNECTED, "closed");
    close_socket(c);
    while (channel_has_message(c)) {
        buffer message = dequeue_message(c);
        buffer_free(&message);
    }
    buffer_free(&c->partial);
    transfers_free(&c->transfers);
    free(c);
}

void channel_set_timeout(channel *c, unsigned milliseconds) {
    c->timeout = GREATER(milliseconds, 1) * LWS_US_PER_MS;
}

void channel_listen_to_progress(channel *c, mashzal_progress_listener *listener, void *context) {
    c->transfers.listener = listener;
    c->transfers.listener_context = context;
}

void channel_set_heartbeat(channel *c, unsigned milliseconds) {
    c->heartbeat = milliseconds * LWS_US_PER_MS;
}

bool channel_is_stalled(const channel *c) {
    return c->missed_heartbeats || c->transfers.unheard;
}

bool channel_send(channel *c, bytes message, error_info *err) {
    if (!check_alive(c, err))
        return false;
    transfers_note_sent(&c->transfers, message.size);
    c->unsent = message;
    c->sending = c->first_fragment = true;
    lws_callback_on_writable(c->socket);
    while (!c->failure.code && (c->sending || lws_partial_buffered(c->socket)))
        service_once(c, INT64_MAX);
    // The answer, and then a hang-up, may have come in the very turn that finished the message.
    bool sent = !c->sending;
    c->sending = false;
    return check_alive(c, err) || sent;
}

int channel_descriptor(const channel *c) {
    return c->socket && failure_status(&c->failure) != MASHZAL_STALLED
               ? lws_get_socket_fd(c->socket)
               : -1;
}

bool channel_is_closing(const channel *c) {
    return c->failure.code ||
           poll(&(struct pollfd){.fd = channel_descriptor(c), .events = POLLRDHUP}, 1, 0) > 0;
}

bool channel_has_message(const channel *c) {
    return !STAILQ_EMPTY(&c->received);
}

bool channel_receive(channel *c, channel_time deadline, buffer *message, error_info *err) {
    for (bool late = false; !channel_has_message(c); late = lws_now_usecs() >= deadline) {
        if (!check_alive(c, err))
            return false;
        if (late)
            return failure_raise(err, MASHZAL_PENDING, "nothing has come from the server yet");
        service_once(c, deadline);
    }
    *message = dequeue_message(c);
    return true;
}
