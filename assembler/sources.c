#include "assembler/sources.h"

#include <stdlib.h>

#include "assembler/conditions.h"
#include "assembler/diagnostics.h"
#include "assembler/expression.h"
#include "assembler/literals.h"
#include "assembler/macros.h"
#include "assembler/output.h"
#include "base/plain_text.h"
#include "base/text_file.h"
#include "base/utf8.h"

// Costs are counted in bytes of source, or what takes about as long.
enum {
    LINE_COST = 16,
    MOST_EXPANSION = 8 << 20, ///< In one pass.
    MOST_WORK = 48 << 20,     ///< In all passes, besides:
    WORK_PER_SOURCE_BYTE = 64,

    MOST_FILES = 256,
    MOST_PATH_BYTES = 1024,
    CPM_END_OF_FILE = 0x1A,
};

struct source_file {
    const char *path;
    uint32_t index;
    buffer contents, text;
    bool is_read, is_decoded;
    bool is_text, is_guessed; ///< A guessed encoding is good enough for comments.
    error_info error;         ///< Why it is not read, no text, or guessed.
    unsigned pass;            ///< The last one that included it.
};

static source_file *add_file(assembler *a, const char *path) {
    source_file *file = pool_allocate(&a->result->pool, sizeof *file);
    file->path = pool_copy(&a->result->pool, path, strlen(path));
    file->index = ITEM_COUNT(source_file *, a->files);
    buffer_add(&a->files, &file, sizeof(source_file *));
    return file;
}

static bool is_ascii(bytes text) {
    uint8_t all = 0;
    for (size_t i = 0; i < text.size; i++)
        all |= text.data[i];
    return all < 0x80;
}

/// CP/M fills a file's last sector after a Ctrl+Z, and disk tools fill it with zeros.
static bytes without_padding(bytes file) {
    const uint8_t *end = file.size ? memchr(file.data, CPM_END_OF_FILE, file.size) : NULL;
    size_t size = end ? (size_t)(end - file.data) : file.size;
    while (size && !file.data[size - 1])
        size--;
    // In UTF-16 those bytes are halves of characters.
    return size && memchr(file.data, 0, size) ? file : (bytes){file.data, size};
}

static bool decode(source_file *file, bytes contents) {
    if (file->is_decoded)
        return file->is_text;
    file->is_decoded = true;
    contents = without_padding(contents);
    file->is_text = text_file_decode_cyrillic(contents, NULL, &file->text, &file->error);
    if (!file->is_text) {
        file->text.size = 0;
        file->is_text = file->is_guessed =
            text_file_decode_cyrillic(contents, "KOI8-R", &file->text, &(error_info){0});
    }
    if (file->is_text && !is_ascii(buffer_bytes(&file->text))) {
        buffer plain = {0};
        plain_text_add(&plain, buffer_bytes(&file->text));
        buffer_free(&file->text);
        file->text = plain;
        file->is_text = buffer_check(&plain, &file->error);
    }
    return file->is_text;
}

frame *sources_push(assembler *a, expansion *x) {
    frame *outer = a->frame;
    const char *at = outer ? a->operation->text.start : NULL;
    if (outer && outer->depth == ASM_MOST_DEPTH) {
        macros_free(x);
        asm_stop(a, at,
                 "macros and includes are nested more than %d deep; one that uses itself needs a "
                 "condition that ends it",
                 ASM_MOST_DEPTH);
        return NULL;
    }
    a->frame = must_allocate(1, sizeof *a->frame);
    *a->frame = (frame){.outer = outer,
                        .depth = outer ? outer->depth + 1 : 0,
                        .condition_count = a->pass.condition_count,
                        .caller = origin_at(a, at),
                        .in_macro = outer && outer->in_macro,
                        .expansion = x};
    return a->frame;
}

void sources_pop(assembler *a) {
    frame *f = a->frame;
    a->frame = f->outer;
    macros_free(f->expansion);
    free(f);
}

static void push_file(assembler *a, source_file *file) {
    frame *f = sources_push(a, NULL);
    if (!f)
        return;
    f->file = file;
    f->rest = buffer_bytes(&file->text);
    if (file->pass == a->pass_number)
        a->pass.expansion += file->text.size;
    file->pass = a->pass_number;
}

