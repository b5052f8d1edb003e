// Matches replies with calls, and hands the rest to the listener.
#include "lib/client.h"

#include <assert.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "base/utf8.h"
#include "base/version.h"
#include "lib/channel.h"
#include "lib/failure.h"
#include "lib/subscriptions.h"
#include "proto/tick.h"
#include "proto/wire.h"

enum {
    DEFAULT_TIMEOUT = 15000,
    MOST_FIELDS = 4 << 20,   ///< In one message: far more than a list of every session has.
    REQUEST_ID_KEY = 1 << 3, ///< Field 1, a varint.
    /// Field 2, which has a length.
    REQUEST_SESSION_KEY = 2 << 3 | 2,
    FIRST_PAUSE = 50, ///< Between attempts to resume, in milliseconds.
    LONGEST_PAUSE = 1000,
};

/// A request that was started and is not finished.
typedef struct open_call {
    TAILQ_ENTRY(open_call) next;
    uint32_t id;
    Mashzal__ServerMessage *answer; ///< NULL until it comes.
    buffer request; ///< Kept for resending until it is answered, if the server is a cluster.
    bool lost;      ///< It was under way when a connection broke.
} open_call;

struct mashzal_client {
    channel *channel;
    unsigned timeout;
    char *ca_file;
    error_info error;

    uint32_t last_id;
    TAILQ_HEAD(, open_call) calls;
    /// A refusal without an id, which is the cause if the server hangs up right after it.
    error_info parting_words;

    Mashzal__Reply *hello_reply;
    mashzal_welcome welcome;
    address server; ///< Its `watch` is empty unless the client came as a visitor.
    bool wants_heartbeat;

    // To replace a connection that was lost.
    buffer credentials; ///< The link and the token that `connection_key` was given for.
    char connection_key[ADDRESS_PART_SIZE];
    channel *lost; ///< Stays open until then, or NULL.

    // For a cluster.
    bool resumes;
    bool node_left; ///< The node sent Leaving, so all open calls are safe to resend.
    subscriptions subscriptions;

    mashzal_listener *listener;
    void *listener_context;
    bool in_listener;
    mashzal_progress_listener *progress_listener;
    void *progress_context;
};

static mashzal_status status_of(const mashzal_client *client, bool succeeded) {
    return succeeded ? MASHZAL_OK : failure_status(&client->error);
}

static bool is_connected(mashzal_client *client) {
    return client->channel || failure_raise(&client->error, MASHZAL_DISCONNECTED, "not connected");
}

static bool may_wait(mashzal_client *client) {
    return !client->in_listener ||
           error_raise(&client->error, ERROR_INVALID_ARGUMENT, "a listener must not wait");
}

static open_call *find_call(mashzal_client *client, uint32_t id) {
    open_call *call = TAILQ_FIRST(&client->calls);
    while (call && call->id != id)
        call = TAILQ_NEXT(call, next);
    return call;
}

static void end_call(mashzal_client *client, open_call *call) {
    TAILQ_REMOVE(&client->calls, call, next);
    mashzal__server_message__free_unpacked(call->answer, NULL);
    buffer_free(&call->request);
    free(call);
}

static void disconnect(mashzal_client *client) {
    assert(!client->in_listener);
    channel_close(client->channel);
    client->channel = NULL;
    for (open_call *call = TAILQ_FIRST(&client->calls), *after; call; call = after) {
        after = TAILQ_NEXT(call, next);
        end_call(client, call);
    }
    client->parting_words.code = ERROR_NONE;
    client->resumes = client->node_left = false;
    subscriptions_free(&client->subscriptions);
    mashzal_reply_free(client->hello_reply);
    client->hello_reply = NULL;
}

static bool is_refusal(const Mashzal__Reply *reply, error_info *err) {
    if (reply->result_case != MASHZAL__REPLY__RESULT_ERROR)
        return false;
    int code = reply->error->code;
    bool possible = code > MASHZAL_OK && code < MASHZAL_BAD_LINK;
    failure_set_from(err, possible ? code : (int)MASHZAL_BAD_MESSAGE, reply->error);
    return true;
}

