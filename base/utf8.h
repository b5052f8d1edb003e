#pragma once

#include "base/buffer.h"

enum {
    UTF8_INVALID = 0x110000, ///< One past the last code point.
};

/// Takes one character off non-empty `text`. A bad byte is taken alone and gives UTF8_INVALID.
uint32_t utf8_next(bytes *text);

/// Whether `text` is well formed and holds no NUL.
bool utf8_valid(bytes text);

void utf8_add(buffer *out, uint32_t character);

/// Copies as many whole characters as fit, with a NUL. Bad bytes become '?'.
void utf8_copy(char *to, size_t capacity, const char *from);

/// The capital of a Latin or Cyrillic letter; any other character comes back as it is.
uint32_t utf8_capital(uint32_t character);

/// The Latin letter that looks like a Cyrillic one, or else the character itself. Machines that
/// lack Ё show Е for it, so that counts too.
uint32_t utf8_latin_twin(uint32_t character);
