// What pupils type: join codes, PINs and names.
#pragma once

#include "base/buffer.h"

enum {
    CODE_LENGTH = 8,                    ///< 36 random bits.
    CODE_SHOWN_BYTES = CODE_LENGTH + 2, ///< With a hyphen and a NUL.
    PIN_LENGTH = 6,
};

void join_code_make(char code[CODE_LENGTH + 1]);
void join_code_show(const char *code, char shown[CODE_SHOWN_BYTES]);

/// Forgives letter case, spaces, dashes, and Cyrillic letters that look like the Latin ones.
/// False if it cannot be a code.
bool join_code_read(const char *typed, char code[CODE_LENGTH + 1]);

void pin_make(char pin[PIN_LENGTH + 1]);
bool pin_matches(const char *typed, const char *pin);

/// Appends a name without invisible characters, and with one space between its words.
void pupil_name_tidy(const char *typed, buffer *out);

/// Whether two tidy names differ at most in letter case, and in what base/plain_text.h evens out.
bool pupil_name_matches(const char *a, const char *b);
