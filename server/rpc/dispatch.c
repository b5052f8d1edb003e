#include "server/rpc/dispatch.h"

#include <stdlib.h>

#include "server/rpc/arrivals.h"
#include "server/rpc/connection_limit.h"
#include "server/rpc/method.h"
#include "server/rpc/pipeline.h"
#include "server/session/access.h"
#include "server/session/client.h"
#include "server/session/identity.h"
#include "server/session/keyboard_lock.h"
#include "server/session/participant.h"
#include "server/session/reconnection.h"
#include "server/session/session.h"

enum {
    WATCHER_BACKLOG_BYTES = 2 << 20,
    MOST_HEAVY_CALLS = 4,
    SECOND = 1000,
    LOGIN_TIMER_MILLISECONDS = 100,
};

/// Only those who may send files may send long messages, or have long replies waiting.
static void set_message_limit(client *c) {
    const limits *l = c->registry->limits;
    c->connection->message_limit = client_may_send_files(c) ? limits_largest_message(l)
                                   : c->grants.count ? GREATER(ENVELOPE_BYTES, l->login_bytes)
                                                     : l->login_bytes;
    c->connection->backlog_limit =
        l->viewer_bytes +
        (client_may_send_files(c) ? 2 * limits_largest_message(l) : WATCHER_BACKLOG_BYTES);
}

void dispatch_identify(client *c) {
    budget *found = identity_budget_of_client(c);
    if (found == c->budget)
        return;
    // A client of another node has no connection here.
    if (c->in_clients.owner) {
        if (c->budget)
            c->budget->connections--;
        found->connections++;
        transit_set_budget(&c->connection->transit, found);
    }
    transit_set_budget(&rpc_client_of(c)->transit, found);
    c->budget = found;
}

static void send_error(connection *link, uint32_t id, const error_info *err) {
    connection_send_once(link, message_of_error(id, err));
}

static void close_memory_holders(service *s) {
    error_info err;
    error_set(&err, ERROR_AT_CAPACITY, "this connection has held scarce memory for %u seconds",
              s->limits->transit_seconds);
    LIST_EACH (client, c, &s->registry.clients, in_clients) {
        unsigned by_calls =
            transit_note_crowding(&rpc_client_of(c)->transit, LOGIN_TIMER_MILLISECONDS);
        unsigned by_link = transit_note_crowding(&c->connection->transit, LOGIN_TIMER_MILLISECONDS);
        if (GREATER(by_calls, by_link) > s->limits->transit_seconds * SECOND) {
            send_error(c->connection, 0, &err);
            connection_close(c->connection, LWS_CLOSE_STATUS_POLICY_VIOLATION);
        }
    }
}

static void close_unauthenticated(uv_timer_t *login_timer) {
    service *s = CONTAINER_OF(login_timer, service, login_timer);
    const budget_account *transit = &s->registry.budgets.server.accounts[BUDGET_TRANSIT];
    if (transit->used > transit->most / 2)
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
    if (!s->registry.clients.count)
        uv_timer_stop(login_timer);
}

client *dispatch_new_client(service *s, connection *link, uint64_t id) {
    rpc_client *made = must_allocate(1, sizeof *made);
    client *c = &made->client;
    client_init(c, &s->registry, link, id);
    made->service = s;
    link->user = c;
    link->lease_deadline = s->registry.pool.lease_deadline;
    set_message_limit(c);
    return c;
}

static void on_opened(void *context, connection *link) {
    service *s = context;
    client *c = dispatch_new_client(s, link, ++s->last_client_id);
    list_append(&s->registry.clients, &c->in_clients);
    dispatch_identify(c);
    if (!uv_is_active((uv_handle_t *)&s->login_timer))
        uv_timer_start(&s->login_timer, close_unauthenticated, LOGIN_TIMER_MILLISECONDS,
                       LOGIN_TIMER_MILLISECONDS);
    connection_limit_check_new(c);
}

static void on_closed(connection *link) {
    client *c = link->user;
    list_remove(&c->in_clients);
    c->budget->connections--;
    CALL_HOOKS(rpc_client_of(c)->service, client_closed, c);
    client_leave(c);
    call_abandon_all(c);
}

static void on_drained(connection *link) {
    client *c = link->user;
    LIST_EACH (participant, part, &c->participants, in_client)
        participant_resume(part);
    CALL_HOOKS(rpc_client_of(c)->service, client_drained, c);
}

static bool check_rate(client *c, const Mashzal__Request *request, error_info *err) {
    const limits *l = c->registry->limits;
    uint64_t now = uv_now(c->registry->loop);
    if (request && request->call_case == MASHZAL__REQUEST__CALL_INPUT)
        return throttle_take(&rpc_client_of(c)->input_events, now,
                             GREATER(request->input->n_events, 1), l->input_events_per_second,
                             SECOND) ||
               error_raise(err, ERROR_RATE_LIMITED, "the limit is %u input events a second",
                           l->input_events_per_second);
    return throttle_take(&rpc_client_of(c)->requests, now, 1, l->requests_per_second, SECOND) ||
           error_raise(err, ERROR_RATE_LIMITED, "the limit is %u requests a second",
                       l->requests_per_second);
}

session *dispatch_find_session(const call *c) {
    const char *id = c->request->session;
    session *s =
        *id ? session_find(call_client(c)->registry, id) : client_only_session(call_client(c));
    return s && client_role(call_client(c), s) ? s : NULL;
}

