// Lists of strings, and the lines of a script as such lists.
#pragma once

#include "base/buffer.h"

/// A zeroed list is empty and ready. It owns its strings.
typedef struct words {
    char **items;
    size_t count, capacity;
} words;

void words_add(words *list, const char *text, size_t size);
void words_free(words *list);

/// Moves the next word of `line`, if there is one, to the list. A word ends at a space that is not
/// in quotes; the quotes go, and so does the backslash of \". A '#' outside quotes starts a
/// comment, but with `literal_hash` not in the middle of a word, as in PR#6.
bool words_take(words *list, bytes *line, bool literal_hash, error_info *err);

/// Makes ASCII letters small, in place.
char *words_lower(char *text);
