#include "server/classroom/join_codes.h"

#include <sodium.h>
#include <stdio.h>

#include "base/plain_text.h"
#include "base/utf8.h"

/// No two of these are easily taken for each other on a projector.
static const char code_alphabet[] = "34679ACDEFHJKMNPQRTUWXY";

static void pick(char *text, size_t length, const char *alphabet) {
    for (size_t i = 0; i < length; i++)
        text[i] = alphabet[randombytes_uniform(strlen(alphabet))];
    text[length] = 0;
}

static bool is_space(uint32_t ch) {
    return ch == ' ' || (ch >= '\t' && ch <= '\r') || ch == U'\u00A0' ||
           (ch >= U'\u2000' && ch <= U'\u200A') || ch == U'\u2028' || ch == U'\u2029' ||
           ch == U'\u202F' || ch == U'\u3000';
}

/// Controls, soft hyphens, joiners, and marks that turn the direction of text.
static bool is_invisible(uint32_t ch) {
    return ch < ' ' || (ch >= 0x7F && ch < 0xA0) || ch == 0xAD || (ch >= 0x200B && ch <= 0x200F) ||
           (ch >= 0x202A && ch <= 0x202E) || (ch >= 0x2060 && ch <= 0x2069) || ch == 0xFEFF;
}

static bool is_dash(uint32_t ch) {
    return ch == '-' || (ch >= U'\u2010' && ch <= U'\u2015');
}

static uint32_t as_latin(uint32_t ch) {
    static const uint32_t cyrillic[] = U"АСЕНКМРТХУЗ";
    static const char latin[] = "ACEHKMPTXY3";
    for (size_t i = 0; cyrillic[i]; i++)
        if (cyrillic[i] == ch)
            return (uint8_t)latin[i];
    return ch;
}

/// Reads just `length` ASCII characters, whatever stands between them.
static bool read_plain(const char *typed, char *plain, size_t length) {
    size_t count = 0;
    for (bytes rest = bytes_of_text(typed); rest.size;) {
        uint32_t ch = as_latin(utf8_capital(utf8_next(&rest)));
        if (is_space(ch) || is_invisible(ch) || is_dash(ch))
            continue;
        if (count == length || ch > '~')
            return false;
        plain[count++] = (char)ch;
    }
    plain[count] = 0;
    return count == length;
}

void join_code_make(char code[CODE_LENGTH + 1]) {
    pick(code, CODE_LENGTH, code_alphabet);
}

void join_code_show(const char *code, char shown[CODE_SHOWN_BYTES]) {
    snprintf(shown, CODE_SHOWN_BYTES, "%.4s-%.4s", code, code + CODE_LENGTH / 2);
}

bool join_code_read(const char *typed, char code[CODE_LENGTH + 1]) {
    return read_plain(typed, code, CODE_LENGTH);
}

void pin_make(char pin[PIN_LENGTH + 1]) {
    pick(pin, PIN_LENGTH, "0123456789");
}

bool pin_matches(const char *typed, const char *pin) {
    char plain[PIN_LENGTH + 1];
    return read_plain(typed, plain, PIN_LENGTH) && sodium_memcmp(plain, pin, PIN_LENGTH) == 0;
}

void pupil_name_tidy(const char *typed, buffer *out) {
    bool gap = false;
    for (bytes rest = bytes_of_text(typed); rest.size;) {
        uint32_t ch = utf8_next(&rest);
        gap |= is_space(ch);
        if (is_space(ch) || is_invisible(ch))
            continue;
        if (gap && out->size)
            buffer_add_u8(out, ' ');
        gap = false;
        utf8_add(out, ch);
    }
}

bool pupil_name_matches(const char *a, const char *b) {
    buffer one = {0}, other = {0};
    plain_text_add(&one, bytes_of_text(a));
    plain_text_add(&other, bytes_of_text(b));
    bytes left = buffer_bytes(&one), right = buffer_bytes(&other);
    bool same = true;
    while (same && left.size && right.size)
        same = utf8_capital(utf8_next(&left)) == utf8_capital(utf8_next(&right));
    buffer_free(&one);
    buffer_free(&other);
    return same && left.size == right.size;
}
