#include "server/config.h"

#include <ctype.h>
#include <ini.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/text_file.h"

enum {
    LARGEST_CONFIG = 1 << 20,
};

typedef struct config_parse {
    config_key_taker *take;
    void *context;
    bytes rest;
    unsigned line, failed_line;
    error_info *err;
} config_parse;

/// Hands inih one line without its indent, which inih would take for a continuation.
static char *next_config_line(char *out, int capacity, void *context) {
    config_parse *parse = context;
    if (!parse->rest.size || parse->failed_line)
        return NULL;
    parse->line++;
    bytes line = text_file_next_line(&parse->rest);
    while (line.size && isspace(line.data[0]))
        line = (bytes){line.data + 1, line.size - 1};
    bool comment = line.size && (line.data[0] == '#' || line.data[0] == ';');
    if (!comment && line.size + 2 > (size_t)capacity) {
        error_set(parse->err, ERROR_BAD_SETTING, "the line is longer than %d bytes", capacity - 2);
        parse->failed_line = parse->line;
        return NULL;
    }
    snprintf(out, capacity, "%.*s\n", comment ? 0 : (int)line.size, (const char *)line.data);
    return out;
}

static int take_config_key(void *context, const char *section, const char *name,
                           const char *value) {
    config_parse *parse = context;
    size_t length = strlen(value);
    bool quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
    char *bare = must_copy_text(value + quoted);
    bare[quoted ? length - 2 : length] = 0;
    if (!parse->take(parse->context, section, name, bare, parse->err))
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
    config_parse parse = {.take = take, .context = context, .rest = buffer_bytes(&text), .err = err};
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
