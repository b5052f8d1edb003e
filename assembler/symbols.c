#include "assembler/symbols.h"

#include <stdio.h>
#include <stdlib.h>

#include "assembler/diagnostics.h"
#include "base/utf8.h"

enum {
    MOST_SYMBOLS = 250000,
    MOST_NAME_BYTES = 255,
    FIRST_BUCKETS = 1024,
};

/// Takes the next character that counts off a name, or gives 0. '$' is only there for legibility.
static uint32_t next_character(bytes *name, bool fold) {
    while (name->size) {
        uint32_t c = *name->data;
        if (c >= 0x80) {
            c = utf8_next(name);
            return fold ? utf8_capital(c) : c;
        }
        *name = (bytes){name->data + 1, name->size - 1};
        if (c != '$')
            return fold && c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
    }
    return 0;
}

static bool same_name(span left, span right, bool fold) {
    if (left.size == right.size && !memcmp(left.start, right.start, left.size))
        return true;
    bytes l = span_bytes(left), r = span_bytes(right);
    for (uint32_t c; (c = next_character(&l, fold)) == next_character(&r, fold);)
        if (!c)
            return true;
    return false;
}

/// FNV-1a.
static uint32_t hash_of(symbol_kind kind, const symbol *scope, span name) {
    uint32_t hash = (scope ? scope->hash : 2166136261U) + kind;
    bytes rest = span_bytes(name);
    for (uint32_t c; (c = next_character(&rest, true));)
        hash = (hash ^ c) * 16777619U;
    return hash ^ hash >> 15;
}

static bool is_current(const assembler *a, const symbol *s) {
    return s->pass + 1 >= a->pass_number;
}

static symbol *search(assembler *a, symbol_kind kind, const symbol *scope, span name, bool exact) {
    uint32_t hash = hash_of(kind, scope, name);
    symbol *similar = NULL;
    for (symbol *s = a->bucket_count ? a->buckets[hash % a->bucket_count] : NULL; s; s = s->next) {
        a->work += 1 + (s->hash == hash ? name.size / 2 : 0);
        if (s->hash != hash || s->kind != kind || s->scope != scope)
            continue;
        if (same_name(s->name, name, false))
            return s;
        if (!exact && same_name(s->name, name, true))
            similar = s;
    }
    return similar;
}

symbol *symbols_find(assembler *a, symbol_kind kind, const symbol *scope, span name) {
    return search(a, kind, scope, name, false);
}

static void link_symbol(assembler *a, symbol *s) {
    symbol **bucket = &a->buckets[s->hash % a->bucket_count];
    s->next = *bucket;
    *bucket = s;
}

symbol *symbols_enter(assembler *a, symbol_kind kind, symbol *scope, span name) {
    symbol *s = search(a, kind, scope, name, a->cpu != ASM_8080);
    if (s)
        return s;
    size_t count = ITEM_COUNT(symbol *, a->symbols);
    if (count == MOST_SYMBOLS || name.size > MOST_NAME_BYTES) {
        asm_stop(a, name.start, "a program may have %d names, each of up to %d bytes", MOST_SYMBOLS,
                 MOST_NAME_BYTES);
        return NULL;
    }
    if (count >= a->bucket_count) {
        free(a->buckets);
        a->bucket_count = GREATER(FIRST_BUCKETS, 4 * count);
        a->buckets = must_allocate(a->bucket_count, sizeof(symbol *));
        for (size_t i = 0; i < count; i++)
            link_symbol(a, ITEMS(symbol *, a->symbols)[i]);
    }
    s = pool_allocate(&a->result->pool, sizeof *s);
    *s = (symbol){.scope = scope,
                  .name = {pool_copy(&a->result->pool, name.start, name.size), name.size},
                  .hash = hash_of(kind, scope, name),
                  .kind = kind};
    link_symbol(a, s);
    buffer_add(&a->symbols, &s, sizeof(symbol *));
    return s;
}

/// One that the assembler made up.
static bool is_unique(span name) {
    return memmem(name.start, name.size, "@@", 2);
}

