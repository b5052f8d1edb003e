// Going back along a timeline by instructions. A machine cannot run backwards, so a stretch before
// the cursor is played an instruction at a time, to learn the moments at which instructions began.
#pragma once

#include "server/history/playback.h"

enum {
    REVERSE_STEP_MOST_STEPS = 10000,
};

typedef enum reverse_step_stage {
    REVERSE_STEP_APPROACH, ///< Playing at full speed to the start of a stretch.
    REVERSE_STEP_SURVEY,
    REVERSE_STEP_ARRIVE,
} reverse_step_stage;

typedef struct reverse_step {
    bool fell_short; ///< The timeline starts too late, and the cursor goes to its start.

    // Private.
    reverse_step_stage stage;
    moment present, bookmark;
    moment first, last; ///< Of the stretch.
    moment goal;        ///< Of an approach or the arrival.
    uint32_t steps;     ///< Still to go back from `last`.
    moment began;       ///< The instruction under way.
    moment first_ended; ///< The first instruction of the stretch, which may have begun before it.
    uint64_t found;     ///< Instructions that have ended in the stretch.
    moment *beginnings; ///< Of the last `steps` of them, as a ring.
} reverse_step;

/// Starts to take the cursor back by 1 to REVERSE_STEP_MOST_STEPS instructions. If `bookmark` lies
/// within one (in a halt, after a prefix, after DMA), that counts as its beginning. Free it
/// whatever the outcome.
bool reverse_step_begin(reverse_step *r, const timeline *t, cursor *c, uint32_t steps,
                        moment bookmark, error_info *err);

/// Does about a frame's work. True when the cursor is there, or `err` has been set.
bool reverse_step_proceed(reverse_step *r, timeline *t, cursor *c, error_info *err);

void reverse_step_free(reverse_step *r);
