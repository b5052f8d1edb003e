// The one table of errors. The numbers are those of ErrorCode in proto/mashzal.proto.
#pragma once

#include <stdarg.h>

#include "base/basics.h"

typedef enum error_code {
    ERROR_NONE,
    ERROR_MALFORMED_MESSAGE,
    ERROR_UNKNOWN_CALL,
    ERROR_INVALID_ARGUMENT,
    ERROR_UNAUTHENTICATED,
    ERROR_FORBIDDEN,
    ERROR_NOT_FOUND,
    ERROR_BAD_SETTING,
    ERROR_EMPTY_FILE,
    ERROR_TRUNCATED_FILE,
    ERROR_UNKNOWN_FORMAT,
    ERROR_DAMAGED_FILE,
    ERROR_UNSUPPORTED,
    ERROR_NEWER_VERSION,
    ERROR_TOO_LARGE,
    ERROR_RATE_LIMITED,
    ERROR_AT_CAPACITY,
    ERROR_UNTYPABLE,
    ERROR_TIMEOUT,
    ERROR_CANCELLED,
    ERROR_SYSTEM,
    ERROR_DISK_FULL,
    ERROR_NO_KEYBOARD,
    ERROR_NAME_TAKEN,
    ERROR_UNAVAILABLE,
    ERROR_CODE_COUNT
} error_code;

typedef struct error_info {
    error_code code;
    /// Valid UTF-8, for a person: the cause and, where there is one, the cure. No final stop.
    char message[400];
    /// The same as a phrase (base/phrase.h). To wrap an error in another, pass this for %s.
    char phrase[800];
} error_info;

/// Takes its format and arguments as phrase_printf does.
PRINTF_LIKE(3, 4) void error_set(error_info *err, error_code code, const char *format, ...);
PRINTF_LIKE(3, 0)
void error_vset(error_info *err, error_code code, const char *format, va_list arguments);

/// Sets the error and is false, for `return error_raise(err, ERROR_..., "...")`.
#define error_raise(...) (error_set(__VA_ARGS__), false)

/// Puts "context: " before the message. The context may be a phrase.
void error_prefix(error_info *err, const char *context);

/// The code's name in lower case, as in "truncated_file".
const char *error_code_name(error_code code);