/// One that lives between two ordinary labels.
static bool is_local(span name) {
    return (*name.start == '@' || *name.start == '.') && !is_unique(name);
}

static symbol *home_of(assembler *a, span name) {
    if (is_unique(name))
        return NULL;
    if (is_local(name))
        return a->pass.last_label;
    symbol *scope = a->pass.scope;
    while (scope && scope->locals_only && !symbols_find(a, SYMBOL_VALUE, scope, name))
        scope = scope->scope;
    return scope;
}

static bool same_value(value left, value right) {
    return left.number == right.number && left.unknown == right.unknown;
}

static void note_change(assembler *a, const symbol *s) {
    a->pass.changed = a->pass.changed ? a->pass.changed : s;
}

/// To pasmo and M80 such names are ordinary ones, which any line may use.
static void add_alias(assembler *a, const symbol *s) {
    symbol *alias = symbols_enter(a, SYMBOL_LOCAL_ALIAS, NULL, s->name);
    if (!alias)
        return;
    alias->meaning = !alias->pass || alias->meaning == s ? s : NULL;
    alias->pass = a->pass_number;
}

/// The first definition of the pass.
static void begin_definition(assembler *a, symbol *s, definition how, value v) {
    if (!s->pass || !is_current(a, s) || (how != DEFINE_VARIABLE && !same_value(s->value, v)))
        note_change(a, s);
    a->pass.defined++;
    s->pass = a->pass_number;
    s->how = how;
}

void symbols_set(assembler *a, symbol *s, value v) {
    if (!s || s->pass == a->pass_number)
        return;
    begin_definition(a, s, DEFINE_CONSTANT, v);
    s->origin = origin_at(a, NULL);
    s->value = v;
}

symbol *symbols_define(assembler *a, span name, definition how, value v) {
    symbol *scope = home_of(a, name);
    symbol *s = how == DEFINE_VARIABLE ? symbols_find(a, SYMBOL_VALUE, scope, name) : NULL;
    if (!s || s->how != DEFINE_VARIABLE)
        s = symbols_enter(a, SYMBOL_VALUE, scope, name);
    if (!s)
        return NULL;
    if (s->pass != a->pass_number) {
        begin_definition(a, s, how, v);
        s->origin = origin_at(a, name.start);
    } else if (how != s->how || how == DEFINE_LABEL ||
               (how == DEFINE_CONSTANT && !same_value(s->value, v))) {
        if (a->line_origin.macro_line.line && how == DEFINE_LABEL)
            asm_error(a, name.start,
                      "`%s` is defined again by each call of the macro; declare it with LOCAL",
                      quote(name).text);
        else
            asm_error(a, name.start, "`%s` is already defined, on line %u; choose another name",
                      quote(name).text, s->origin.position.line);
        return NULL;
    }
    s->value = v;
    if (is_local(name) && a->cpu != ASM_6502)
        add_alias(a, s);
    else if (how == DEFINE_LABEL && !is_local(name) && !is_unique(name))
        a->pass.last_label = s;
    return s;
}

static symbol *find_current(assembler *a, symbol_kind kind, const symbol *scope, span name,
                            bool exact) {
    symbol *s = search(a, kind, scope, name, exact);
    return s && s->pass && is_current(a, s) ? s : NULL;
}

static symbol *find_outwards(assembler *a, symbol_kind kind, span name) {
    for (int exact = a->pass.scope && a->cpu != ASM_8080; exact >= 0; exact--) {
        for (const symbol *scope = a->pass.scope;; scope = scope->scope) {
            a->work += name.size;
            symbol *s = find_current(a, kind, scope, name, exact);
            if (s)
                return s;
            if (!scope)
                break;
        }
    }
    return NULL;
}

static symbol *resolve_local(assembler *a, span name) {
    symbol *s = find_current(a, SYMBOL_VALUE, a->pass.last_label, name, false);
    const symbol *alias = s ? NULL : find_current(a, SYMBOL_LOCAL_ALIAS, NULL, name, false);
    return alias ? (symbol *)alias->meaning : s;
}

