// Lists of strings, and the lines of a script as such lists.
#pragma once

#include "base/buffer.h"

/// A zeroed list is empty and ready. It owns its strings.
typedef struct string_list {
    char **items;
    size_t count, capacity;
} string_list;

void string_list_add(string_list *list, const char *text, size_t size);
void string_list_free(string_list *list);

/// Moves the next word of `line`, if there is one, to the list. A word ends at a space that is not
/// in quotes; the quotes go, and so does the backslash of \". A '#' outside quotes starts a
/// comment, but with `literal_hash` not in the middle of a word, as in PR#6.
bool string_list_take_word(string_list *list, bytes *line, bool literal_hash, error_info *err);

/// Makes ASCII letters small, in place.
char *ascii_lower(char *text);
