#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

void error_set(error_info *err, error_code code, const char *format, ...) {
    // Longer than the message, so that utf8_copy does the cutting, between characters.
    char text[sizeof err->message + 4];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    err->code = code;
    utf8_copy(err->message, sizeof err->message, text);
}

void error_prefix(error_info *err, const char *context) {
    error_set(err, err->code, "%s: %s", context, err->message);
}

const char *error_code_name(error_code code) {
    static const char *const names[ERROR_CODE_COUNT] = {
        [ERROR_NONE] = "none",
        [ERROR_MALFORMED_MESSAGE] = "malformed_message",
        [ERROR_UNKNOWN_CALL] = "unknown_call",
        [ERROR_INVALID_ARGUMENT] = "invalid_argument",
        [ERROR_UNAUTHENTICATED] = "unauthenticated",
        [ERROR_FORBIDDEN] = "forbidden",
        [ERROR_NOT_FOUND] = "not_found",
        [ERROR_BAD_SETTING] = "bad_setting",
        [ERROR_EMPTY_FILE] = "empty_file",
        [ERROR_TRUNCATED_FILE] = "truncated_file",
        [ERROR_UNKNOWN_FORMAT] = "unknown_format",
        [ERROR_DAMAGED_FILE] = "damaged_file",
        [ERROR_UNSUPPORTED] = "unsupported",
        [ERROR_NEWER_VERSION] = "newer_version",
        [ERROR_TOO_LARGE] = "too_large",
        [ERROR_RATE_LIMITED] = "rate_limited",
        [ERROR_AT_CAPACITY] = "at_capacity",
        [ERROR_UNTYPABLE] = "untypable",
        [ERROR_TIMEOUT] = "timeout",
        [ERROR_CANCELLED] = "cancelled",
        [ERROR_SYSTEM] = "system",
        [ERROR_DISK_FULL] = "disk_full",
        [ERROR_NO_KEYBOARD] = "no_keyboard",
        [ERROR_NAME_TAKEN] = "name_taken",
        [ERROR_UNAVAILABLE] = "unavailable",
    };
    return (unsigned)code < ERROR_CODE_COUNT ? names[code] : "unknown";
}
