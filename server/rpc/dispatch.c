#include "server/rpc/dispatch.h"

#include <stdlib.h>

#include "proto/wire.h"
#include "server/cluster/cluster.h"

enum {
    ENVELOPE_BYTES = 64 << 10, ///< Room in a message besides its file or text.
    WATCHER_BACKLOG_BYTES = 2 << 20,
    MOST_FIELDS = 16384,
    FIELD_BYTES = 96, ///< What a field of two bytes can come to when it is unpacked.
    MOST_HEAVY_CALLS = 4,
    HEAVY_CALL_BYTES = 4 << 20, ///< About a second machine and a copy of the timeline.
    SECOND = 1000,
    LOGIN_TIMER_MILLISECONDS = 100,
};

static size_t largest_message(const limits *l) {
    return (size_t)GREATER(l->file_bytes, l->text_bytes) + ENVELOPE_BYTES;
}

/// Only those who may send files may send long messages, or have long replies waiting.
static void set_message_limit(client *c) {
    const limits *l = c->server->limits;
    c->connection->message_limit = client_may_send_files(c) ? largest_message(l)
                                   : c->grants.count ? GREATER(ENVELOPE_BYTES, l->login_bytes)
                                                     : l->login_bytes;
    c->connection->backlog_limit =
        l->viewer_bytes +
        (client_may_send_files(c) ? 2 * largest_message(l) : WATCHER_BACKLOG_BYTES);
}

static void send_error(connection *link, uint32_t id, const error_info *err) {
    connection_send_once(link, message_of_error(id, err));
}

static void close_memory_holders(server *s) {
    error_info err;
    error_set(&err, ERROR_AT_CAPACITY, "this connection has held scarce memory for %u seconds",
              s->limits->transit_seconds);
    LIST_EACH (client, c, &s->clients, in_server) {
        unsigned by_calls = transit_note_crowding(&c->transit, LOGIN_TIMER_MILLISECONDS);
        unsigned by_link = transit_note_crowding(&c->connection->transit, LOGIN_TIMER_MILLISECONDS);
        if (GREATER(by_calls, by_link) > s->limits->transit_seconds * SECOND) {
            send_error(c->connection, 0, &err);
            connection_close(c->connection, LWS_CLOSE_STATUS_POLICY_VIOLATION);
        }
    }
}

static void close_unauthenticated(uv_timer_t *login_timer) {
    server *s = CONTAINER_OF(login_timer, server, login_timer);
    if (transit_is_crowded(&s->transit))
        close_memory_holders(s);
    error_info err;
    error_set(&err, ERROR_UNAUTHENTICATED, "no valid token came within %u seconds",
              s->limits->login_seconds);
    LIST_EACH (client, c, &s->registry.unauthenticated, in_unauthenticated) {
        if (uv_now(&s->loop) - c->unauthenticated_since <
            (uint64_t)s->limits->login_seconds * SECOND)
            break;
        send_error(c->connection, 0, &err);
        connection_close(c->connection, LWS_CLOSE_STATUS_POLICY_VIOLATION);
    }
    if (!s->clients.count)
        uv_timer_stop(login_timer);
}

client *dispatch_new_client(server *s, connection *link, uint64_t id) {
    client *c = must_allocate(1, sizeof *c);
    client_init(c, &s->registry, link, id);
    c->server = s;
    link->user = c;
    link->transit.whole = c->transit.whole = &s->transit;
    link->lease_deadline = s->registry.pool.lease_deadline;
    set_message_limit(c);
    return c;
}

static void on_opened(void *context, connection *link) {
    server *s = context;
    list_append(&s->clients, &dispatch_new_client(s, link, ++s->last_client_id)->in_server);
    if (!uv_is_active((uv_handle_t *)&s->login_timer))
        uv_timer_start(&s->login_timer, close_unauthenticated, LOGIN_TIMER_MILLISECONDS,
                       LOGIN_TIMER_MILLISECONDS);
    if (s->clients.count > s->listener.capacity) {
        error_info err;
        error_set(&err, ERROR_AT_CAPACITY, "the server is at its limit of %zu connections",
                  s->listener.capacity);
        send_error(link, 0, &err);
        connection_close(link, LWS_CLOSE_STATUS_POLICY_VIOLATION);
    }
}

static void on_closed(connection *link) {
    client *c = link->user;
    list_remove(&c->in_server);
    if (c->cluster_client)
        cluster_client_closed(c);
    client_leave(c);
    call_abandon_all(c);
}

static void on_drained(connection *link) {
    client *c = link->user;
    LIST_EACH (participant, part, &c->participants, in_client)
        participant_resume(part);
    if (c->cluster_client)
        cluster_client_drained(c);
}

static bool check_rate(client *c, const Mashzal__Request *request, error_info *err) {
    const limits *l = c->server->limits;
    uint64_t now = uv_now(&c->server->loop);
    if (request && request->call_case == MASHZAL__REQUEST__CALL_INPUT)
        return throttle_take(&c->input_events, now, GREATER(request->input->n_events, 1),
                             l->input_events_per_second, SECOND) ||
               error_raise(err, ERROR_RATE_LIMITED, "the limit is %u input events a second",
                           l->input_events_per_second);
    return throttle_take(&c->requests, now, 1, l->requests_per_second, SECOND) ||
           error_raise(err, ERROR_RATE_LIMITED, "the limit is %u requests a second",
                       l->requests_per_second);
}

session *dispatch_find_session(const call *c) {
    const char *id = c->request->session;
    session *s = *id ? session_find(c->client->registry, id) : client_only_session(c->client);
    return s && client_role(c->client, s) ? s : NULL;
}

