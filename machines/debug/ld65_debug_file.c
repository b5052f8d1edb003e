#include "machines/debug/ld65_debug_file.h"

#include <stdlib.h>

enum {
    ADDRESSES = 0x10000,
    LINE_OF_ASSEMBLY = 0,
    LINE_OF_C = 1,
};

/// Records refer to each other by their places among those of one kind.
typedef struct debug_records {
    buffer files, lines, segments, spans, scopes, symbols; ///< Each of char *.
    debug_info_builder *to;
    bool has_line[ADDRESSES];
} debug_records;

bool ld65_debug_file_matches(const char *text) {
    return strncmp(text, "version", strlen("version")) == 0 && strstr(text, "major=");
}

static size_t count(const buffer *records) {
    return records->size / sizeof(char *);
}

/// Empty if there is no such record.
static const char *record(const buffer *records, unsigned long id) {
    return id < count(records) ? ((char **)records->data)[id] : "";
}

/// The text from a field's value on, or NULL.
static const char *field(const char *fields, const char *name) {
    size_t size = strlen(name);
    for (bool quoted = false, at_start = true; *fields; fields++) {
        if (at_start && strncmp(fields, name, size) == 0 && fields[size] == '=')
            return fields + size + 1;
        quoted ^= *fields == '"';
        at_start = *fields == ',' && !quoted;
    }
    return NULL;
}

static unsigned long number(const char *fields, const char *name) {
    const char *value = field(fields, name);
    return value ? strtoul(value, NULL, 0) : 0;
}

static bytes string(const char *fields, const char *name) {
    const char *value = field(fields, name);
    return value && *value == '"' ? (bytes){(const uint8_t *)value + 1, strcspn(value + 1, "\"")}
                                  : (bytes){0};
}

static void sort_records(debug_records *r, char *text) {
    enum {
        LONGEST_RECORD = 4096, ///< One record is looked at again for each that refers to it.
    };
    const struct {
        const char *kind;
        buffer *records;
    } kinds[] = {{"file", &r->files}, {"line", &r->lines},   {"seg", &r->segments},
                 {"span", &r->spans}, {"scope", &r->scopes}, {"sym", &r->symbols}};
    for (char *fields; (fields = strtok_r(text, "\r\n", &text));) {
        if (strnlen(fields, LONGEST_RECORD) == LONGEST_RECORD)
            fields[LONGEST_RECORD - 1] = '\0';
        const char *kind = strsep(&fields, "\t ");
        for (size_t i = 0; fields && i < COUNT_OF(kinds); i++)
            if (strcmp(kind, kinds[i].kind) == 0)
                buffer_add(kinds[i].records, &fields, sizeof fields);
    }
}

static void add_span(debug_records *r, const char *line, const char *span) {
    unsigned long address =
        number(record(&r->segments, number(span, "seg")), "start") + number(span, "start");
    unsigned long size = number(span, "size");
    if (!size || address >= ADDRESSES || size > ADDRESSES - address || r->has_line[address])
        return;
    memset(r->has_line + address, true, size);
    // Only data have a type.
    debug_info_add_line(r->to, (debug_line){address, size, number(line, "file"),
                                            number(line, "line"), .is_code = !field(span, "type")});
}

static void add_lines(debug_records *r, unsigned long type) {
    for (size_t i = 0; i < count(&r->lines); i++) {
        const char *line = record(&r->lines, i);
        char *spans = (char *)field(line, "span");
        if (!spans || number(line, "type") != type)
            continue;
        do
            add_span(r, line, record(&r->spans, strtoul(spans, &spans, 10)));
        while (*spans++ == '+');
    }
}

static void add_symbol(debug_records *r, const char *symbol) {
    const char *type = field(symbol, "type");
    bytes name = string(symbol, "name");
    bool is_label = type && strncmp(type, "lab", 3) == 0;
    // An import has no value. The compiler's own labels are L and four hex digits.
    if (!field(symbol, "val") || !name.size ||
        (name.size == 5 && *name.data == 'L' &&
         strspn((const char *)name.data + 1, "0123456789ABCDEF") == 4))
        return;
    bytes outer = field(symbol, "parent")
                      ? string(record(&r->symbols, number(symbol, "parent")), "name")
                      : string(record(&r->scopes, number(symbol, "scope")), "name");
    buffer full = {0};
    buffer_add(&full, outer.data, outer.size);
    buffer_printf(&full, "%s", outer.size && *name.data != '@' ? "::" : "");
    buffer_add(&full, name.data, name.size);
    debug_info_add_symbol(r->to, buffer_bytes(&full), number(symbol, "val"),
                          is_label ? DEBUG_ADDRESS : DEBUG_CONSTANT);
    buffer_free(&full);
}

bool ld65_debug_file_read(char *text, debug_info_builder *to, error_info *err) {
    debug_records *r = must_allocate(1, sizeof *r);
    r->to = to;
    sort_records(r, text);
    for (size_t i = 0; i < count(&r->files); i++)
        debug_info_add_file(to, string(record(&r->files, i), "name"), (bytes){0});
    add_lines(r, LINE_OF_C);
    add_lines(r, LINE_OF_ASSEMBLY);
    for (size_t i = 0; i < count(&r->symbols); i++)
        add_symbol(r, record(&r->symbols, i));
    bool ok = true;
    buffer *all[] = {&r->files, &r->lines, &r->segments, &r->spans, &r->scopes, &r->symbols};
    for (size_t i = 0; i < COUNT_OF(all); i++) {
        ok = ok && buffer_check(all[i], err);
        buffer_free(all[i]);
    }
    free(r);
    return ok;
}
