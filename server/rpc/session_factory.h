// New sessions from one saved state: all of them, in the store and running, or none.
#pragma once

#include "server/rpc/pipeline.h"

typedef struct new_session {
    session *session;
    token *token;
    char secret[SECRET_LENGTH + 1];
} new_session;

/// A zeroed factory is empty.
typedef struct session_factory {
    saved_state initial;
    new_session *sessions;
    size_t count;
    bool transient;
    bool hidden;   ///< Other nodes of a cluster are not told of them.
    bool anywhere; ///< Each goes to the least loaded node of a cluster.
    /// If set, it is called for each new session before that is added to the batch.
    void (*init)(struct session_factory *p, call *c, new_session *made);
} session_factory;

/// Makes a machine the initial state, and frees it. NULL, which comes with an error, fails.
bool session_factory_take_machine(session_factory *p, machine *m, bool paused, error_info *err);

/// For `after`: reserves the sessions and adds them to the call's batch. With `numbered` each name
/// gets a number; an empty one is the machine's.
bool session_factory_reserve(session_factory *p, call *c, size_t count, const char *name,
                             bool numbered, error_info *err);

/// For `finally`: opens the sessions, or after an error drops them. True if they are open.
bool session_factory_commit(session_factory *p, call *c);

/// Replies with the first session.
void session_factory_reply(const session_factory *p, call *c);
void session_factory_describe(const new_session *from, const call *c, arena *memory,
                              Mashzal__Created *to);
void session_factory_free(session_factory *p);