static bool check_size(assembler *a, size_t size, const char *at) {
    a->source_bytes += size;
    return a->source_bytes <= ASM_MOST_SOURCE_BYTES ||
           asm_stop(a, at, "the source files are larger than %d MB together",
                    ASM_MOST_SOURCE_BYTES >> 20);
}

bool sources_begin(assembler *a) {
    a->line = span_of("");
    a->line_origin = (origin){.position = {.line = 1}};
    if (!a->files.size) {
        add_file(a, a->request->path);
        if (a->files.failed || !check_size(a, a->request->source.size, NULL))
            return false;
    }
    source_file *file = ITEMS(source_file *, a->files)[0];
    if (!decode(file, a->request->source)) {
        diagnostics_add(a, origin_at(a, NULL), false, &file->error);
        return false;
    }
    push_file(a, file);
    return true;
}

bool sources_check_cost(assembler *a) {
    if (a->pass.expansion > MOST_EXPANSION)
        asm_stop(a, NULL,
                 "macros and repeats make too much text here; lower a count, or end a recursion");
    else if (a->work > MOST_WORK + WORK_PER_SOURCE_BYTE * a->source_bytes)
        asm_stop(a, NULL, "the source takes too long to assemble; define names before their use");
    return !a->stopped;
}

bool sources_next_line_of_frame(assembler *a) {
    frame *f = a->frame;
    asm_position position;
    if (f->expansion) {
        if (!macros_next_line(a, f->expansion, &position))
            return false;
        a->pass.expansion += a->line.size + LINE_COST;
    } else {
        if (!f->rest.size)
            return false;
        bytes line = text_file_next_line(&f->rest);
        a->line = (span){(const char *)line.data, line.size};
        position = (asm_position){.file = f->file->index, .line = ++f->line_number};
    }
    a->line_origin = f->in_macro ? (origin){f->caller.position, position, ++a->pass.lines_read}
                                 : (origin){position, .order = ++a->pass.lines_read};
    a->work += a->line.size + LINE_COST;
    if (a->line.size > LINE_MOST_BYTES)
        asm_stop(a, NULL, "the line is longer than %d bytes; split it", LINE_MOST_BYTES);
    return sources_check_cost(a);
}

bool sources_next_line(assembler *a) {
    while (a->frame) {
        if (!a->stopped && !a->pass.ended && sources_next_line_of_frame(a))
            return true;
        expansion *x = a->frame->expansion;
        // As in pasmo, ENDM closes the conditions that its block left open.
        if (x)
            a->pass.condition_count = LESSER(a->pass.condition_count, a->frame->condition_count);
        if (a->stopped || a->pass.ended || !x || !macros_repeat(a, x))
            sources_pop(a);
    }
    return false;
}

bool sources_check_encoding(assembler *a, const char *at) {
    origin where = a->line_origin;
    const source_file *file = ITEMS(
        source_file *, a->files)[(where.macro_line.line ? where.macro_line : where.position).file];
    return !file->is_guessed ||
           asm_error(a, at, "the file's encoding cannot be told from its text; save it as UTF-8");
}

/// Appends the parts of a path, and resolves "." and "..". Either slash will do.
static void add_path(buffer *out, span path) {
    for (const char *start = path.start, *end; start < span_end(path); start = end + 1) {
        for (end = start; end < span_end(path) && *end != '/' && *end != '\\';)
            end++;
        span part = span_between(start, end);
        const char *text = buffer_text(out), *slash = strrchr(text, '/');
        const char *last = slash ? slash + 1 : text;
        if (span_is(part, "..") && *last && strcmp(last, "..") != 0)
            out->size = slash ? GREATER(slash - text, 1) : 0;
        else if (start == path.start && !part.size)
            buffer_add_u8(out, '/');
        else if (part.size && !span_is(part, "."))
            buffer_printf(out, "%s%.*s", *last ? "/" : "", (int)part.size, part.start);
    }
}

