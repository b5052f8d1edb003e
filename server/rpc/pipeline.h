// Takes a call through its stages, on whichever thread each belongs to.
#pragma once

#include "server/rpc/call.h"
#include "server/session/client.h"

typedef struct service service;
struct rpc_method;

enum {
    REQUEST_MOST_FIELDS = 16384,
};

/// Any stage may call this. It counts `size` more bytes as in transit until the call ends.
bool call_hold(call *c, size_t size, error_info *err);

/// For `work`: puts a snapshot of the machine in the session's library, as rpc/backup.h says.
void call_back_up(const call *c, machine *m, const char *name);

// The rest is for the loop thread, and asserts that.

client *call_client(const call *c);
service *call_service(const call *c);

/// NULL if the call has none, or it has closed meanwhile.
session *call_session(const call *c);
void call_set_session(call *c, session *s);
/// Whether it had a session after `before`, though that may have closed since.
bool call_had_session(const call *c);

/// Fails unless the session is still open.
call_stage call_check_open;

/// Takes over a request that came in `size` bytes.
call *call_new(client *caller, Mashzal__Request *request, size_t size);

/// Counts the unpacked request as in transit, once however often it is called.
bool call_hold_request(call *c, error_info *err);

/// Takes an admitted call through its stages.
void call_start(call *c, const struct rpc_method *method);

/// Answers a call that has had no stage here, with its `reply` or its error.
void call_end(call *c);

/// Goes on after `launch`, which must have returned.
void call_resume(call *c);

/// A call that the server makes for a client. It is not checked, and sends no reply.
typedef struct internal_call {
    const call_stages *stages;
    Mashzal__Request *request; ///< Borrowed until the call ends.
    const char *session;
    bool drops_future;
    void (*ended)(void *context, const error_info *err);
    void *context;
} internal_call;

void call_start_internal(client *caller, const internal_call *wanted);

/// The client's connection has closed: its background work ends early, and it is freed after its
/// last call.
void call_abandon_all(client *caller);

/// Frees a client whose connection has closed, unless something of its is still under way.
void call_free_client_if_done(client *c);