static void describe_tick(mashzal_update *update, const Mashzal__Tick *tick) {
    update->kind = MASHZAL_UPDATE_TICK;
    update->stream = tick->stream;
    update->picture = (mashzal_bytes){tick->picture.data, tick->picture.len};
    update->sound = (mashzal_bytes){tick->sound.data, tick->sound.len};
    update->has_lamps = tick->lamp_change_case == MASHZAL__TICK__LAMP_CHANGE_LAMPS;
    update->lamps = tick->lamps;
}

static void describe_event(mashzal_update *update, const Mashzal__Event *event) {
    if (event->what_case == MASHZAL__EVENT__WHAT_CHANGED) {
        update->kind = MASHZAL_UPDATE_CHANGED;
        update->session = event->changed->id;
        update->stream = event->changed->stream;
    } else if (event->what_case == MASHZAL__EVENT__WHAT_GONE) {
        update->kind = MASHZAL_UPDATE_GONE;
        update->session = event->gone->session;
        update->text = event->gone->reason;
    }
}

static void notify_listener(mashzal_client *client, const Mashzal__ServerMessage *message,
                            bytes wire) {
    mashzal_update update = {.message = {wire.data, wire.size}, .session = "", .text = ""};
    Mashzal__Tick tick;
    if (tick_of_message(message, &tick)) {
        describe_tick(&update, &tick);
    } else if (message->body_case == MASHZAL__SERVER_MESSAGE__BODY_EVENT) {
        describe_event(&update, message->event);
        client->node_left |= message->event->what_case == MASHZAL__EVENT__WHAT_LEAVING;
        if (update.kind == MASHZAL_UPDATE_GONE)
            subscriptions_forget_session(&client->subscriptions, update.session);
    } else if (message->body_case == MASHZAL__SERVER_MESSAGE__BODY_REPLY) {
        if (!is_refusal(message->reply, &client->parting_words))
            return;
        update.kind = MASHZAL_UPDATE_REFUSED;
        update.status = failure_status(&client->parting_words);
        update.text = client->parting_words.message;
    }
    if (client->listener) {
        client->in_listener = true;
        client->listener(client->listener_context, &update);
        client->in_listener = false;
    }
}

static void add_id(buffer *wire, uint32_t id) {
    buffer_add_u8(wire, REQUEST_ID_KEY);
    buffer_add_varint(wire, id);
}

/// The caller's struct may be of another release, so it is only packed. The id goes first, where a
/// server finds it even in a message that it refuses to unpack; and last, where it overrides the
/// caller's. A `default_session` that is not empty counts unless the request names one.
static bool pack_request(const Mashzal__Request *request, uint32_t id, const char *default_session,
                         buffer *wire, error_info *err) {
    add_id(wire, id);
    if (*default_session) {
        buffer_add_u8(wire, REQUEST_SESSION_KEY);
        buffer_add_varint(wire, strlen(default_session));
        buffer_add(wire, default_session, strlen(default_session));
    }
    wire_pack((const ProtobufCMessage *)request, wire);
    add_id(wire, id);
    return buffer_check(wire, err);
}

static bool resubscribe(channel *to, const Mashzal__Request *request, uint32_t id,
                        error_info *err) {
    buffer wire = {0};
    bool sent =
        pack_request(request, id, "", &wire, err) && channel_send(to, buffer_bytes(&wire), err);
    buffer_free(&wire);
    return sent;
}

static void start_using(mashzal_client *client, channel *c, const Mashzal__Welcome *welcome) {
    channel_set_heartbeat(c, welcome->heartbeat_milliseconds);
    channel_listen_to_progress(c, client->progress_listener, client->progress_context);
    utf8_copy(client->connection_key, sizeof client->connection_key, welcome->connection_key);
}

/// A new connection that is past its first Hello, or NULL.
static channel *open_new_channel(mashzal_client *client) {
    error_info *err = &client->error;
    Mashzal__Request request = *TAILQ_FIRST(&client->subscriptions)->request;
    Mashzal__Hello hello = *request.hello;
    hello.replaces = client->connection_key;
    request.hello = &hello;
    // A load balancer may pick a node that hangs. There must be time left for another.
    channel *fresh = channel_open(&client->server, client->ca_file, client->timeout / 3, err);
    buffer wire = {0};
    Mashzal__ServerMessage *answer =
        fresh && resubscribe(fresh, &request, 1, err) &&
                channel_receive(fresh, channel_deadline(MASHZAL_FOREVER), &wire, err)
            ? wire_unpack(&mashzal__server_message__descriptor, buffer_bytes(&wire), MOST_FIELDS,
                          err)
            : NULL;
    bool welcome = answer && answer->body_case == MASHZAL__SERVER_MESSAGE__BODY_REPLY &&
                   !is_refusal(answer->reply, err);
    if (welcome && answer->reply->result_case == MASHZAL__REPLY__RESULT_WELCOME)
        start_using(client, fresh, answer->reply->welcome);
    mashzal__server_message__free_unpacked(answer, NULL);
    buffer_free(&wire);
    if (welcome)
        return fresh;
    channel_close(fresh);
    return NULL;
}

