// http: a path within a sound request, or with an odd first byte a whole request, for the daemon
// that runs in this process.
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "harness/process.h"
#include "tests/fuzz/rpc.h"
#include "tests/fuzz/targets.h"

enum {
    RAW = 1,
    BRIEF_MILLISECONDS = 20, ///< For the answer to a request that may be incomplete.
    STATUS_AT = sizeof "HTTP/1.1",
};

#define REST_OF_REQUEST " HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\n\r\n"

/// Sends a request, and notes the status of its answer. False if none came in time.
static bool ask(bytes request, int milliseconds) {
    int fd = rpc_daemon_connect();
    char answer[64] = "";
    bool answered = request.size && send(fd, request.data, request.size, MSG_NOSIGNAL) > 0 &&
                    poll(&(struct pollfd){fd, POLLIN, 0}, 1, milliseconds) == 1 &&
                    recv(fd, answer, sizeof answer - 1, 0) > 0;
    close(fd);
    if (answered) {
        assert_memory_equal(answer, "HTTP/1.", strlen("HTTP/1."));
        fuzz_note("HTTP answers %.3s", answer + STATUS_AT);
    }
    return answered;
}

static void run_http(bytes input) {
    reader in = {.rest = input};
    bool raw = reader_u8(&in) & RAW;
    buffer request = {0};
    buffer_printf(&request, "%s", raw ? "" : "GET ");
    buffer_add(&request, in.rest.data, in.rest.size);
    buffer_printf(&request, "%s", raw ? "" : REST_OF_REQUEST);
    ask(buffer_bytes(&request), fuzz_notes ? TEST_TIMEOUT_MS : BRIEF_MILLISECONDS);
    buffer_free(&request);
    assert_true(ask(bytes_of_text("GET /healthz" REST_OF_REQUEST), TEST_TIMEOUT_MS));
}

static void seed_http(const seed_sink *to) {
    static const char *const paths[] = {"/",        "/icon.svg?a=b&c",      "/readyz", "/missing",
                                        "/metrics", "/a/../%2e%2e/app.css", "//%41%"};
    static const char *const requests[] = {
        "HEAD /app.js HTTP/1.1\r\nHost: localhost\r\nIf-None-Match: W/\"0\"\r\n\r\n",
        "POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1\r\n\r\nA",
        ("GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: Upgrade\r\nUpgrade: h2c\r\n"
         "X-Forwarded-For: ::1\r\n\r\n"),
        ("GET /ws HTTP/1.1\r\nHost: localhost\r\nOrigin: http://localhost\r\nConnection: "
         "Upgrade\r\n"
         "Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
         "Sec-WebSocket-Protocol: mashzal.v1\r\n"
         "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"),
    };
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        seed_sink_add(to, bytes_of_text(" "), bytes_of_text(paths[i]));
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        seed_sink_add(to, bytes_of_text("!"), bytes_of_text(requests[i]));
}

const fuzz_target http_target = {"http", run_http, seed_http};
