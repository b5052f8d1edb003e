// Assembling a text, and looking at what came of it.
#pragma once

#include <stdlib.h>

#include "assembler/assembler.h"
#include "tests/support/check.h"

/// Files that a source can include: a path, its contents, and so on up to a NULL.
static const char *const *included_files;

static inline bool read_included(void *context, const char *path, buffer *out, error_info *err) {
    (void)context;
    for (const char *const *file = included_files; file && *file; file += 2) {
        if (strcmp(*file, path) == 0) {
            buffer_add(out, file[1], strlen(file[1]));
            return true;
        }
    }
    return error_raise(err, ERROR_NOT_FOUND, "there is no %s", path);
}

static inline assembly *assemble_for(const asm_target *target, bytes source) {
    return assemble(&(asm_request){target, "a.asm", source, .read_file = read_included});
}

static inline assembly *assemble_text(asm_cpu cpu, const char *source) {
    return assemble_for(&(asm_target){.cpu = cpu}, bytes_of_text(source));
}

/// All diagnostics, one a line. The text lasts until the next call.
static inline const char *diagnostics_of(const assembly *result) {
    static buffer text;
    text.size = 0;
    for (size_t i = 0; i < result->diagnostic_count; i++) {
        assembly_describe(result, &result->diagnostics[i], &text);
        buffer_add_u8(&text, '\n');
    }
    return buffer_text(&text);
}

/// The raw file as hex pairs with spaces between. The text lasts until the next call.
static inline const char *hex_of(const assembly *result) {
    static buffer text;
    text.size = 0;
    for (size_t i = 0; i < result->size; i++)
        buffer_printf(&text, "%s%02X", i ? " " : "", result->memory[result->first + i]);
    return buffer_text(&text);
}

static inline void assert_assembles_for(const asm_target *target, const char *source,
                                        const char *hex) {
    assembly *result = assemble_for(target, bytes_of_text(source));
    if (result->diagnostic_count || strcmp(hex_of(result), hex) != 0)
        FAIL("%s\ngives \"%s\", not \"%s\"\n%s", source, hex_of(result), hex,
             diagnostics_of(result));
    assembly_free(result);
}

static inline void assert_assembles(asm_cpu cpu, const char *source, const char *hex) {
    assert_assembles_for(&(asm_target){.cpu = cpu}, source, hex);
}

/// Asserts that the source has just one diagnostic, an error that holds `words`.
static inline void assert_error(asm_cpu cpu, const char *source, const char *words) {
    assembly *result = assemble_text(cpu, source);
    if (result->diagnostic_count != 1 || !result->error_count ||
        !strstr(diagnostics_of(result), words))
        FAIL("%.200s\nshould give only \"%s\", but gives:\n%s", source, words,
             diagnostics_of(result));
    assembly_free(result);
}