/// Replaces a connection to a cluster that has ended. If that fails, the error stays as it was,
/// unless the token has been refused.
static bool resume(mashzal_client *client) {
    error_info cause = client->error;
    mashzal_status status = failure_status(&cause);
    if (!client->resumes || (status != MASHZAL_DISCONNECTED && status != MASHZAL_STALLED))
        return false;
    channel_time deadline = channel_deadline((int)LESSER(client->timeout, INT32_MAX));
    channel *fresh;
    for (int pause = FIRST_PAUSE; !(fresh = open_new_channel(client));
         pause = LESSER(2 * pause, LONGEST_PAUSE)) {
        bool refused = client->error.code == ERROR_UNAUTHENTICATED;
        if (refused || channel_deadline(pause) > deadline) {
            client->error = refused ? client->error : cause;
            return client->resumes = false;
        }
        poll(NULL, 0, pause);
    }
    channel_close(client->channel);
    client->channel = fresh;
    channel_set_timeout(fresh, client->timeout);
    // Should one of these fail, the next wait finds that out and starts again.
    for (subscription *s = TAILQ_FIRST(&client->subscriptions); (s = TAILQ_NEXT(s, next));)
        resubscribe(fresh, s->request, 0, &cause);
    for (open_call *call = TAILQ_FIRST(&client->calls); call; call = TAILQ_NEXT(call, next)) {
        call->lost |= !call->answer && !client->node_left;
        if (!call->answer && !call->lost)
            channel_send(fresh, buffer_bytes(&call->request), &cause);
    }
    client->node_left = false;
    return true;
}

/// Delivers one message to its call or to the listener, or reconnects.
static bool deliver_next(mashzal_client *client, channel_time deadline) {
    buffer wire;
    if (!is_connected(client) ||
        !channel_receive(client->channel, deadline, &wire, &client->error)) {
        if (resume(client))
            return true;
        if (failure_status(&client->error) == MASHZAL_DISCONNECTED && client->parting_words.code) {
            client->error = client->parting_words;
            client->parting_words.code = ERROR_NONE;
        }
        return false;
    }
    client->parting_words.code = ERROR_NONE;
    Mashzal__ServerMessage *message = wire_unpack(&mashzal__server_message__descriptor,
                                                  buffer_bytes(&wire), MOST_FIELDS, &client->error);
    bool readable = message != NULL;
    bool is_reply = readable && message->body_case == MASHZAL__SERVER_MESSAGE__BODY_REPLY;
    open_call *call = is_reply ? find_call(client, message->reply->id) : NULL;
    if (call && !call->answer) {
        call->answer = message;
        if (message->reply->result_case != MASHZAL__REPLY__RESULT_ERROR)
            subscriptions_record(&client->subscriptions, buffer_bytes(&call->request));
        buffer_free(&call->request);
    } else if (readable) {
        notify_listener(client, message, buffer_bytes(&wire));
        mashzal__server_message__free_unpacked(message, NULL);
    }
    buffer_free(&wire);
    return readable || failure_raise(&client->error, MASHZAL_BAD_MESSAGE,
                                     "the server sent a message that is not of the protocol");
}

/// The caller frees `wire`.
static bool send_request(mashzal_client *client, const Mashzal__Request *request, uint32_t id,
                         buffer *wire) {
    if (!is_connected(client) ||
        !pack_request(request, id, client->server.watch, wire, &client->error))
        return false;
    // Reconnects first: a request written to a closed socket could not safely be resent.
    bool may_mend = client->resumes && !client->in_listener;
    while (may_mend && channel_is_closing(client->channel))
        if (!deliver_next(client, channel_deadline(MASHZAL_FOREVER)))
            return false;
    for (bool first = true; !channel_send(client->channel, buffer_bytes(wire), &client->error);
         first = false) {
        // The server may have said why it hung up.
        while (!client->in_listener && channel_is_closing(client->channel))
            if (!deliver_next(client, 0))
                return false;
        if (!may_mend || !first)
            return false;
    }
    return true;
}

