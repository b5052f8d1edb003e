// A line of source as tokens.
#pragma once

#include "base/bytes.h"

enum {
    LINE_MOST_BYTES = 16 << 10,
    QUOTE_BYTES = 72,
};

/// Borrowed text, with no NUL after it.
typedef struct span {
    const char *start;
    size_t size;
} span;

typedef enum token_kind {
    TOKEN_END,  ///< Of the statement. It is empty, and lies where the comment starts.
    TOKEN_WORD, ///< A name, or a number without its prefix.
    TOKEN_STRING,
    TOKEN_OPEN_STRING, ///< Its closing quote is missing.
    TOKEN_MARK,        ///< Punctuation: one character, or an operator of two.
} token_kind;

typedef struct token {
    token_kind kind;
    span text;
} token;

typedef struct lexer_rules {
    bool intel_names; ///< Names may hold '.', '?' and '$', and AF' is one.
    bool escapes;     ///< A backslash within double quotes starts an escape.
} lexer_rules;

/// Takes the next token off `rest`. A comment and all after it give TOKEN_END.
token lexer_next(span *rest, lexer_rules rules);

/// Whether the text is `capitals` in any letter case.
bool span_is(span text, const char *capitals);

/// Fills `size` bytes with the text in capitals and then NULs. False if it leaves no room for one.
bool span_capitals(span text, char *out, size_t size);

span span_trim(span text);

static inline span span_of(const char *text) {
    return (span){text, strlen(text)};
}

static inline const char *span_end(span text) {
    return text.start + text.size;
}

static inline span span_between(const char *start, const char *end) {
    return (span){start, end - start};
}

static inline bytes span_bytes(span text) {
    return (bytes){(const uint8_t *)text.start, text.size};
}

static inline bool token_is_mark(const token *t, char mark) {
    return t->kind == TOKEN_MARK && t->text.size == 1 && *t->text.start == mark;
}

/// A word that is no number.
static inline bool token_is_name(const token *t) {
    return t->kind == TOKEN_WORD && (*t->text.start < '0' || *t->text.start > '9');
}

/// Whether no space lies between a token and the next.
static inline bool token_touches_next(const token *t) {
    return span_end(t->text) == t[1].text.start;
}

/// The text from `first` up to `end`, which is not included.
static inline span token_range(const token *first, const token *end) {
    return end > first ? span_between(first->text.start, span_end(end[-1].text))
                       : (span){first->text.start, 0};
}

/// A piece of source for a message: cut to length, with single spaces. Use `quote(text).text`.
typedef struct quotation {
    char text[QUOTE_BYTES];
} quotation;

quotation quote(span text);
