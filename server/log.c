#include "server/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

#include "base/utf8.h"

static bool only_warnings;

void log_set_quiet(bool quiet) {
    only_warnings = quiet;
}

PRINTF_LIKE(2, 0) static void write_line(const char *level, const char *format, va_list arguments) {
    char text[1024], stamp[32];
    vsnprintf(text, sizeof text, format, arguments);
    struct tm utc;
    strftime(stamp, sizeof stamp, "%FT%TZ", gmtime_r(&(time_t){time(NULL)}, &utc));
    buffer line = {0};
    buffer_printf(&line, "%s %s ", stamp, level);
    for (bytes rest = bytes_of_text(text); rest.size;) {
        uint8_t first = rest.data[0];
        uint32_t character = utf8_next(&rest);
        if (character == UTF8_INVALID)
            buffer_printf(&line, "\\x%02X", first);
        else if (character < ' ' || (character >= 0x7F && character < 0xA0))
            buffer_printf(&line, "\\x%02X", character);
        else
            utf8_add(&line, character);
    }
    fprintf(stderr, "%s\n", buffer_text(&line));
    buffer_free(&line);
}

void log_info(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!only_warnings)
        write_line("info", format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line("warning", format, arguments);
    va_end(arguments);
}
