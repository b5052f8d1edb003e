#include "machines/debug/debug_symbols.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"

enum {
    FARTHEST = 0x100,       ///< From a label, for an address that no line accounts for.
    MOST_LOOKED_AT = 64,    ///< Symbols, on the way back to a label.
    LEAST_CONSTANT = 0x100, ///< A smaller one is more likely a count than an address.
};

PRINTF_LIKE(1, 2) static symbol_text formatted(const char *format, ...) {
    char text[3 * DEBUG_NAME_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    symbol_text result;
    utf8_copy(result.text, sizeof result.text, text);
    return result;
}

static bool same_in_any_case(const char *left, const char *right) {
    bytes l = bytes_of_text(left), r = bytes_of_text(right);
    while (l.size && r.size)
        if (utf8_capital(utf8_next(&l)) != utf8_capital(utf8_next(&r)))
            return false;
    return !l.size && !r.size;
}

/// 3 for the very name, down to 0 for another.
static int likeness(const char *defined, const char *wanted) {
    return strcmp(defined, wanted) == 0 ? 3
           : same_in_any_case(defined, wanted)
               ? 2
               : *defined == '_' && strcmp(defined + 1, wanted) == 0;
}

bool debug_symbols_find(const machine *m, const char *name, uint32_t *value) {
    debug_info info = debug_info_open(m->debug_info);
    int best = 0;
    for (size_t i = 0; i < info.symbol_count && best < 3; i++) {
        debug_symbol s = debug_info_symbol(&info, i);
        int like = likeness(s.name, name);
        *value = like > best ? s.value : *value;
        best = GREATER(best, like);
    }
    return best;
}

bool debug_symbols_find_built_in(const machine *m, const char *name, uint32_t *value) {
    const asm_target *target = m->type->info.assembly;
    for (size_t i = 0; i < target->name_count; i++) {
        if (strcasecmp(target->names[i].name, name) == 0) {
            *value = target->names[i].value;
            return true;
        }
    }
    return false;
}

static bool ends_with_path(const char *whole, const char *end) {
    size_t all = strlen(whole), size = strlen(end);
    return size <= all && strcmp(whole + all - size, end) == 0 &&
           (size == all || whole[all - size - 1] == '/');
}

bool debug_symbols_find_line(const machine *m, const char *path, uint32_t line, uint32_t *address) {
    debug_info info = debug_info_open(m->debug_info);
    uint32_t best = UINT32_MAX;
    for (size_t i = 0; i < info.line_count; i++) {
        debug_line l = debug_info_line(&info, i);
        if (!l.is_code || l.line < line || l.line >= best)
            continue;
        const char *known = debug_info_file(&info, l.file).path;
        if (ends_with_path(known, path) || ends_with_path(path, known)) {
            best = l.line;
            *address = l.address;
        }
    }
    return best != UINT32_MAX;
}

/// Of several with one value, the one that was defined last. Its name is NULL if there is none.
static debug_symbol last_up_to(const debug_info *info, uint32_t value, debug_symbol_kind kind) {
    size_t above = debug_info_symbols_above(info, value);
    for (size_t i = above; i && i + MOST_LOOKED_AT > above; i--) {
        debug_symbol s = debug_info_symbol(info, i - 1);
        if (s.kind == kind)
            return s;
    }
    return (debug_symbol){0};
}

symbol_text debug_symbols_label(const machine *m, uint16_t address) {
    debug_info info = debug_info_open(m->debug_info);
    debug_symbol s = last_up_to(&info, address, DEBUG_ADDRESS);
    if (s.name && s.value == address)
        return formatted("%s", s.name);
    s = last_up_to(&info, address, DEBUG_CONSTANT);
    if (s.name && s.value == address && address >= LEAST_CONSTANT)
        return formatted("%s", s.name);
    const asm_target *target = m->type->info.assembly;
    for (size_t i = 0; m->debug_info && i < target->name_count; i++)
        if (target->names[i].value == address && !target->names[i].is_port)
            return formatted("%s", target->names[i].name);
    return (symbol_text){0};
}

symbol_text debug_symbols_near(const machine *m, uint16_t address) {
    symbol_text exact = debug_symbols_label(m, address);
    debug_info info = debug_info_open(m->debug_info);
    debug_symbol s = last_up_to(&info, address, DEBUG_ADDRESS);
    if (*exact.text || !s.name)
        return exact;
    bool is_near = debug_info_line_at(&info, address, &(debug_line){0}) ||
                   (!info.is_assembled && address - s.value < FARTHEST);
    return is_near ? formatted("%s+%X", s.name, address - s.value) : exact;
}

symbol_text debug_symbols_source_line(const machine *m, uint16_t address) {
    debug_info info = debug_info_open(m->debug_info);
    debug_line line;
    return debug_info_line_at(&info, address, &line)
               ? formatted("%s:%u", debug_info_file(&info, line.file).path, line.line)
               : (symbol_text){0};
}

symbol_text debug_symbols_describe(const machine *m, uint16_t address) {
    symbol_text name = debug_symbols_near(m, address), line = debug_symbols_source_line(m, address);
    if (!*name.text && !*line.text)
        return formatted("%04X", address);
    return formatted("%04X (%.100s%s%.100s)", address, name.text,
                     *name.text && *line.text ? ", " : "", line.text);
}

symbol_text debug_symbols_in_instruction(const machine *m, const char *text,
                                         instruction_flow flow) {
    for (const char *at = strchr(text, ' '); at && *at; at++) {
        bool has_dollar = *at == '$';
        size_t digits = strspn(at + has_dollar, "0123456789ABCDEF");
        // Only the 6502 has addresses of one byte.
        if (at[0] == ' ' || at[-1] == '#' || at[-1] == '$' || isalnum(at[-1]) ||
            (digits != 4 && !(has_dollar && digits == 2)))
            continue;
        uint16_t address = strtoul(at + has_dollar, NULL, 16);
        // Loading a pair with 0 is hardly ever about the label there.
        symbol_text name = address || has_dollar || flow != FLOW_ONWARD
                               ? debug_symbols_near(m, address)
                               : (symbol_text){0};
        return *name.text ? formatted("%.*s%s%s", (int)(at - text), text, name.text,
                                      at + has_dollar + digits)
                          : name;
    }
    return (symbol_text){0};
}
