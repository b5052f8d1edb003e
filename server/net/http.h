// Plain HTTP: the page's files, from memory.
#pragma once

#include <libwebsockets.h>

#include "machines/media/unpack.h"

/// A response on its way out. It starts zeroed.
typedef struct http_response {
    bytes rest;
    unpacked inflated; ///< For a client that does not take gzip.
} http_response;

// These return what the libwebsockets callback must return.

int http_serve(http_response *response, struct lws *wsi, const char *path);
int http_continue(http_response *response, struct lws *wsi);

/// Sends a status with a line of plain text. The caller then has the connection closed.
void http_refuse(struct lws *wsi, unsigned status, const char *reason);

void http_response_free(http_response *response);
