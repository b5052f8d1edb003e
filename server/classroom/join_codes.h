// What pupils type: join codes, PINs and names.
#pragma once

#include "base/buffer.h"

enum {
    CODE_LENGTH = 8,                    ///< 36 random bits.
    CODE_SHOWN_BYTES = CODE_LENGTH + 2, ///< With a hyphen and a NUL.
    PIN_LENGTH = 6,
};

void words_make_code(char code[CODE_LENGTH + 1]);
void words_show_code(const char *code, char shown[CODE_SHOWN_BYTES]);

/// Forgives letter case, spaces, dashes, and Cyrillic letters that look like the Latin ones.
/// False if it cannot be a code.
bool words_read_code(const char *typed, char code[CODE_LENGTH + 1]);

void words_make_pin(char pin[PIN_LENGTH + 1]);
bool words_same_pin(const char *typed, const char *pin);

/// Appends a name without invisible characters, and with one space between its words.
void words_tidy_name(const char *typed, buffer *out);

/// Whether two tidy names differ at most in letter case, and in what base/plain_text.h evens out.
bool words_same_name(const char *a, const char *b);
