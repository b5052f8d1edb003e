// Random ids and secrets. Any thread may call.
#pragma once

#include <stddef.h>

enum {
    ID_LENGTH = 10,     ///< 50 random bits.
    SECRET_LENGTH = 28, ///< 140 random bits.
};

/// Fills `text` with `length` random letters and digits, and a NUL.
void random_text(char *text, size_t length);
