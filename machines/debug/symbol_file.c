#include "machines/debug/symbol_file.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/text_file.h"
#include "machines/debug/ld65_debug_file.h"
#include "machines/media/sniff.h"

enum {
    MOST_WORDS = 6,
    MOST_FILES = 256,
};

bool symbol_file_has_extension(const char *name) {
    static const char *const extensions[] = {"sym", "symbol", "lbl", "vice",
                                             "dbg", "map",    "noi", "cdb"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (sniff_extension(name, extensions[i]))
            return true;
    return false;
}

typedef struct symbol_reader {
    debug_info_builder *to;
    const char *paths[MOST_FILES]; ///< Those added so far, by index.
    size_t path_count;
} symbol_reader;

/// Takes 1F with or without "$", "0x" or "H". The memory space of "C:1F" is dropped.
static bool parse_hex(const char *word, uint32_t *value) {
    word += word[0] && word[1] == ':' ? 2 : 0;
    word += *word == '$';
    char *end;
    unsigned long long number = strtoull(word, &end, 16);
    *value = number;
    return isxdigit((uint8_t)*word) && number <= UINT32_MAX && (!*end || strcasecmp(end, "h") == 0);
}

/// A value as an assembler writes it, which is decimal unless it says otherwise.
static bool parse_value(const char *word, uint32_t *value) {
    if (word[strspn(word, "0123456789")])
        return parse_hex(word, value) && strpbrk(word, "$xXhH");
    *value = strtoul(word, NULL, 10);
    return true;
}

static void add_line(symbol_reader *r, const char *path, const char *number, uint32_t address) {
    size_t index = 0;
    while (index < r->path_count && strcmp(r->paths[index], path) != 0)
        index++;
    if (index == MOST_FILES)
        return;
    if (index == r->path_count) {
        r->paths[r->path_count++] = path;
        debug_info_add_file(r->to, bytes_of_text(path), (bytes){0});
    }
    debug_info_add_line(r->to, (debug_line){address, .file = index,
                                            .line = strtoul(number, NULL, 10), .is_code = true});
}

/// SDCC's debugging symbols have fields with '$' between: "C$main.c$12$..." is a line, "G$main$..."
/// a global name and "Fmain$count$..." a static one.
static void add_sdcc_record(symbol_reader *r, char *record, uint32_t value) {
    char *kind = strsep(&record, "$"), *name = strsep(&record, "$");
    if (!name || !record)
        return;
    if (strcmp(kind, "C") == 0)
        add_line(r, name, record, value);
    else if (strcmp(kind, "G") == 0 || *kind == 'F')
        debug_info_add_symbol(r->to, bytes_of_text(name), value, DEBUG_ADDRESS);
}

static void add_symbol(symbol_reader *r, char *name, uint32_t value, debug_symbol_kind kind) {
    name[strcspn(name, ":") + (strstr(name, "::") ? strlen(strstr(name, "::")) : 0)] = '\0';
    // The linkers' own: the starts and lengths of areas, and z88dk's marks for lines.
    static const char *const skipped[] = {"l__",       "s__",         ".__.",
                                          "__C_LINE_", "__ASM_LINE_", "__CDBINFO__"};
    for (size_t i = 0; i < COUNT_OF(skipped); i++)
        if (strncmp(name, skipped[i], strlen(skipped[i])) == 0)
            return;
    if (strchr(name, '$') != strrchr(name, '$'))
        add_sdcc_record(r, name, value);
    else if (!isdigit((uint8_t)*name))
        debug_info_add_symbol(r->to, bytes_of_text(name), value, kind);
}

static bool is(const char *word, const char *keyword) {
    return strcasecmp(word, keyword) == 0;
}

static void read_entry(symbol_reader *r, char *entry) {
    char *w[MOST_WORDS + 1], none[] = "";
    for (size_t i = 0; i < COUNT_OF(w); i++) {
        w[i] = strtok_r(entry, " \t", &entry);
        w[i] = w[i] ? w[i] : none;
    }
    uint32_t value;
    char *colon = strrchr(w[0], ':');
    // SDCC's map may mark code and data with "C:" and "D:".
    char **row = w + (strlen(w[0]) == 2 && colon);
    if (is(w[0], "al") && parse_hex(w[1], &value)) { // VICE, and ld65 -Ln
        add_symbol(r, w[2] + (*w[2] == '.'), value, DEBUG_ADDRESS);
    } else if ((is(w[1], "equ") || is(w[1], "=")) && parse_value(w[2], &value)) { // pasmo, z88dk
        add_symbol(r, w[0], value, is(w[4], "const,") ? DEBUG_CONSTANT : DEBUG_ADDRESS);
    } else if (is(w[0], "def") && parse_hex(w[2], &value)) { // SDCC's .noi
        add_symbol(r, w[1], value, DEBUG_ADDRESS);
    } else if (strncmp(w[0], "L:", 2) == 0 && colon > w[0] + 1 &&
               parse_hex(colon + 1, &value)) { // SDCC's .cdb
        *colon = '\0';
        add_sdcc_record(r, w[0] + 2, value);
    } else if (isdigit((uint8_t)*row[0]) && strlen(row[0]) >= 4 && !*row[3] &&
               parse_hex(row[0], &value)) { // SDCC's .map
        add_symbol(r, row[1], value, DEBUG_ADDRESS);
    }
}

bool symbol_file_read(bytes file, debug_info_builder *to, error_info *err) {
    buffer text = {0};
    // Only paths and comments can be in a code page, and any reading of those will do.
    bool ok = text_file_decode_cyrillic(file, "KOI8-R", &text, err);
    char *rest = (char *)buffer_text(&text);
    size_t before = to->symbols.size;
    if (ok && ld65_debug_file_matches(rest)) {
        ok = ld65_debug_file_read(rest, to, err);
    } else if (ok && text.size) {
        symbol_reader r = {.to = to};
        // SDCC's narrow map has several entries on a line.
        for (char *entry; (entry = strtok_r(rest, "\r\n|", &rest));)
            read_entry(&r, entry);
    }
    buffer_free(&text);
    return ok && (to->symbols.size > before ||
                  error_raise(err, ERROR_UNKNOWN_FORMAT,
                              "there are no symbols in it; give ld65's debug or label file, or the "
                              "symbol or map file of pasmo, SDCC or z88dk"));
}
