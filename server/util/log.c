#include "server/util/log.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#include "base/utf8.h"

enum {
    REPLACEMENT_CHARACTER = 0xFFFD,
};

static bool only_warnings;
static log_format chosen;

void log_set_quiet(bool quiet) {
    only_warnings = quiet;
}

void log_set_format(log_format format) {
    chosen = format;
}

/// The length of "user:password" in what follows "://", or 0. A password may hold '@' and '/', so
/// it runs to the last '@' before a space or the next URL of a list.
static size_t credentials_length(const char *authority) {
    const char *next = strstr(authority, "://");
    size_t length = strcspn(authority, " ");
    const char *at =
        memrchr(authority, '@', next ? LESSER(length, (size_t)(next - authority)) : length);
    return at ? (size_t)(at - authority) : 0;
}

static bool ends_with(const buffer *b, const char *end) {
    size_t size = strlen(end);
    return b->size >= size && memcmp(b->data + b->size - size, end, size) == 0;
}

static void blank_secrets(buffer *out, const char *text) {
    while (*text) {
        buffer_add_u8(out, *text++);
        size_t secret = ends_with(out, "://")      ? credentials_length(text)
                        : ends_with(out, "token=") ? strcspn(text, " &\"")
                                                   : 0;
        if (secret)
            buffer_printf(out, "***");
        text += secret;
    }
}

/// Controls, and the characters that end a line or turn its direction.
static bool upsets_a_terminal(uint32_t c) {
    return c < ' ' || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069);
}

/// With JSON's escapes, which readers of logfmt know too.
static void add_text(buffer *line, const char *text, bool quoted) {
    buffer safe = {0};
    blank_secrets(&safe, text);
    buffer_fill(line, '"', quoted);
    for (bytes rest = buffer_bytes(&safe); rest.size;) {
        uint32_t c = utf8_next(&rest);
        buffer_fill(line, '\\', quoted && (c == '"' || c == '\\'));
        if (upsets_a_terminal(c))
            buffer_printf(line, "\\u%04" PRIx32, c);
        else
            utf8_add(line, c == UTF8_INVALID ? REPLACEMENT_CHARACTER : c);
    }
    buffer_fill(line, '"', quoted);
    buffer_free(&safe);
}

static bool is_one_word(const char *text) {
    const char *c = text;
    while (*c > ' ' && *c < 0x7F && !strchr("\"=\\", *c))
        c++;
    return c > text && !*c;
}

static void add_field(buffer *line, log_field field) {
    if (chosen == LOG_FORMAT_JSON)
        buffer_printf(line, "%c\"%s\":", line->size ? ',' : '{', field.name);
    else
        buffer_printf(line, "%s%s=", line->size ? " " : "", field.name);
    if (field.text)
        add_text(line, field.text, chosen == LOG_FORMAT_JSON || !is_one_word(field.text));
    else
        buffer_printf(line, "%" PRIu64, field.number);
}

static void finish(buffer *line) {
    fprintf(stderr, "%s\n", buffer_text(line));
    buffer_free(line);
}

void log_event(log_level level, const char *what, const log_field *fields) {
    static const char *const levels[] = {"info", "warning", "error"};
    if (only_warnings && level == LOG_LEVEL_INFO)
        return;
    char stamp[32];
    strftime(stamp, sizeof stamp, "%FT%TZ", gmtime_r(&(time_t){time(NULL)}, &(struct tm){0}));
    buffer line = {0};
    if (chosen == LOG_FORMAT_TEXT) {
        buffer_printf(&line, "%s %s ", stamp, levels[level]);
        add_text(&line, what, false);
    } else {
        add_field(&line, TEXT_FIELD("time", stamp));
        add_field(&line, TEXT_FIELD("level", levels[level]));
        add_field(&line, TEXT_FIELD("msg", what));
    }
    for (; fields && fields->name; fields++)
        add_field(&line, *fields);
    buffer_fill(&line, '}', chosen == LOG_FORMAT_JSON);
    finish(&line);
}

PRINTF_LIKE(2, 0) static void log_formatted(log_level level, const char *format, va_list values) {
    char what[1024];
    vsnprintf(what, sizeof what, format, values);
    log_event(level, what, NULL);
}

void log_info(const char *format, ...) {
    va_list values;
    va_start(values, format);
    log_formatted(LOG_LEVEL_INFO, format, values);
    va_end(values);
}

void log_warning(const char *format, ...) {
    va_list values;
    va_start(values, format);
    log_formatted(LOG_LEVEL_WARNING, format, values);
    va_end(values);
}

void log_failure(const char *why) {
    if (chosen != LOG_FORMAT_TEXT) {
        log_event(LOG_LEVEL_ERROR, "cannot run", (log_field[]){TEXT_FIELD("error", why), {0}});
        return;
    }
    buffer line = {0};
    buffer_printf(&line, "mashzald: ");
    add_text(&line, why, false);
    finish(&line);
}
