// Text that has been through a word processor, a web page or macOS, as a typist would have had it.
#pragma once

#include "base/buffer.h"

/// Appends UTF-8 text with plain spaces, quotes, dashes and dots, with '\n' for every kind of line
/// end, with Cyrillic letters joined to their marks, and without what cannot be seen. All else
/// stays, bad bytes too.
void plain_text_add(buffer *out, bytes text);
