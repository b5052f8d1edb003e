#include "server/net/http.h"

#include <zlib.h>

enum {
    PIECE = 16 << 10,
    LARGEST_FILE = 16 << 20,
};

// Gzipped by the build of clients/web.
extern const bytes web_index_html, web_app_js, web_app_css, web_icon_svg;
extern const bytes web_bg_js, web_ru_js, web_uk_js;
extern const bytes web_bg_messages_js, web_ru_messages_js, web_uk_messages_js;

static const struct page_file {
    const char *path, *type;
    const bytes *gzipped;
} files[] = {
    {"/", "text/html; charset=utf-8", &web_index_html},
    {"/index.html", "text/html; charset=utf-8", &web_index_html},
    {"/app.js", "text/javascript; charset=utf-8", &web_app_js},
    {"/bg.js", "text/javascript; charset=utf-8", &web_bg_js},
    {"/ru.js", "text/javascript; charset=utf-8", &web_ru_js},
    {"/uk.js", "text/javascript; charset=utf-8", &web_uk_js},
    {"/bg-messages.js", "text/javascript; charset=utf-8", &web_bg_messages_js},
    {"/ru-messages.js", "text/javascript; charset=utf-8", &web_ru_messages_js},
    {"/uk-messages.js", "text/javascript; charset=utf-8", &web_uk_messages_js},
    {"/app.css", "text/css; charset=utf-8", &web_app_css},
    {"/icon.svg", "image/svg+xml", &web_icon_svg},
};

static const char common_headers[] =
    "content-security-policy: default-src 'self'; img-src 'self' data: blob:; "
    "connect-src 'self' ws: wss:; media-src blob:; base-uri 'none'; form-action 'none'\r\n"
    "x-content-type-options: nosniff\r\n"
    "referrer-policy: no-referrer\r\n"
    "cache-control: no-cache\r\n"
    "vary: accept-encoding\r\n";

PRINTF_LIKE(2, 3) static bool send_text(struct lws *wsi, const char *format, ...) {
    char text[LWS_PRE + 1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + LWS_PRE, sizeof text - LWS_PRE, format, arguments);
    va_end(arguments);
    return lws_write(wsi, (uint8_t *)text + LWS_PRE, strlen(text + LWS_PRE),
                     LWS_WRITE_HTTP_HEADERS) >= 0;
}

void http_refuse(struct lws *wsi, unsigned status, const char *reason) {
    send_text(wsi,
              "HTTP/1.1 %u Refused\r\ncontent-type: text/plain; charset=utf-8\r\n"
              "content-length: %zu\r\nconnection: close\r\n%s\r\n%s\n",
              status, strlen(reason) + 1, common_headers, reason);
}

static bool header_holds(struct lws *wsi, enum lws_token_indexes header, const char *part) {
    char value[256];
    return lws_hdr_copy(wsi, value, sizeof value, header) > 0 && strstr(value, part);
}

static const struct page_file *find_file(const char *path) {
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (strcmp(files[i].path, path) == 0)
            return &files[i];
    return NULL;
}

static bool is_head(struct lws *wsi) {
    return lws_hdr_total_length(wsi, WSI_TOKEN_HEAD_URI) > 0;
}

bool http_admit_method(struct lws *wsi) {
    if (is_head(wsi) || lws_hdr_total_length(wsi, WSI_TOKEN_GET_URI) > 0)
        return true;
    http_refuse(wsi, HTTP_STATUS_METHOD_NOT_ALLOWED, "Only GET and HEAD are served.");
    return false;
}

static int send_body(http_response *response, struct lws *wsi, bytes body, bool wanted) {
    response->rest = (bytes){body.data, wanted && !is_head(wsi) ? body.size : 0};
    lws_callback_on_writable(wsi);
    return 0;
}

int http_report(http_response *response, struct lws *wsi, const char *type, bool well) {
    bytes body = buffer_bytes(&response->report);
    if (response->report.failed ||
        !send_text(wsi, "HTTP/1.1 %s\r\ncontent-type: %s\r\ncontent-length: %zu\r\n%s\r\n",
                   well ? "200 OK" : "503 Service Unavailable", type, body.size, common_headers))
        return -1;
    return send_body(response, wsi, body, true);
}

int http_serve(http_response *response, struct lws *wsi, const char *path) {
    const struct page_file *file = find_file(path);
    if (!file) {
        http_refuse(wsi, HTTP_STATUS_NOT_FOUND, "There is no such page.");
        return -1;
    }
    bytes body = *file->gzipped;
    char tag[16];
    snprintf(tag, sizeof tag, "W/\"%08lx\"", crc32(0, body.data, body.size));
    bool fresh = header_holds(wsi, WSI_TOKEN_HTTP_IF_NONE_MATCH, tag);
    bool gzip = header_holds(wsi, WSI_TOKEN_HTTP_ACCEPT_ENCODING, "gzip");
    if (!gzip && !unpack_add(&response->inflated, "", body, LARGEST_FILE, &(error_info){0}))
        return -1;
    body = gzip ? body : response->inflated.files[0].contents;
    if (!send_text(wsi,
                   "HTTP/1.1 %s\r\ncontent-type: %s\r\ncontent-length: %zu\r\netag: %s\r\n%s%s\r\n",
                   fresh ? "304 Not Modified" : "200 OK", file->type, body.size, tag,
                   gzip ? "content-encoding: gzip\r\n" : "", common_headers))
        return -1;
    return send_body(response, wsi, body, !fresh);
}

int http_continue(http_response *response, struct lws *wsi) {
    if (!response->rest.data)
        return 0;
    size_t size = LESSER(response->rest.size, PIECE);
    if (!size) {
        http_response_free(response);
        return lws_http_transaction_completed(wsi) ? -1 : 0;
    }
    uint8_t piece[LWS_PRE + PIECE];
    memcpy(piece + LWS_PRE, response->rest.data, size);
    response->rest = (bytes){response->rest.data + size, response->rest.size - size};
    if (lws_write(wsi, piece + LWS_PRE, size, LWS_WRITE_HTTP) < 0)
        return -1;
    lws_callback_on_writable(wsi);
    return 0;
}

void http_response_free(http_response *response) {
    unpack_free(&response->inflated);
    buffer_free(&response->report);
    response->rest = (bytes){0};
}