static bool find_session(call *c, call_scope scope, error_info *err) {
    const char *id = c->request->session;
    c->session = dispatch_find_session(c);
    if (c->session || (!*id && scope == SCOPE_EITHER && client_role(c->client, NULL) >= ROLE_ADMIN))
        return true;
    if (!*id)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the request must name a session");
    return error_raise(err, ERROR_NOT_FOUND, "there is no session \"%.40s\"", id);
}

static bool check_rule(const call *c, const call_entry *entry, error_info *err) {
    if (!c->session)
        return true;
    if (entry->scope == SCOPE_ROOM && !c->session->room)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the session is in no room");
    if (entry->rule == RULE_MANAGES)
        return client_manages(c->client, c->session) ||
               error_raise(err, ERROR_FORBIDDEN, "in a room, only the teacher may do that");
    return !entry->rule ||
           keyboard_lock_allows(c->client, c->session, entry->rule == RULE_KEYS, err);
}

static bool is_backed_up(const call *c) {
    return c->client->calls.count > c->limits->pending_requests ||
           c->client->pending_bytes > 2 * largest_message(c->limits);
}

static bool refuse_backlog(error_info *err) {
    return error_raise(err, ERROR_RATE_LIMITED,
                       "too many requests are unanswered; wait for their replies");
}

static bool hold_request(call *c, error_info *err) {
    size_t fields = LESSER(c->request_size / 2, MOST_FIELDS);
    return c->held_bytes || call_hold(c, sizeof *c + c->request_size + fields * FIELD_BYTES, err);
}

bool dispatch_may_wait(call *c, error_info *err) {
    return is_backed_up(c) ? refuse_backlog(err) : hold_request(c, err);
}

static bool admit(call *c, error_info *err) {
    const client *caller = c->client;
    if (caller->server->stopping)
        return error_raise(err, ERROR_CANCELLED, "the server is shutting down");
    const call_entry *entry = call_find(c->request->call_case);
    if (!entry)
        return error_raise(err, ERROR_UNKNOWN_CALL,
                           "the request holds no call that this server knows");
    if (entry->least && !caller->grants.count)
        return error_raise(err, ERROR_UNAUTHENTICATED, "send Hello with a valid token first");
    if (entry->scope != SCOPE_SERVER && !find_session(c, entry->scope, err))
        return false;
    role held = client_role(caller, c->session);
    if (held < entry->least)
        return error_raise(err, ERROR_FORBIDDEN, "%s needs the role %s, and this token has only %s",
                           protobuf_c_message_descriptor_get_field(c->request->base.descriptor,
                                                                   c->request->call_case)
                               ->name,
                           role_name(entry->least), role_name(held));
    if (!check_rule(c, entry, err))
        return false;
    if ((is_backed_up(c) &&
         (entry->info->work || entry->info->background || entry->info->launch)) ||
        (entry->info->heavy && caller->heavy_calls >= MOST_HEAVY_CALLS))
        return refuse_backlog(err);
    if (!hold_request(c, err) ||
        !call_hold(c, entry->info->scratch_bytes + (entry->info->heavy ? HEAVY_CALL_BYTES : 0),
                   err))
        return false;
    c->info = entry->info;
    return true;
}

void dispatch_run(call *c) {
    client *caller = c->client;
    call_start(c, admit(c, &c->job.error));
    set_message_limit(caller);
}

/// The id of a request that cannot be unpacked. Encoders put field 1 first.
static uint32_t salvage_id(bytes data) {
    enum {
        ID_KEY = 1 << 3,
    };
    reader in = {.rest = data};
    uint32_t id = reader_u8(&in) == ID_KEY ? reader_varint(&in) : 0;
    return in.failed ? 0 : id;
}

static Mashzal__Request *unpack(const client *c, bytes data, size_t size, bool binary,
                                error_info *err) {
    size_t limit = c->connection->message_limit;
    role best = client_role(c, NULL);
    if (!binary)
        error_set(err, ERROR_MALFORMED_MESSAGE, "messages are binary protobuf, not text");
    else if (size > limit && client_may_send_files(c))
        error_set(err, ERROR_TOO_LARGE, "the message has %zu bytes, and the limit for a file is %u",
                  size, c->server->limits->file_bytes);
    else if (size > limit)
        error_set(err, ERROR_TOO_LARGE, "the message has %zu bytes, and the limit %s is %zu", size,
                  best ? "for a spectator" : "before Hello", limit);
    else if (data.size < size)
        transit_refuse(&c->server->transit, err);
    else
        return wire_unpack(&mashzal__request__descriptor, data, MOST_FIELDS, err);
    return NULL;
}

static void on_received(connection *link, bytes data, size_t size, bool binary) {
    client *c = link->user;
    c->last_heard = uv_now(c->registry->loop);
    error_info err;
    Mashzal__Request *request = unpack(c, data, size, binary, &err);
    if (request) {
        call *next = call_new(c, request, size);
        if (!check_rate(c, request, &next->job.error))
            call_end(next);
        else if (c->registry->cluster)
            cluster_route(next);
        else
            dispatch_run(next);
        return;
    }
    bool within_rate = check_rate(c, NULL, &err);
    send_error(link, binary ? salvage_id(data) : 0, &err);
    if (!c->grants.count && (!within_rate || err.code == ERROR_TOO_LARGE))
        connection_close(link, LWS_CLOSE_STATUS_POLICY_VIOLATION);
}

connection_handlers dispatch_handlers(server *s) {
    // A file is there twice for a moment, as it is unpacked or packed.
    size_t most =
        GREATER(s->limits->transit_bytes, 3 * largest_message(s->limits) + HEAVY_CALL_BYTES);
    s->transit.most = s->limits->transit_bytes == LIMIT_NONE ? SIZE_MAX : most;
    return (connection_handlers){s, on_opened, on_received, on_drained, on_closed, NULL};
}