static source_file *find_or_read(assembler *a, const char *path, const char *at) {
    size_t count = ITEM_COUNT(source_file *, a->files);
    a->pass.expansion += count;
    // The source itself is not kept as contents, so it is read like any other file.
    for (size_t i = 1; i < count; i++)
        if (!strcmp(ITEMS(source_file *, a->files)[i]->path, path))
            return ITEMS(source_file *, a->files)[i];
    if (count == MOST_FILES || strlen(path) > MOST_PATH_BYTES) {
        asm_stop(a, at, "a program may have %d files, with paths of up to %d bytes", MOST_FILES,
                 MOST_PATH_BYTES);
        return NULL;
    }
    source_file *file = add_file(a, path);
    const asm_request *request = a->request;
    if (request->read_file)
        file->is_read = request->read_file(request->context, path, &file->contents, &file->error);
    else
        error_set(&file->error, ERROR_NOT_FOUND,
                  "\"%s\" is not among the program's files; add it to them", path);
    return !a->files.failed && check_size(a, file->contents.size, at) ? file : NULL;
}

/// A name in quotes, or else all up to a space or a comma.
static span take_file_name(assembler *a) {
    const token *first = a->token;
    if (first->kind == TOKEN_STRING)
        return literal_contents(a->token++);
    while (a->token->kind != TOKEN_END && !token_is_mark(a->token, ',') &&
           (a->token == first || token_touches_next(a->token - 1)))
        a->token++;
    return token_range(first, a->token);
}

/// The file of that name in the folder of the file with the index `beside`.
static source_file *find_beside(assembler *a, uint32_t beside, span name, const char *extension) {
    buffer path = {0};
    const char *from = ITEMS(source_file *, a->files)[beside]->path, *slash = strrchr(from, '/');
    if (*name.start != '/' && slash)
        add_path(&path, span_between(from, slash + 1));
    add_path(&path, name);
    buffer_printf(&path, "%s", memchr(name.start, '.', name.size) ? "" : extension);
    source_file *file = find_or_read(a, buffer_text(&path), name.start);
    buffer_free(&path);
    return file;
}

/// Takes a file's name, and looks beside the present file and then beside the source. NULL after
/// an error.
static source_file *take_file(assembler *a, const char *extension, bool as_text) {
    const char *at = a->token->text.start;
    span name = take_file_name(a);
    if (!name.size) {
        asm_error(a, at, "a file's name is missing here");
        return NULL;
    }
    source_file *file = find_beside(a, a->line_origin.position.file, name, extension);
    source_file *other = file && !file->is_read ? find_beside(a, 0, name, extension) : NULL;
    file = other && other->is_read ? other : file;
    if (!file || (file->is_read && (!as_text || decode(file, buffer_bytes(&file->contents)))))
        return file;
    diagnostics_add(a, origin_at(a, at), false, &file->error);
    a->statement_failed = true;
    return NULL;
}

static void include(assembler *a, const char *extension) {
    source_file *file = take_file(a, extension, true);
    if (file && expect_end(a))
        push_file(a, file);
}

void sources_include(assembler *a) {
    include(a, "");
}

void sources_include_library(assembler *a) {
    include(a, ".LIB");
}

void sources_include_binary(assembler *a) {
    const source_file *file = take_file(a, "", false);
    if (!file)
        return;
    int32_t size = file->contents.size;
    int32_t skipped = accept_mark(a, ',') ? expression_within(a, 0, size).number : 0;
    size -= skipped;
    size = accept_mark(a, ',') ? expression_within(a, 0, size).number : size;
    if (size)
        output_data(a, (bytes){file->contents.data + skipped, size});
}

void sources_finish(assembler *a) {
    assembly *result = a->result;
    size_t count = ITEM_COUNT(source_file *, a->files);
    result->files = pool_allocate(&result->pool, GREATER(count, 1) * sizeof(char *));
    result->files[0] = "";
    result->file_count = GREATER(count, 1);
    for (size_t i = 0; i < count; i++) {
        source_file *file = ITEMS(source_file *, a->files)[i];
        result->files[i] = file->path;
        buffer_free(&file->contents);
        buffer_free(&file->text);
    }
}
