#include "machines/source.h"

#include "assembler/paths.h"
#include "base/file.h"
#include "base/text_file.h"
#include "machines/debug/debug_info.h"

enum {
    RECORD_BYTES = 32,
    MOST_WARNINGS = 5,
};

typedef struct file_set {
    const media_file *files;
    size_t count;
} file_set;

static bool has_word(bytes line, const char *word) {
    size_t size = strlen(word);
    for (size_t i = 0; line.data && i + size <= line.size && line.data[i] != ';'; i++)
        if (strncasecmp((const char *)line.data + i, word, size) == 0)
            return true;
    return false;
}

/// Appends the lines of the sources that include a file.
static void gather_includes(file_set set, buffer *out) {
    enum {
        MOST_BYTES = 32 << 10,
    };
    for (const media_file *file = set.files; file < set.files + set.count; file++) {
        for (bytes rest = file->contents; rest.size && asm_is_source_name(file->name);) {
            bytes line = text_file_next_line(&rest);
            const uint8_t *comment = line.size ? memchr(line.data, ';', line.size) : NULL;
            line.size = comment ? (size_t)(comment - line.data) : line.size;
            if (has_word(line, "include") && out->size + line.size < MOST_BYTES)
                buffer_add(out, line.data, line.size);
        }
    }
}

const media_file *source_find(const media_file *files, size_t count) {
    buffer includes = {0};
    if (count > 1)
        gather_includes((file_set){files, count}, &includes);
    const media_file *first = NULL, *outermost = NULL;
    for (const media_file *file = files; !outermost && file < files + count; file++) {
        if (!asm_is_source_name(file->name))
            continue;
        first = first ? first : file;
        outermost = has_word(buffer_bytes(&includes), file_base_name(file->name)) ? NULL : file;
    }
    buffer_free(&includes);
    return outermost ? outermost : first;
}

/// A browser sends names without their folders.
static const media_file *find_file(const file_set *set, const char *path) {
    const media_file *similar = NULL;
    for (const media_file *file = set->files; file < set->files + set->count; file++) {
        if (strcmp(file->name, path) == 0)
            return file;
        if (!similar && strcasecmp(file_base_name(file->name), file_base_name(path)) == 0)
            similar = file;
    }
    return similar;
}

static bool read_included(void *set, const char *path, buffer *out, error_info *err) {
    const media_file *file = find_file(set, path);
    if (!file)
        return error_raise(err, ERROR_NOT_FOUND,
                           "\"%s\" is not among the program's files; add it to them", path);
    buffer_add(out, file->contents.data, file->contents.size);
    return buffer_check(out, err);
}

static blob *pack_debug_info(const assembly *result, const file_set *set, error_info *err) {
    debug_info_builder b = {.is_assembled = true};
    for (size_t i = 0; i < result->file_count; i++) {
        const media_file *file = find_file(set, result->files[i]);
        debug_info_add_file(&b, bytes_of_text(result->files[i]),
                            file ? file->contents : (bytes){0});
    }
    for (size_t i = 0; i < result->symbol_count; i++) {
        const asm_symbol *s = &result->symbols[i];
        debug_info_add_symbol(&b, bytes_of_text(s->name), s->value,
                              s->is_label ? DEBUG_ADDRESS : DEBUG_CONSTANT);
    }
    for (size_t i = 0; i < result->line_count; i++) {
        const asm_line *l = &result->lines[i];
        debug_info_add_line(&b, (debug_line){l->address, l->size, l->file, l->line, l->most_cycles,
                                             l->least_cycles, l->most_cycles});
    }
    return debug_info_pack(&b, err);
}

bool source_build_run(source_build *build, const board *type, const media_file *files, size_t count,
                      error_info *err) {
    *build = (source_build){.type = type};
    if (!count)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the request lacks its file");
    const media_file *found = source_find(files, count), *source = found ? found : files;
    file_set set = {files, count};
    build->assembly = assemble(&(asm_request){type->info.assembly, source->name, source->contents,
                                              .detect_mnemonics = true, read_included, &set});
    build->debug_info = pack_debug_info(build->assembly, &set, err);
    return build->debug_info;
}