/// Copies a reply into the caller's struct. Fields that this release does not know come along.
static bool convert_reply(const Mashzal__Reply *reply, const ProtobufCMessageDescriptor *type,
                          ProtobufCMessage **copy, error_info *err) {
    buffer wire = {0};
    wire_pack(&reply->base, &wire);
    *copy = wire.failed ? NULL : protobuf_c_message_unpack(type, NULL, wire.size, wire.data);
    buffer_free(&wire);
    return *copy || failure_raise(err, MASHZAL_BAD_MESSAGE, "the server's reply cannot be read");
}

const char *mashzal_version(void) {
    return version_text;
}

mashzal_client *mashzal_new(void) {
    mashzal_client *client = must_allocate(1, sizeof *client);
    client->timeout = DEFAULT_TIMEOUT;
    TAILQ_INIT(&client->calls);
    TAILQ_INIT(&client->subscriptions);
    return client;
}

void mashzal_free(mashzal_client *client) {
    if (!client)
        return;
    disconnect(client);
    channel_close(client->lost);
    buffer_free(&client->credentials);
    free(client->ca_file);
    free(client);
}

void mashzal_set_patience(mashzal_client *client, unsigned milliseconds) {
    client->timeout = milliseconds;
    if (client->channel)
        channel_set_timeout(client->channel, milliseconds);
}

void mashzal_set_heartbeat(mashzal_client *client, bool on) {
    client->wants_heartbeat = on;
}

bool mashzal_is_stalled(const mashzal_client *client) {
    return client->channel && channel_is_stalled(client->channel);
}

void mashzal_listen_to_progress(mashzal_client *client, mashzal_progress_listener *listener,
                                void *context) {
    client->progress_listener = listener;
    client->progress_context = context;
    if (client->channel)
        channel_listen_to_progress(client->channel, listener, context);
}

void mashzal_set_ca_file(mashzal_client *client, const char *path) {
    free(client->ca_file);
    client->ca_file = path ? must_copy_text(path) : NULL;
}

static bool send_hello(mashzal_client *client, const char *token) {
    Mashzal__Request *request = MASHZAL_REQUEST(
        NULL, Hello, hello, .token = (char *)token, .visitor = !*token, .progress = true,
        .heartbeat = client->wants_heartbeat, .replaces = client->connection_key);
    if (client_call_expecting(client, request, MASHZAL__REPLY__RESULT_WELCOME,
                              &client->hello_reply))
        return false;
    const Mashzal__Welcome *welcome = client->hello_reply->welcome;
    start_using(client, client->channel, welcome);
    client->resumes = welcome->cluster && !TAILQ_EMPTY(&client->subscriptions);
    client->welcome = (mashzal_welcome){
        .role = welcome->role,
        .session = *token ? welcome->session : client->server.watch,
        .server_version = welcome->server_version,
        .file_bytes = welcome->limits ? welcome->limits->file_bytes : 0,
        .text_bytes = welcome->limits ? welcome->limits->text_bytes : 0,
    };
    return true;
}

static void close_lost(mashzal_client *client) {
    channel_close(client->lost);
    client->lost = NULL;
}

/// Disconnects, and keeps what it takes to replace the connection if the next is for the same user.
static void leave_connection(mashzal_client *client, const char *link, const char *token) {
    if (mashzal_is_stalled(client) && !client->lost) {
        client->lost = client->channel;
        client->channel = NULL;
    }
    buffer credentials = {0};
    buffer_printf(&credentials, "%s\n%s", link, token ? token : "");
    disconnect(client);
    if (strcmp(buffer_text(&credentials), buffer_text(&client->credentials)) != 0) {
        *client->connection_key = 0;
        close_lost(client);
    }
    buffer_free(&client->credentials);
    client->credentials = credentials;
}

