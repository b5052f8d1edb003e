// Turns a changing picture into Tick.picture. docs/reference/streams.md gives the format.
#pragma once

#include "base/buffer.h"
#include "proto/frame_scroll.h"

/// One for each stream. A zeroed encoder is ready, and starts with a keyframe.
typedef struct frame_encoder {
    picture sent; ///< What a viewer who has had every frame sees.
    struct frame_ledger *ledger;
    frame_scroller scroller;
    uint64_t last_changes; ///< Their hash, or 0 if not every viewer could undo them.
} frame_encoder;

/// One for each thread. A zeroed one is ready.
typedef struct frame_scratch {
    struct ZSTD_CCtx_s *zstd;
    buffer changes, body;
} frame_scratch;

typedef enum frame_kind {
    FRAME_UNCHANGED, ///< Nothing was appended.
    FRAME_IS_DELTA,
    FRAME_IS_KEY,
} frame_kind;

/// Appends what has changed in the picture's touched patches since the last call, and clears the
/// marks. Running out of memory shows in `out->failed`.
frame_kind frame_encode(frame_encoder *encoder, frame_scratch *scratch, picture *now, buffer *out);

/// Appends a keyframe of the picture last encoded, for a viewer who joins. The stream's next delta
/// follows from it, and counts on nothing older.
void frame_encode_key(frame_encoder *encoder, frame_scratch *scratch, buffer *out);

void frame_encoder_free(frame_encoder *encoder);
void frame_scratch_free(frame_scratch *scratch);