void source_build_free(source_build *build) {
    assembly_free(build->assembly);
    blob_release(build->debug_info);
    *build = (source_build){0};
}

static void add_diagnostic(buffer *out, const assembly *result, const asm_diagnostic *d) {
    phrase_printf(out, "%s:%u:%u: %s", result->files[d->position.file], d->position.line,
                  d->position.column, d->error.phrase);
}

bool source_build_check(const source_build *build, error_info *err) {
    const assembly *result = build->assembly;
    if (!result->error_count)
        return true;
    const asm_diagnostic *first = result->diagnostics;
    while (first->is_warning)
        first++;
    buffer text = {0};
    add_diagnostic(&text, result, first);
    if (result->error_count == 1)
        error_set(err, ERROR_INVALID_ARGUMENT, "%s", buffer_text(&text));
    else
        error_set(err, ERROR_INVALID_ARGUMENT, "%s (errors in all: %zu)", buffer_text(&text),
                  result->error_count);
    buffer_free(&text);
    return false;
}

static void add_record(buffer *out, uint16_t address, uint8_t type, bytes data) {
    uint8_t sum = data.size + address + (address >> 8) + type;
    buffer_printf(out, ":%02zX%04X%02X", data.size, address, type);
    for (size_t i = 0; i < data.size; i++) {
        buffer_add(
            out,
            (char[]){"0123456789ABCDEF"[data.data[i] >> 4], "0123456789ABCDEF"[data.data[i] & 15]},
            2);
        sum += data.data[i];
    }
    buffer_printf(out, "%02X\n", (uint8_t)-sum);
}

/// Intel HEX is the format with gaps and an entry address that every machine takes. Reserved space
/// is cleared where it adjoins the program. Elsewhere, as in the zero page, it only names memory.
static bool write_hex(const assembly *result, buffer *out) {
    enum {
        DATA = 0,
        END = 1,
        START = 5,
    };
    for (size_t start = 0, end; start < ASM_ADDRESSES; start = end + 1) {
        for (end = start; end < ASM_ADDRESSES && result->use[end];)
            end++;
        if (!memchr(result->use + start, ASM_WRITTEN, end - start))
            continue;
        for (size_t at = start; at < end; at += RECORD_BYTES)
            add_record(out, at, DATA, (bytes){result->memory + at, LESSER(end - at, RECORD_BYTES)});
    }
    bool has_data = out->size;
    add_record(out, 0, START, (bytes){(uint8_t[]){0, 0, result->entry >> 8, result->entry}, 4});
    add_record(out, 0, END, (bytes){0});
    return has_data;
}

bool source_build_load(const source_build *build, machine *m, const char *slot,
                       media_report *report, error_info *err) {
    const assembly *result = build->assembly;
    buffer hex = {0};
    bool ok = (write_hex(result, &hex) ||
               error_raise(err, ERROR_EMPTY_FILE, "%s makes no bytes; add an instruction",
                           result->files[0])) &&
              buffer_check(&hex, err);
    media_file file = {result->files[0], buffer_bytes(&hex)};
    load_request request = {&file, 1, slot, .size_limit = hex.size};
    ok = ok && machine_load(m, &request, report, err);
    buffer_free(&hex);
    if (!ok)
        return false;
    blob_assign(&m->debug_info, build->debug_info);
    report->format = SOURCE_FORMAT_LABEL;
    for (size_t i = 0; i < LESSER(result->diagnostic_count, MOST_WARNINGS); i++) {
        add_diagnostic(&report->warnings, result, &result->diagnostics[i]);
        buffer_add_u8(&report->warnings, '\n');
    }
    return true;
}
