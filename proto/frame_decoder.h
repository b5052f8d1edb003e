// Turns Tick.picture back into a picture. docs/reference/streams.md gives the format.
#pragma once

#include "base/buffer.h"
#include "base/picture.h"

/// A zeroed decoder is ready, and waits for a keyframe.
typedef struct frame_decoder {
    picture picture; ///< What a frame changes is touched; the owner may clear the marks.
    bool in_step;    ///< A keyframe has come, and nothing has failed since.
    struct frame_memory *memory;
    buffer changes; ///< The last frame's, for an undo.
    struct ZSTD_DCtx_s *zstd;
    buffer unpacked;
} frame_decoder;

/// Applies one frame, which may come from anyone. After a failure only a keyframe is accepted.
/// Every pixel is a valid index into `picture.palette`, even one past `colours`.
bool frame_decode(frame_decoder *decoder, bytes frame, error_info *err);

void frame_decoder_free(frame_decoder *decoder);
