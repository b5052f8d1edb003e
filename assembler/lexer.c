#include "assembler/lexer.h"

#include "base/utf8.h"

static bool is_space(char c) {
    return (uint8_t)c <= ' ';
}

static char capital(char c) {
    return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
}

/// Whatever is not ASCII counts as a letter.
static bool is_in_word(char c, lexer_rules rules) {
    c = capital(c);
    return (c >= '@' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_' || (uint8_t)c >= 0x80 ||
           (rules.intel_names && (c == '.' || c == '?' || c == '$'));
}

static const char *skip_word(const char *start, const char *end, lexer_rules rules) {
    const char *next = start + 1;
    while (next < end && is_in_word(*next, rules))
        next++;
    return next + (rules.intel_names && next < end && *next == '\'' &&
                   span_is(span_between(start, next), "AF"));
}

/// Past the closing quote, or NULL if there is none. A doubled quote stands for itself.
static const char *skip_string(const char *start, const char *end, lexer_rules rules) {
    if (!rules.intel_names && bytes_start_with(span_bytes(span_between(start, end)), "'''", 3))
        return start + 3;
    for (const char *next = start + 1; next < end; next++) {
        bool has_more = next + 1 < end;
        if (*next == *start && !(has_more && next[1] == *start))
            return next + 1;
        next += has_more && (*next == *start || (*next == '\\' && *start == '"' && rules.escapes));
    }
    return NULL;
}

static bool is_double_mark(const char *start) {
    for (const char *pair = "<<>><=>=<>!===&&||:=::##"; *pair; pair += 2)
        if (pair[0] == start[0] && pair[1] == start[1])
            return true;
    return false;
}

token lexer_next(span *rest, lexer_rules rules) {
    const char *start = rest->start, *end = span_end(*rest), *next;
    while (start < end && is_space(*start))
        start++;
    token_kind kind;
    if (start == end || *start == ';') {
        kind = TOKEN_END;
        next = start;
    } else if (*start == '.' || (*start != '$' && is_in_word(*start, rules))) {
        next = skip_word(start, end, rules);
        kind = *start == '?' && next == start + 1 ? TOKEN_MARK : TOKEN_WORD;
    } else if (*start == '\'' || *start == '"') {
        next = skip_string(start, end, rules);
        kind = next ? TOKEN_STRING : TOKEN_OPEN_STRING;
        next = next ? next : end;
    } else {
        kind = TOKEN_MARK;
        next = start + 1 + (start + 1 < end && is_double_mark(start));
    }
    *rest = span_between(next, end);
    return (token){kind, span_between(start, next)};
}

bool span_is(span text, const char *capitals) {
    for (size_t i = 0; i < text.size; i++)
        if (!capitals[i] || capital(text.start[i]) != capitals[i])
            return false;
    return !capitals[text.size];
}

bool span_capitals(span text, char *out, size_t size) {
    memset(out, 0, size);
    for (size_t i = 0; text.size < size && i < text.size; i++)
        out[i] = capital(text.start[i]);
    return text.size < size;
}

span span_trim(span text) {
    while (text.size && is_space(*text.start))
        text = (span){text.start + 1, text.size - 1};
    while (text.size && is_space(text.start[text.size - 1]))
        text.size--;
    return text;
}

quotation quote(span text) {
    char spaced[2 * QUOTE_BYTES];
    size_t used = 0;
    for (size_t i = 0; i < text.size && used + 1 < sizeof spaced; i++) {
        if (!is_space(text.start[i]))
            spaced[used++] = text.start[i];
        else if (used && spaced[used - 1] != ' ')
            spaced[used++] = ' ';
    }
    spaced[used] = '\0';
    quotation result;
    utf8_copy(result.text, sizeof result.text, spaced);
    return result;
}
