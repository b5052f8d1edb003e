// Telling files apart.
#pragma once

#include "base/bytes.h"

/// Whether `name` ends in a dot and `extension`, in any letter case.
bool sniff_extension(const char *name, const char *extension);

/// What a file is that is plainly no computer's medium ("a PNG picture", "plain text"), or NULL.
/// A format without a signature asks this before it claims a file.
const char *sniff_foreign(bytes file);
