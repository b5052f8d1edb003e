// Text for people that can still be translated: see docs/internals/translations.md.
//
// A phrase is a C string of verbatim text and *messages*. A message has a code, which is its
// English with {1}, {2}... for its arguments, and those are phrases again. Bytes that UTF-8 never
// uses delimit them, so any plain text is a phrase too, and phrases can be joined like other
// strings. Pass a phrase through phrase_english before it is printed, logged or sent as a string.
#pragma once

#include <stdarg.h>

#include "base/buffer.h"

/// Marks a literal for the catalogues, if it reaches people through a variable or a table.
#define N_(text) text
/// Marks a label that is sent without a Phrase, and that no machine's descriptor holds.
#define N_LABEL(text) text

/// Appends a message whose code is `format`. A final newline stays outside the message. For %s, a
/// phrase is nested, a string literal becomes a message, and any other string stays verbatim.
PRINTF_LIKE(2, 3) void phrase_printf(buffer *out, const char *format, ...);
PRINTF_LIKE(2, 0) void phrase_vprintf(buffer *out, const char *format, va_list arguments);

/// Appends a message whose code was made at run time.
void phrase_add_message(buffer *out, const char *code, const char *const *arguments, size_t count);

/// Appends `text` as phrase_printf would take it for %s.
void phrase_add(buffer *out, const char *text);

/// Appends the phrase's English, which is what printf would have made.
void phrase_english(bytes phrase, buffer *out);

/// Copies the English into `size` bytes, as utf8_copy does.
void phrase_copy_english(char *to, size_t size, const char *phrase);

/// Copies a phrase into `size` bytes or, if it does not fit, as much as fits of its English.
void phrase_copy(char *to, size_t size, const char *phrase);

/// Makes a message as phrase_printf does, and copies it as phrase_copy does.
PRINTF_LIKE(3, 4) void phrase_format(char *to, size_t size, const char *format, ...);

/// A message, or the verbatim text between two.
typedef struct phrase_part {
    bool is_message;
    bytes text;      ///< A message's code.
    bytes arguments; ///< For phrase_next_argument.
} phrase_part;

/// Each of these takes the next piece from the front of `rest`, and is false if there is none.
bool phrase_next_part(bytes *rest, phrase_part *part);
bool phrase_next_argument(bytes *rest, bytes *argument);
bool phrase_next_line(bytes *rest, bytes *line);
