#include "cli/text_match.h"

#include <locale.h>
#include <regex.h>

#include "base/text_file.h"
#include "base/utf8.h"

static void add_twins(buffer *out, bytes text) {
    while (text.size)
        utf8_add(out, utf8_latin_twin(utf8_next(&text)));
}

static const char *squeeze(buffer *out, bytes line) {
    out->size = 0;
    for (bool space_due = false; line.size;) {
        uint32_t c = utf8_next(&line);
        if (c != ' ' && space_due)
            buffer_add_u8(out, ' ');
        if (c != ' ')
            utf8_add(out, utf8_latin_twin(c));
        space_due = c == ' ' && out->size;
    }
    return buffer_text(out);
}

bool text_has_line(const char *text, const char *wanted) {
    buffer target = {0}, line = {0};
    squeeze(&target, bytes_of_text(wanted));
    bool found = false;
    for (bytes rest = bytes_of_text(text); rest.size && !found;)
        found = strcmp(squeeze(&line, text_file_next_line(&rest)), buffer_text(&target)) == 0;
    buffer_free(&target);
    buffer_free(&line);
    return found;
}

/// Spells out \d, and the ranges of letters beyond ASCII that the C library refuses.
static void add_pattern(buffer *out, bytes pattern) {
    uint32_t before = 0;
    for (bool in_brackets = false; pattern.size;) {
        uint32_t c = utf8_next(&pattern);
        if (c == '\\' && bytes_start_with(pattern, "d", 1)) {
            buffer_printf(out, in_brackets ? "0-9" : "[0-9]");
            utf8_next(&pattern);
        } else if (c == '\\' && pattern.size && !in_brackets) {
            utf8_add(out, c);
            utf8_add(out, utf8_next(&pattern));
        } else if (c == '-' && in_brackets && before >= U'Ѐ' && pattern.size &&
                   *pattern.data != ']') {
            for (uint32_t last = utf8_next(&pattern); before < LESSER(last, U'ӿ');)
                utf8_add(out, ++before);
        } else {
            in_brackets = c == '[' || (in_brackets && c != ']');
            utf8_add(out, before = c);
        }
    }
}

static bool search(const char *text, const char *pattern, bool *matches, error_info *err) {
    regex_t compiled;
    int fault = regcomp(&compiled, pattern, REG_EXTENDED | REG_NEWLINE | REG_NOSUB);
    if (fault) {
        char why[100];
        regerror(fault, &compiled, why, sizeof why);
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the pattern is faulty: %s", why);
    }
    *matches = regexec(&compiled, text, 0, NULL, 0) == 0;
    regfree(&compiled);
    return true;
}

bool text_match(const char *text, const char *pattern, bool *matches, error_info *err) {
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0), before = uselocale(utf8);
    buffer plain = {0}, twin_text = {0}, twin_pattern = {0};
    add_pattern(&plain, bytes_of_text(pattern));
    add_twins(&twin_pattern, buffer_bytes(&plain));
    add_twins(&twin_text, bytes_of_text(text));
    bool good =
        search(text, buffer_text(&plain), matches, err) &&
        (*matches || search(buffer_text(&twin_text), buffer_text(&twin_pattern), matches, err));
    buffer_free(&plain);
    buffer_free(&twin_text);
    buffer_free(&twin_pattern);
    uselocale(before);
    if (utf8)
        freelocale(utf8);
    return good;
}
