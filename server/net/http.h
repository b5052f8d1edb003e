// Plain HTTP: the page's files, from memory, and reports in plain text.
#pragma once

#include <libwebsockets.h>

#include "machines/media/unpack.h"

/// A response on its way out. It starts zeroed.
typedef struct http_response {
    bytes rest;
    unpacked inflated; ///< For a client that does not take gzip.
    buffer report;
} http_response;

// These return what the libwebsockets callback must return.

int http_serve(http_response *response, struct lws *wsi, const char *path);
/// Sends `response->report`, with the status 200 or, unless `well`, 503.
int http_report(http_response *response, struct lws *wsi, const char *type, bool well);
int http_continue(http_response *response, struct lws *wsi);

/// Refuses all but GET and HEAD.
bool http_admit_method(struct lws *wsi);

/// Sends a status with a line of plain text. The caller then has the connection closed.
void http_refuse(struct lws *wsi, unsigned status, const char *reason);

void http_response_free(http_response *response);
