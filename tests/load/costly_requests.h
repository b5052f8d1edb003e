// The requests that a role may make, with their most costly arguments. They are made from the table
// of RPCs and from the schema, so a new call is among them by itself.
#pragma once

#include "base/buffer.h"
#include "server/auth/role.h"

typedef struct costly_request {
    const char *call; ///< Its name in mashzal.proto.
    role least;
    buffer packed; ///< A Request with no id and no session.
} costly_request;

typedef struct costly_requests {
    costly_request *items;
    size_t count;
} costly_requests;

/// For each call: a request that works, and that request with each of its fields in turn at each of
/// a few extreme values. `files` are tried wherever bytes can stand. No request is longer than
/// `most_bytes`. Values that others have remembered in tests/fuzz/requests.h are used.
costly_requests costly_requests_make(role most, const bytes *files, size_t file_count,
                                     size_t most_bytes);
void costly_requests_free(costly_requests *all);