/// "draw.loop" is the ".loop" that follows "draw".
static symbol *resolve_qualified_local(assembler *a, span name) {
    const char *dot = memrchr(name.start, '.', name.size);
    const symbol *label =
        dot ? find_outwards(a, SYMBOL_VALUE, span_between(name.start, dot)) : NULL;
    return label ? find_current(a, SYMBOL_VALUE, label, span_between(dot, span_end(name)), false)
                 : NULL;
}

symbol *symbols_resolve(assembler *a, const symbol *within, span name) {
    if (within)
        return find_current(a, SYMBOL_VALUE, within, name, false);
    if (is_local(name))
        return resolve_local(a, name);
    symbol *s = find_outwards(a, SYMBOL_VALUE, name);
    s = s ? s : symbols_find(a, SYMBOL_MACHINE, NULL, name);
    return s ? s : resolve_qualified_local(a, name);
}

symbol *symbols_resolve_scope(assembler *a, const symbol *within, span name) {
    return within ? find_current(a, SYMBOL_SCOPE, within, name, false)
                  : find_outwards(a, SYMBOL_SCOPE, name);
}

value symbols_use(assembler *a, symbol *s) {
    value v = s->value;
    v.forward |= s->kind == SYMBOL_VALUE && s->pass != a->pass_number;
    s->used = a->pass_number;
    if (v.unknown && !a->pass.unknown && !a->muted)
        a->pass.unknown = s;
    return v;
}

bool symbols_is_defined(assembler *a, span name) {
    const symbol *s = symbols_resolve(a, NULL, name);
    // Letter case counts here, or a guard such as IFNDEF SCREEN would be fooled by a label.
    return s && s->kind == SYMBOL_VALUE && s->pass == a->pass_number &&
           same_name(s->name, name, a->cpu == ASM_8080);
}

span symbols_unique_name(assembler *a, span stem) {
    size_t size = stem.size + sizeof "@@4294967295";
    char *name = pool_allocate(&a->pass.pool, size);
    snprintf(name, size, "%.*s@@%u", (int)stem.size, stem.start, ++a->pass.unique_count);
    return span_of(name);
}

unnamed_label symbols_unnamed(unsigned number) {
    unnamed_label label;
    snprintf(label.text, sizeof label.text, ":@@%u", number);
    return label;
}

void symbols_end_pass(assembler *a) {
    for (size_t i = 0; i < ITEM_COUNT(symbol *, a->symbols); i++) {
        symbol *s = ITEMS(symbol *, a->symbols)[i];
        if (s->kind != SYMBOL_VALUE || !s->pass)
            continue;
        if (s->pass + 1 == a->pass_number ||
            (s->how == DEFINE_VARIABLE && !same_value(s->value, s->last_pass)))
            note_change(a, s);
        s->last_pass = s->value;
    }
}

static void add_full_name(buffer *out, const symbol *s) {
    const symbol *scope = s->scope;
    while (scope && is_unique(scope->name))
        scope = scope->scope;
    if (scope)
        add_full_name(out, scope);
    buffer_printf(out, "%s%s", scope && !is_local(s->name) ? "::" : "", s->name.start);
}

void symbols_finish(assembler *a) {
    assembly *result = a->result;
    result->symbols = pool_allocate(&result->pool, a->pass.defined * sizeof(asm_symbol));
    buffer name = {0};
    for (size_t i = 0; i < ITEM_COUNT(symbol *, a->symbols); i++) {
        const symbol *s = ITEMS(symbol *, a->symbols)[i];
        if (s->kind != SYMBOL_VALUE || s->pass != a->pass_number || s->value.unknown ||
            is_unique(s->name))
            continue;
        const char *full_name = s->name.start;
        if (s->scope) {
            name.size = 0;
            add_full_name(&name, s);
            if (name.size > MOST_NAME_BYTES)
                continue;
            full_name = pool_copy(&result->pool, (const char *)name.data, name.size);
        }
        result->symbols[result->symbol_count++] =
            (asm_symbol){full_name, s->value.number, s->how == DEFINE_LABEL, s->origin.position};
    }
    buffer_free(&name);
}
