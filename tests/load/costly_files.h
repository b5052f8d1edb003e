// Small files that cost a server much.
#pragma once

#include "base/buffer.h"

/// A gzip of a hard disk for the Pravetz 8A, which is all `fill`. It has a thousandth of its size.
buffer costly_disk(size_t mebibytes, uint8_t fill);
