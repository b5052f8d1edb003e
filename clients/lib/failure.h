// The library's own statuses travel in an error_info like the server's.
#pragma once

#include "base/error.h"
#include "mashzal_messages.h"

/// As error_set and error_raise.
#define failure_set(err, status, ...) error_set(err, (error_code)(status), __VA_ARGS__)
#define failure_raise(...) (failure_set(__VA_ARGS__), false)

/// Takes the text of an error that the server has sent, both as English and as a phrase.
void failure_set_from(error_info *err, int status, const Mashzal__Error *error);

static inline mashzal_status failure_status(const error_info *err) {
    return (mashzal_status)err->code;
}
