// A stretch of a timeline as a file: a replay, its sound or its picture. The work is done a frame
// at a time, on one thread at a time.
#pragma once

#include "server/history/replay.h"

typedef struct export export;

typedef struct export_format {
    const char *name, *extension;
    /// The cursor is at the first frame. It may set `e->state`, and the machine's `sound`.
    bool (*begin)(export *e, error_info *err);
    /// The cursor has played one more frame, or the last part of one.
    bool (*add_frame)(export *e, error_info *err);
    bool (*finish)(export *e, error_info *err);
    /// Frees `e->state`, which may be NULL.
    void (*release)(export *e);
} export_format;

/// Start from a zeroed one, and fill in the first group.
struct export {
    const export_format *format;
    timeline timeline; ///< A copy, with a checkpoint at its end if that is the live state.
    uint64_t first_frame, last_frame;
    bool open_at_end;
    size_t size_limit;

    buffer file;
    cursor cursor;
    bool begun;
    void *state;
};

/// The format of that name, or NULL.
const export_format *export_find_format(const char *name, error_info *err);

/// Does the next piece. True when `file` is complete, or `err` is set.
bool export_proceed(export *e, error_info *err);
void export_free(export *e);

extern const export_format export_as_replay;
