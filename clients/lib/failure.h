// The library's own statuses travel in an error_info like the server's.
#pragma once

#include "base/error.h"
#include "mashzal.h"

/// As error_set and error_raise.
#define failure_set(err, status, ...) error_set(err, (error_code)(status), __VA_ARGS__)
#define failure_raise(...) (failure_set(__VA_ARGS__), false)

static inline mashzal_status failure_status(const error_info *err) {
    return (mashzal_status)err->code;
}
