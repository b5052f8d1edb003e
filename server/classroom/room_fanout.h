// A call that acts on every pupil of a room. For each the server makes a few internal calls, one
// after another, whose `context` is the pupil's task.
#pragma once

#include "server/rpc/pipeline.h"

enum {
    FANOUT_MOST_STEPS = 3,
};

typedef struct pupil_task {
    struct room_fanout *fanout;
    char session[ID_LENGTH + 1];
    char *name;
    error_info error; ///< Of the step that failed. No later one is made.

    // Private.
    unsigned step;
    mailbox_entry stepped;
} pupil_task;

typedef struct fanout_step {
    const call_stages *stages;
    Mashzal__Request *request; ///< NULL stands for the outer call's own.
    bool drops_future;
} fanout_step;

/// It lives in the call's scratch. A zeroed one has not begun.
typedef struct room_fanout {
    /// Optional. It is made on the teacher's session, with the fanout as its `context`. If it
    /// fails, so does the outer call, and no pupil is touched.
    fanout_step first;
    fanout_step steps[FANOUT_MOST_STEPS];
    /// How many tasks may be under way, or 0 for all. A room has one fanout with a bound at a time.
    size_t concurrency;

    call *call;
    char room[ID_LENGTH + 1];
    pupil_task *tasks; ///< In the order of the pupils.
    size_t count;

    // Private.
    size_t begun, ended;
    mailbox_entry started;
} room_fanout;

/// A step that ends a pupil's rewinding, so that the next acts on the present and drops nothing.
extern const call_stages room_return_to_present;

/// For `launch`.
bool room_fanout_launch(room_fanout *t, call *c, error_info *err);

/// Replies with a Report, whose file is named after the room. `file` may be NULL.
bool room_fanout_reply(const room_fanout *t, const char *extension, const buffer *file);

/// The room, or NULL if it has closed.
struct room *room_fanout_room(const room_fanout *t);

/// For `finally`.
void room_fanout_free(room_fanout *t);
