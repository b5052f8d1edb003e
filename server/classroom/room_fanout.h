// A call that visits every pupil of a room. On each visit the server makes a few calls of its own
// for the caller, one after another, and these go through the pipeline like any other.
#pragma once

#include "server/rpc/call.h"

enum {
    TOUR_MOST_STEPS = 2,
};

typedef struct visit {
    struct tour *tour;
    char session[ID_LENGTH + 1];
    char *name;
    error_info error; ///< Of the step that failed. No later one is made.

    // Private.
    unsigned step;
    letter stepped;
} visit;

typedef struct tour_step {
    const call_info *info;
    Mashzal__Request *request; ///< NULL stands for the tour's own.
} tour_step;

/// It lives in the call's scratch. A zeroed tour has not begun.
typedef struct tour {
    tour_step steps[TOUR_MOST_STEPS];
    /// How many visits may be under way, or 0 for all. A room has one tour with lanes at a time.
    size_t lanes;

    call *call;
    char room[ID_LENGTH + 1];
    visit *visits; ///< In the order of the pupils.
    size_t count;

    // Private.
    size_t begun, ended;
    letter started;
} tour;

/// For `launch`.
bool tour_launch(tour *t, call *c, error_info *err);

/// For the pipeline: a step has ended.
void visit_end_step(visit *v, const error_info *err);

/// Replies with a Report, whose file is named after the room. `file` may be NULL.
bool tour_reply(const tour *t, const char *extension, const buffer *file);

/// The room, or NULL if it has closed.
struct room *tour_room(const tour *t);

/// For `finally`.
void tour_free(tour *t);
