#include "cli/string_list.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/utf8.h"

enum {
    NO_BREAK_SPACE = 0xA0,
    FIRST_TYPOGRAPHIC_SPACE = 0x2000,
    ZERO_WIDTH_SPACE = 0x200B,
    NARROW_NO_BREAK_SPACE = 0x202F,
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_OF_FILE = 0x1A,
};

void string_list_add(string_list *list, const char *text, size_t size) {
    if (list->count == list->capacity) {
        list->capacity = list->capacity * 2 + 4;
        char **items = must_allocate(list->capacity, sizeof *items);
        if (list->count)
            memcpy(items, list->items, list->count * sizeof *items);
        free(list->items);
        list->items = items;
    }
    list->items[list->count++] = memcpy(must_allocate(size + 1, 1), text, size);
}

void string_list_free(string_list *list) {
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (string_list){0};
}

char *ascii_lower(char *text) {
    for (char *c = text; *c; c++)
        *c = (char)tolower((uint8_t)*c);
    return text;
}

static bool is_space(uint32_t c) {
    return c == ' ' || (c >= '\t' && c <= '\r') || c == DOS_END_OF_FILE || c == NO_BREAK_SPACE ||
           (c >= FIRST_TYPOGRAPHIC_SPACE && c <= ZERO_WIDTH_SPACE) || c == NARROW_NO_BREAK_SPACE ||
           c == BYTE_ORDER_MARK;
}

/// Word processors put curly quotes in place of straight ones.
static bool is_curly_quote(uint32_t c) {
    return c == U'“' || c == U'”' || c == U'„';
}

bool string_list_take_word(string_list *list, bytes *line, bool literal_hash, error_info *err) {
    buffer word = {0};
    uint32_t open_quote = 0;
    bool started = false, after_bare = false;
    while (line->size) {
        uint32_t c = utf8_next(line);
        if (!open_quote && c == '#' && !(literal_hash && after_bare)) {
            line->size = 0;
            break;
        }
        if (!open_quote && is_space(c)) {
            if (started)
                break;
            continue;
        }
        bool is_quote = c == '"' || (is_curly_quote(c) && open_quote != '"');
        if (is_quote)
            open_quote = open_quote ? 0 : c;
        else if (c == '\\' && bytes_start_with(*line, "\"", 1))
            utf8_add(&word, utf8_next(line));
        else if (c == '\\' && bytes_start_with(*line, "\\", 1))
            buffer_add(&word, (char[]){'\\', (char)utf8_next(line)}, 2);
        else
            utf8_add(&word, c);
        started = true;
        after_bare = !is_quote;
    }
    bool good = open_quote
                    ? error_raise(err, ERROR_INVALID_ARGUMENT,
                                  "a quote is not closed; write \\\" for the character itself")
                    : buffer_check(&word, err);
    if (good && started)
        string_list_add(list, buffer_text(&word), word.size);
    buffer_free(&word);
    return good;
}
