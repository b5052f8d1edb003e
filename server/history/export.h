// A stretch of a timeline as a file: a replay, its sound or its picture. The work is done a frame
// at a time, on one thread at a time.
#pragma once

#include "server/history/replay.h"

typedef struct export export;

typedef struct export_format {
    const char *name, *extension;
    size_t state_bytes; ///< Of `e->state`, which starts as zeros.
    /// Optional. If there is one, the stretch is played twice, and first shown to this: at its
    /// start, and after each frame.
    void (*survey)(export *e);
    /// The cursor is at the first frame. It may set the machine's `sound`.
    bool (*begin)(export *e, error_info *err);
    /// The cursor has played one more frame, or the last part of one.
    bool (*add_frame)(export *e, error_info *err);
    bool (*finish)(export *e, error_info *err);
    /// Frees what `e->state` holds.
    void (*release)(export *e);
} export_format;

/// Start from a zeroed one, and fill in the first group.
struct export {
    const export_format *format;
    timeline timeline; ///< A copy, with a checkpoint at its end if that is the live state.
    uint64_t first_frame;
    moment last;
    bool open_at_end;
    size_t size_limit;

    buffer file;
    cursor cursor;  ///< Its `redraw` is for the format to heed; it is cleared before each frame.
    double seconds; ///< Of guest time, from the first frame to the cursor.
    bool begun, surveyed;
    void *state;
};

/// The format of that name, or NULL.
const export_format *export_find_format(const char *name, error_info *err);

/// Does the next piece. True when `file` is complete, or `err` is set.
bool export_proceed(export *e, error_info *err);
void export_free(export *e);