static bool find_session(call *c, rpc_scope scope, error_info *err) {
    const char *id = c->request->session;
    call_set_session(c, dispatch_find_session(c));
    if (call_session(c) ||
        (!*id && scope == SCOPE_EITHER && client_role(call_client(c), NULL) >= ROLE_ADMIN))
        return true;
    if (!*id)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the request must name a session");
    return error_raise(err, ERROR_NOT_FOUND, "there is no session \"%.40s\"", id);
}

static bool check_rule(const call *c, const rpc_method *method, error_info *err) {
    if (!call_session(c))
        return true;
    if (method->rule == RULE_MANAGES)
        return client_manages(call_client(c), call_session(c)) ||
               error_raise(err, ERROR_FORBIDDEN, "in a room, only the teacher may do that");
    return !method->rule ||
           keyboard_lock_allows(call_client(c), call_session(c), method->rule == RULE_KEYS, err);
}

static bool is_backed_up(const call *c) {
    const rpc_client *caller = rpc_client_of(call_client(c));
    return caller->calls.count > c->limits->pending_requests ||
           caller->pending_bytes > 2 * limits_largest_message(c->limits);
}

static bool refuse_backlog(error_info *err) {
    return error_raise(err, ERROR_RATE_LIMITED,
                       "too many requests are unanswered; wait for their replies");
}

bool dispatch_may_wait(call *c, error_info *err) {
    dispatch_identify(call_client(c));
    return is_backed_up(c) ? refuse_backlog(err) : call_hold_request(c, err);
}

static bool hooks_admit(const call *c, const rpc_method *method, error_info *err) {
    const service *s = call_service(c);
    EACH_HOOK (i, s, admit)
        if (!s->hooks[i]->admit(c, method, err))
            return false;
    return true;
}

static bool admit(call *c, const rpc_method *method, error_info *err) {
    const client *caller = call_client(c);
    if (call_service(c)->stopping)
        return error_raise(err, ERROR_CANCELLED, "the server is shutting down");
    if (!method)
        return error_raise(err, ERROR_UNKNOWN_CALL,
                           "the request holds no call that this server knows");
    if (method->least && !caller->grants.count)
        return error_raise(err, ERROR_UNAUTHENTICATED, "send Hello with a valid token first");
    if (method->scope != SCOPE_SERVER && !find_session(c, method->scope, err))
        return false;
    role held = client_role(caller, call_session(c));
    if (held < method->least)
        return error_raise(err, ERROR_FORBIDDEN, "%s needs the role %s, and this token has only %s",
                           rpc_method_name(method), role_name(method->least), role_name(held));
    if (!check_rule(c, method, err) || !hooks_admit(c, method, err))
        return false;
    const call_stages *stages = &method->stages;
    bool heavy = method->cost == COST_HEAVY;
    if ((is_backed_up(c) && (stages->work || stages->background || stages->launch)) ||
        (heavy && rpc_client_of(caller)->heavy_calls >= MOST_HEAVY_CALLS))
        return refuse_backlog(err);
    return call_hold_request(c, err) &&
           call_hold(c, stages->scratch_bytes + (heavy ? HEAVY_CALL_BYTES : 0), err);
}

void dispatch_run(call *c) {
    client *caller = call_client(c);
    const rpc_method *method = rpc_table_find(&call_service(c)->methods, c->request->call_case);
    dispatch_identify(caller);
    if (admit(c, method, &c->job.error))
        call_start(c, method);
    else
        call_end(c);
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

static bool check_message(const client *c, bytes data, size_t size, bool binary, error_info *err) {
    size_t limit = c->connection->message_limit;
    role best = client_role(c, NULL);
    if (!binary)
        error_set(err, ERROR_MALFORMED_MESSAGE, "messages are binary protobuf, not text");
    else if (size > limit && client_may_send_files(c))
        error_set(err, ERROR_TOO_LARGE, "the message has %zu bytes, and the limit for a file is %u",
                  size, c->registry->limits->file_bytes);
    else if (size > limit)
        error_set(err, ERROR_TOO_LARGE, "the message has %zu bytes, and the limit %s is %zu", size,
                  best ? "for a spectator" : "before Hello", limit);
    else if (data.size < size)
        budget_refuse(c->budget, BUDGET_TRANSIT, err);
    else
        return true;
    return false;
}

static void route(call *c) {
    const service *s = call_service(c);
    void (*take)(call *) = dispatch_run;
    EACH_HOOK (i, s, route)
        take = s->hooks[i]->route;
    take(c);
}

static void on_heard(connection *link) {
    client_heard(link->user);
}

static void on_unheard(connection *link) {
    client_unheard(link->user);
}

static void on_arrived(client *c, Mashzal__Request *request, size_t size, bytes head,
                       error_info *err) {
    if (request) {
        call *next = call_new(c, request, size);
        if (!check_rate(c, request, &next->job.error))
            call_end(next);
        else
            route(next);
        return;
    }
    bool within_rate = check_rate(c, NULL, err);
    send_error(c->connection, salvage_id(head), err);
    if (!c->grants.count && (!within_rate || err->code == ERROR_TOO_LARGE))
        connection_close(c->connection, LWS_CLOSE_STATUS_POLICY_VIOLATION);
}

static void on_received(connection *link, bytes data, size_t size, bool binary) {
    error_info err;
    if (check_message(link->user, data, size, binary, &err))
        arrivals_add(link->user, data, on_arrived);
    else
        on_arrived(link->user, NULL, size, binary ? data : (bytes){0}, &err);
}

connection_handlers dispatch_handlers(service *s) {
    return (connection_handlers){.context = s,
                                 .opened = on_opened,
                                 .received = on_received,
                                 .heard = on_heard,
                                 .unheard = on_unheard,
                                 .drained = on_drained,
                                 .closed = on_closed};
}
