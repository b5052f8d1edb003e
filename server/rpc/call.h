// One request on its way through the server, and the table that says what to do with each kind.
#pragma once

#include "server/server.h"

typedef struct call {
    job job; ///< `job.error` is the call's error at every stage.
    const struct call_info *info;
    Mashzal__Request *request;
    size_t request_size;
    const limits *limits;
    const rom_library *roms;
    message *reply; ///< NULL for one with no result.

    // Loop thread only.
    client *client;
    session *session;

    // For a call that waits.
    uint64_t start_cycle, start_frame;
    size_t text_left;
} call;

/// A stage on the loop thread. It fails by setting the call's error.
typedef bool call_stage(call *c, error_info *err);
/// The stage on a worker.
typedef bool call_work(call *c, runner *r, error_info *err);

typedef enum call_scope {
    SCOPE_SERVER,  ///< The role may come from any of the client's tokens.
    SCOPE_SESSION, ///< It must be a role in the request's session.
} call_scope;

/// Any of the three stages may be NULL. `after` comes whenever `before` has succeeded.
typedef struct call_info {
    role least;
    call_scope scope;
    call_stage *before;
    call_work *work;
    void (*after)(call *c);
} call_info;

/// The entry for a member of Request.call, or NULL.
const call_info *call_find(Mashzal__Request__CallCase which);

static inline call *call_of(job *j) {
    return CONTAINER_OF(j, call, job);
}

/// Packs the reply now; it is sent when the call ends without an error.
bool call_reply(call *c, Mashzal__Reply *reply);

// NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot stand in parentheses.
#define CALL_REPLY(c, CASE, member, value)                                                        \
    call_reply(c, &(Mashzal__Reply){.base = PROTOBUF_C_MESSAGE_INIT(&mashzal__reply__descriptor), \
                                    .result_case = MASHZAL__REPLY__RESULT_##CASE,                 \
                                    .member = (value)})
// NOLINTEND(bugprone-macro-parentheses)

bool call_reply_file(call *c, const char *name, const buffer *contents);

/// These check what a client sent against the limits.
bool call_check_name(const call *c, const char *name, error_info *err);
bool call_check_file(const call *c, const Mashzal__File *file, error_info *err);

// access_calls.c
call_stage call_hello, call_invite, call_list_invitations, call_revoke;

// session_calls.c
call_stage call_describe_machines, call_list_sessions, call_get_session, call_attach, call_detach,
    call_close_session, call_begin_create;
void call_end_create(call *c);
void call_end_with_session(call *c);

// setup_calls.c
call_work call_create, call_configure, call_reset, call_save_snapshot, call_restore_snapshot;

// input_calls.c
call_work call_input, call_type, call_press;

// media_calls.c
call_work call_load, call_insert_blank, call_eject, call_export_media;

// time_calls.c
call_work call_set_paused, call_set_speed, call_run;
call_stage call_begin_run;
void call_end_run(call *c);

// inspect_calls.c
call_work call_read_text, call_screenshot, call_read_memory, call_write_memory, call_jump,
    call_hash_state;
