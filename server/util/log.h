// The daemon's log: one line an event, on standard error. Any thread may write.
//
// An event is a fixed message with fields. Values are quoted and escaped, so text from users can
// forge neither a line nor a field. Tokens, join codes and PINs are never passed here, and the
// password or token in a URL is blanked.
#pragma once

#include "base/buffer.h"

typedef enum log_format {
    LOG_FORMAT_TEXT,
    LOG_FORMAT_LOGFMT,
    LOG_FORMAT_JSON,
} log_format;

typedef enum log_level {
    LOG_LEVEL_INFO,
    LOG_LEVEL_WARNING,
    LOG_LEVEL_ERROR,
} log_level;

typedef struct log_field {
    const char *name; ///< NULL ends a list.
    const char *text; ///< NULL for a number.
    uint64_t number;
} log_field;

#define TEXT_FIELD(name, text) ((log_field){name, text, 0})
#define NUMBER_FIELD(name, number) ((log_field){name, NULL, number})

/// LOG_INFO("session closed", TEXT_FIELD("session", id), ...)
#define LOG_INFO(what, ...) log_event(LOG_LEVEL_INFO, what, (log_field[]){__VA_ARGS__, {0}})
#define LOG_WARNING(what, ...) log_event(LOG_LEVEL_WARNING, what, (log_field[]){__VA_ARGS__, {0}})

/// Call these before there are threads. Quiet leaves out the level "info".
void log_set_quiet(bool quiet);
void log_set_format(log_format format);

void log_event(log_level level, const char *what, const log_field *fields);

/// For an event that has no fields.
PRINTF_LIKE(1, 2) void log_info(const char *format, ...);
PRINTF_LIKE(1, 2) void log_warning(const char *format, ...);

/// Says why the program ends: as "mashzald: WHY" in the text format, else as an event.
void log_failure(const char *why);