mashzal_status mashzal_connect(mashzal_client *client, const char *link, const char *token) {
    leave_connection(client, link, token);
    address *to = &client->server;
    if (!address_parse(to, link, &client->error))
        return status_of(client, false);
    token = token ? token : to->token;
    if (*token)
        *to->watch = 0;
    if (!(*token || *to->watch) || !utf8_valid(bytes_of_text(token))) {
        error_set(&client->error, ERROR_UNAUTHENTICATED,
                  "there is no token; the link that the server printed ends in #token=TOKEN");
        return status_of(client, false);
    }
    client->channel = channel_open(to, client->ca_file, client->timeout, &client->error);
    bool welcomed = client->channel && send_hello(client, token);
    if (welcomed)
        close_lost(client);
    else
        disconnect(client);
    return status_of(client, welcomed);
}

const char *mashzal_error(const mashzal_client *client) {
    return client->error.message;
}

error_info *client_error(mashzal_client *client) {
    return &client->error;
}

const mashzal_welcome *mashzal_welcomed(const mashzal_client *client) {
    return client->hello_reply ? &client->welcome : NULL;
}

void mashzal_listen(mashzal_client *client, mashzal_listener *listener, void *context) {
    client->listener = listener;
    client->listener_context = context;
}

mashzal_status mashzal_poll(mashzal_client *client, int milliseconds) {
    channel_time deadline = channel_deadline(milliseconds);
    bool delivered = may_wait(client) && deliver_next(client, deadline);
    while (delivered && channel_has_message(client->channel))
        delivered = deliver_next(client, deadline);
    return status_of(client, delivered);
}

int mashzal_descriptor(const mashzal_client *client) {
    return client->channel ? channel_descriptor(client->channel) : -1;
}

mashzal_status mashzal_post(mashzal_client *client, const Mashzal__Request *request) {
    buffer wire = {0};
    bool sent = send_request(client, request, 0, &wire);
    if (sent && client->resumes)
        subscriptions_record(&client->subscriptions, buffer_bytes(&wire));
    buffer_free(&wire);
    return status_of(client, sent);
}

mashzal_status mashzal_start(mashzal_client *client, const Mashzal__Request *request,
                             uint32_t *call) {
    client->last_id = client->last_id % UINT32_MAX + 1;
    buffer wire = {0};
    bool sent = send_request(client, request, client->last_id, &wire);
    // Before Welcome it is unknown whether the server is a cluster, so the request is kept.
    if (!sent || (client->hello_reply && !client->resumes))
        buffer_free(&wire);
    if (!sent)
        return status_of(client, false);
    open_call *started = must_allocate(1, sizeof *started);
    started->request = wire;
    *call = started->id = client->last_id;
    TAILQ_INSERT_TAIL(&client->calls, started, next);
    return MASHZAL_OK;
}

mashzal_status mashzal_finish_as(mashzal_client *client, uint32_t call, int milliseconds,
                                 const ProtobufCMessageDescriptor *type, ProtobufCMessage **reply) {
    if (!may_wait(client))
        return status_of(client, false);
    open_call *awaited = find_call(client, call);
    if (!awaited) {
        error_set(&client->error, ERROR_INVALID_ARGUMENT, "call %u is not under way", call);
        return status_of(client, false);
    }
    channel_time deadline = channel_deadline(milliseconds);
    bool good = true;
    while (good && !awaited->answer && !awaited->lost) {
        good = deliver_next(client, deadline);
        // A stream that never pauses must not hold the caller past its time.
        if (good && !awaited->answer && !channel_has_message(client->channel) &&
            channel_deadline(0) >= deadline)
            good = failure_raise(&client->error, MASHZAL_PENDING, "the reply has not come yet");
    }
    if (awaited->lost) {
        good = error_raise(&client->error, ERROR_UNAVAILABLE,
                           "the connection broke during the call, and has been mended");
    } else if (good) {
        const Mashzal__Reply *answer = awaited->answer->reply;
        good = !is_refusal(answer, &client->error) &&
               (!reply || convert_reply(answer, type, reply, &client->error));
    }
    if (status_of(client, good) != MASHZAL_PENDING)
        end_call(client, awaited);
    return status_of(client, good);
}

mashzal_status client_call_expecting(mashzal_client *client, const Mashzal__Request *request,
                                     Mashzal__Reply__ResultCase result, Mashzal__Reply **reply) {
    mashzal_status status = mashzal_call(client, request, reply);
    if (status || (*reply)->result_case == result)
        return status;
    mashzal_reply_free(*reply);
    *reply = NULL;
    return status_of(client, failure_raise(&client->error, MASHZAL_BAD_MESSAGE,
                                           "the server's reply does not fit the request"));
}
