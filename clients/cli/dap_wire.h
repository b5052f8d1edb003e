// The Debug Adapter Protocol's messages on standard input and output: JSON after a Content-Length.
#pragma once

#include <jansson.h>

#include "base/buffer.h"

/// A zeroed one is ready.
typedef struct dap_wire {
    buffer input;
    json_int_t sequence;
    bool closed; ///< The editor has gone, or has sent what is not of the protocol.
} dap_wire;

/// The next request, for the caller to release. NULL if none has come within that time.
json_t *dap_receive(dap_wire *w, int milliseconds);

/// These take `body` over, and it may be NULL. A response with a `failure` has no body.
void dap_respond(dap_wire *w, const json_t *request, json_t *body, const char *failure);
void dap_event(dap_wire *w, const char *event, json_t *body);

/// A member of an object, or "" or 0 if it is missing or of another type.
const char *dap_string(const json_t *object, const char *key);
json_int_t dap_integer(const json_t *object, const char *key);
