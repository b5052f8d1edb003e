#pragma once

#include "base/buffer.h"
#include "base/picture.h"

/// Appends the picture as a PNG file with a palette.
bool png_encode(const picture *p, buffer *out, error_info *err);
