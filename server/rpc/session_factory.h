// New sessions from one saved life: all of them, in the store and running, or none.
#pragma once

#include "server/rpc/call.h"

typedef struct seedling {
    session *session;
    token *token;
    char secret[SECRET_LENGTH + 1];
} seedling;

/// A zeroed planting is empty.
typedef struct planting {
    saved_life seed;
    seedling *seedlings;
    size_t count;
    bool transient;
    bool hidden;   ///< Other nodes of a cluster are not told of them.
    bool anywhere; ///< Each goes to the least loaded node of a cluster.
    /// If set, it is called for each new session before that is added to the batch.
    void (*dress)(struct planting *p, call *c, seedling *made);
} planting;

/// Makes a machine the seed, and frees it. NULL, which comes with an error, fails.
bool planting_take(planting *p, machine *m, bool paused, error_info *err);

/// For `after`: reserves the sessions and adds them to the call's batch. With `numbered` each name
/// gets a number; an empty one is the machine's.
bool planting_sow(planting *p, call *c, size_t count, const char *name, bool numbered,
                  error_info *err);

/// For `finally`: opens the sessions, or after an error drops them. True if they are open.
bool planting_settle(planting *p, call *c);

/// Replies with the first session.
void planting_reply(const planting *p, call *c);
void planting_describe(const seedling *from, const call *c, arena *memory, Mashzal__Created *to);
void planting_free(planting *p);
