#include "base/plain_text.h"

#include "base/utf8.h"

static const struct {
    uint32_t first, last;
    const char *plain;
} forms[] = {
    {'\r', '\r', "\n"},
    {0x0085, 0x0085, "\n"},
    {0x2028, 0x2029, "\n"},

    {0x00A0, 0x00A0, " "},
    {0x2000, 0x200A, " "},
    {0x202F, 0x202F, " "},
    {0x3000, 0x3000, " "},

    {0x2010, 0x2015, "-"},
    {0x2212, 0x2212, "-"},
    {0x2026, 0x2026, "..."},
    {0x2018, 0x201B, "'"},
    {0x02BC, 0x02BC, "'"},
    {0x201C, 0x201F, "\""},
    {0x00AB, 0x00AB, "\""},
    {0x00BB, 0x00BB, "\""},

    // The soft hyphen; spaces of no width, joiners and marks of direction; the byte-order mark.
    {0x00AD, 0x00AD, ""},
    {0x200B, 0x200F, ""},
    {0x202A, 0x202E, ""},
    {0x2060, 0x2069, ""},
    {0xFEFF, 0xFEFF, ""},
};

/// A letter, a combining mark, and the two as one.
static const uint32_t joins[][3] = {
    {U'И', 0x0306, U'Й'}, {U'и', 0x0306, U'й'}, {U'Е', 0x0308, U'Ё'}, {U'е', 0x0308, U'ё'},
    {U'І', 0x0308, U'Ї'}, {U'і', 0x0308, U'ї'}, {U'У', 0x0306, U'Ў'}, {U'у', 0x0306, U'ў'},
    {U'И', 0x0300, U'Ѝ'}, {U'и', 0x0300, U'ѝ'}, {'\r', '\n', '\n'},
};

static uint32_t take_joined(bytes *text) {
    uint32_t character = utf8_next(text);
    bytes rest = *text;
    uint32_t next = rest.size ? utf8_next(&rest) : 0;
    for (size_t i = 0; i < COUNT_OF(joins); i++) {
        if (joins[i][0] == character && joins[i][1] == next) {
            *text = rest;
            return joins[i][2];
        }
    }
    return character;
}

static const char *plain_form(uint32_t character) {
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (character >= forms[i].first && character <= forms[i].last)
            return forms[i].plain;
    return NULL;
}

void plain_text_add(buffer *out, bytes text) {
    while (text.size) {
        uint8_t first = text.data[0];
        if (first > '\r' && first < 0x80) {
            buffer_add_u8(out, utf8_next(&text));
            continue;
        }
        uint32_t character = take_joined(&text);
        const char *plain = plain_form(character);
        if (plain)
            buffer_add(out, plain, strlen(plain));
        else if (character == UTF8_INVALID)
            buffer_add_u8(out, first);
        else
            utf8_add(out, character);
    }
}
