// Small files that cost a server much.
#pragma once

#include "base/buffer.h"

/// A gzip of a 2MG hard disk for the Pravetz 8A that is all `fill`, at a thousandth of its size.
buffer costly_disk(size_t mebibytes, uint8_t fill);
