#include "assembler/diagnostics.h"

#include <stdarg.h>
#include <stdlib.h>

typedef struct ordered_diagnostic {
    asm_diagnostic diagnostic;
    size_t order;
} ordered_diagnostic;

origin origin_at(const assembler *a, const char *at) {
    origin where = a->line_origin;
    asm_position *position = where.macro_line.line ? &where.macro_line : &where.position;
    position->column = 1;
    for (const char *c = a->line.start; c < span_end(a->line) && c < at; c++)
        position->column += (*c & 0xC0) != 0x80;
    return where;
}

static size_t count(const assembler *a) {
    return ITEM_COUNT(ordered_diagnostic, a->diagnostics);
}

/// A repeated line gives its message once.
static bool is_repeat(const assembler *a, const asm_diagnostic *d) {
    enum {
        LOOK_BACK = 16,
    };
    for (size_t i = count(a); i && i + LOOK_BACK > count(a); i--) {
        const asm_diagnostic *old = &ITEMS(ordered_diagnostic, a->diagnostics)[i - 1].diagnostic;
        if (!memcmp(&old->position, &d->position, sizeof d->position) &&
            !memcmp(&old->macro_line, &d->macro_line, sizeof d->macro_line) &&
            old->is_warning == d->is_warning)
            return true;
    }
    return false;
}

void diagnostics_add(assembler *a, origin where, bool is_warning, const error_info *error) {
    enum {
        MOST_WARNINGS = ASM_MOST_DIAGNOSTICS / 2, ///< They must not crowd out the errors.
        MESSAGE_COST = 64,
    };
    ordered_diagnostic entry = {{where.position, where.macro_line, is_warning, *error},
                                where.order};
    a->pass.expansion += MESSAGE_COST;
    if (!a->stopped) {
        if (count(a) >= (is_warning ? MOST_WARNINGS : ASM_MOST_DIAGNOSTICS) ||
            is_repeat(a, &entry.diagnostic))
            return;
        if (count(a) == ASM_MOST_DIAGNOSTICS - 1)
            error_set(&entry.diagnostic.error, ERROR_TOO_LARGE,
                      "there are too many errors to list; correct those above first");
    }
    a->result->error_count += !is_warning;
    buffer_add(&a->diagnostics, &entry, sizeof entry);
}

#define ADD_FORMATTED(where, is_warning, code)         \
    do {                                               \
        error_info error;                              \
        va_list arguments;                             \
        va_start(arguments, format);                   \
        error_vset(&error, code, format, arguments);   \
        va_end(arguments);                             \
        diagnostics_add(a, where, is_warning, &error); \
    } while (0)

bool asm_error(assembler *a, const char *at, const char *format, ...) {
    if (!a->statement_failed && !a->stopped && count(a) < ASM_MOST_DIAGNOSTICS)
        ADD_FORMATTED(origin_at(a, at), false, ERROR_INVALID_ARGUMENT);
    a->statement_failed = true;
    return false;
}

void asm_warning(assembler *a, const char *at, const char *format, ...) {
    if (!a->stopped)
        ADD_FORMATTED(origin_at(a, at), true, ERROR_INVALID_ARGUMENT);
}

void asm_error_from(assembler *a, origin where, const char *format, ...) {
    if (!a->stopped)
        ADD_FORMATTED(where, false, ERROR_INVALID_ARGUMENT);
}

bool asm_stop(assembler *a, const char *at, const char *format, ...) {
    if (a->stopped)
        return false;
    a->stopped = true;
    // The first pass has not seen the names further down, so its other errors may be none.
    if (a->pass_number == 1)
        a->diagnostics.size = a->result->error_count = 0;
    ADD_FORMATTED(origin_at(a, at), false, ERROR_TOO_LARGE);
    return false;
}

static int by_order(const void *left, const void *right) {
    const ordered_diagnostic *l = left, *r = right;
    if (l->order != r->order)
        return l->order < r->order ? -1 : 1;
    return (int)l->diagnostic.position.column - (int)r->diagnostic.position.column;
}

void diagnostics_finish(assembler *a) {
    assembly *result = a->result;
    ordered_diagnostic *all = ITEMS(ordered_diagnostic, a->diagnostics);
    if (count(a))
        qsort(all, count(a), sizeof *all, by_order);
    result->diagnostics = pool_allocate(&result->pool, (count(a) + 1) * sizeof(asm_diagnostic));
    for (size_t i = 0; i < count(a); i++)
        result->diagnostics[result->diagnostic_count++] = all[i].diagnostic;

    const buffer *arrays[] = {&a->diagnostics, &a->files,       &a->symbols,   &a->lines,
                              &a->expanded,    &a->substituted, &a->lone_words};
    asm_diagnostic *last = &result->diagnostics[result->diagnostic_count];
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        if (!buffer_check(arrays[i], &last->error)) {
            last->position = (asm_position){.line = 1, .column = 1};
            result->diagnostic_count++;
            result->error_count++;
            return;
        }
    }
}

void assembly_describe(const assembly *result, const asm_diagnostic *diagnostic, buffer *out) {
    asm_position at = diagnostic->position, macro = diagnostic->macro_line;
    buffer_printf(out, "%s:%u:%u: %s%s", result->files[at.file], at.line, at.column,
                  diagnostic->is_warning ? "warning: " : "", diagnostic->error.message);
    if (macro.line)
        buffer_printf(out, " (%s:%u)", result->files[macro.file], macro.line);
}
