#include "assembler/substitution.h"

#include <ctype.h>

static void add(buffer *out, span text) {
    buffer_add(out, text.start, text.size);
}

static bool ends_with(const buffer *out, char c) {
    return out->size && out->data[out->size - 1] == (uint8_t)c;
}

static span drop_first(span text) {
    return (span){text.start + 1, text.size - 1};
}

static void add_string(assembler *a, span rest, const substitution *how, buffer *out) {
    while (rest.size && out->size <= LINE_MOST_BYTES) {
        const span *text = NULL;
        span after = drop_first(rest);
        if (*rest.start == '&' && after.size && isalpha((uint8_t)*after.start))
            text = how->find(a, how->context, lexer_next(&after, (lexer_rules){0}).text);
        add(out, text ? *text : (span){rest.start, 1});
        rest = text ? after : drop_first(rest);
    }
}

span substitute(assembler *a, span line, const substitution *how, buffer *out) {
    out->size = 0;
    bool pasting = false;
    for (span rest = line; out->size <= LINE_MOST_BYTES;) {
        const char *gap = rest.start;
        token t = lexer_next(&rest, a->pass.rules);
        if (t.kind == TOKEN_END)
            break;
        // pasmo's ## joins its neighbours, whatever spaces are between.
        bool is_paste = a->cpu != ASM_6502 && span_is(t.text, "##");
        if (!pasting && !is_paste)
            add(out, span_between(gap, t.text.start));
        pasting = is_paste;
        // After '$' a word is the rest of a number.
        const span *text =
            token_is_name(&t) && !ends_with(out, '$') ? how->find(a, how->context, t.text) : NULL;
        if (text) {
            out->size -= how->joins && ends_with(out, '&');
            // In "%count-1" a number in the place of the name must not pass for a binary one.
            if (a->cpu != ASM_6502 && ends_with(out, '%'))
                buffer_printf(out, "(%.*s)", (int)text->size, text->start);
            else
                add(out, *text);
            if (how->joins && rest.size && *rest.start == '&')
                rest = drop_first(rest);
        } else if (t.kind == TOKEN_STRING && how->joins) {
            add_string(a, t.text, how, out);
        } else if (!is_paste) {
            add(out, t.text);
        }
    }
    const char *text = buffer_text(out);
    return (span){text, out->failed ? 0 : out->size};
}

bool substitution_joins(const assembler *a, span line) {
    token before = {TOKEN_END, {line.start, 0}};
    for (size_t index = 0;; index++) {
        token t = lexer_next(&line, a->pass.rules);
        if (t.kind == TOKEN_END)
            return false;
        bool in_first_word = index == 1 && span_end(before.text) == t.text.start;
        if (token_is_mark(&t, '&') && line.size && isalpha((uint8_t)*line.start) &&
            (!index || in_first_word))
            return true;
        before = t;
    }
}
