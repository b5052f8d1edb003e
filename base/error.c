#include "base/error.h"

#include "base/phrase.h"

void error_set(error_info *err, error_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error_vset(err, code, format, arguments);
    va_end(arguments);
}

void error_vset(error_info *err, error_code code, const char *format, va_list arguments) {
    buffer whole = {0};
    phrase_vprintf(&whole, format, arguments);
    err->code = code;
    phrase_copy_english(err->message, sizeof err->message, buffer_text(&whole));
    phrase_copy(err->phrase, sizeof err->phrase, buffer_text(&whole));
    if (whole.failed)
        strcpy(err->message, strcpy(err->phrase, "out of memory"));
    buffer_free(&whole);
}

void error_prefix(error_info *err, const char *context) {
    error_set(err, err->code, "%s: %s", context, err->phrase);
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
