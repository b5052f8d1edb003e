#include "server/app/config.h"

#include <ini.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/text_file.h"
#include "base/utf8.h"

enum {
    LARGEST_CONFIG = 1 << 20,
    NO_BREAK_SPACE = 0xA0,
};

typedef struct config_parse {
    config_key_taker *take;
    void *context;
    bytes rest;
    unsigned line, failed_line;
    error_info *err;
} config_parse;

/// Leaves out the comment, of which inih knows only some forms, and the indent, which it would take
/// for a continuation. No-break spaces and curly quotes, of text that was copied from a page,
/// become plain.
static void tidy_line(bytes line, buffer *out) {
    for (bool quoted = false, spaced = true; line.size;) {
        uint32_t c = utf8_next(&line);
        if (!quoted && spaced && (c == '#' || c == ';'))
            break;
        c = c == U'“' || c == U'”' || c == U'„' ? '"' : c;
        quoted ^= c == '"';
        spaced = !quoted && (c == ' ' || c == '\t' || c == NO_BREAK_SPACE);
        if (!spaced || out->size)
            utf8_add(out, spaced ? ' ' : c);
    }
}

static char *next_config_line(char *out, int capacity, void *context) {
    config_parse *parse = context;
    if (!parse->rest.size || parse->failed_line)
        return NULL;
    parse->line++;
    buffer line = {0};
    tidy_line(text_file_next_line(&parse->rest), &line);
    if (snprintf(out, capacity, "%s\n", buffer_text(&line)) >= capacity) {
        error_set(parse->err, ERROR_BAD_SETTING, "the line is longer than %d bytes", capacity - 2);
        parse->failed_line = parse->line;
    }
    buffer_free(&line);
    return parse->failed_line ? NULL : out;
}

static int take_config_key(void *context, const char *section, const char *name,
                           const char *value) {
    config_parse *parse = context;
    size_t length = strlen(value);
    bool quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
    char *bare = must_copy_text(value + quoted);
    bare[quoted ? length - 2 : length] = 0;
    bool whole = quoted || *value != '"' ||
                 error_raise(parse->err, ERROR_BAD_SETTING,
                             "the quote is not closed before the line's end or a \" ;\"");
    if (!whole || !parse->take(parse->context, section, name, bare, parse->err))
        parse->failed_line = parse->line;
    free(bare);
    return true;
}

bool config_read(const char *path, config_key_taker *take, void *context, error_info *err) {
    buffer file = {0}, text = {0};
    bool ok = file_read(path, LARGEST_CONFIG, &file, err);
    if (ok && !text_file_decode(buffer_bytes(&file), &text, err)) {
        error_prefix(err, path);
        ok = false;
    }
    config_parse parse = {
        .take = take, .context = context, .rest = buffer_bytes(&text), .err = err};
    int bad_line = ok ? ini_parse_stream(next_config_line, &parse, take_config_key, &parse) : 0;
    if (bad_line)
        error_set(err, ERROR_BAD_SETTING, "%s:%d: this is neither [section] nor key = value", path,
                  bad_line);
    else if (parse.failed_line)
        error_set(err, err->code, "%s:%u: %s", path, parse.failed_line, err->message);
    buffer_free(&file);
    buffer_free(&text);
    return ok && !bad_line && !parse.failed_line;
}
