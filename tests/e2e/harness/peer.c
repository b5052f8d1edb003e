#include "harness/peer.h"

#include <errno.h>
#include <libwebsockets.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness/process.h"
#include "proto/wire.h"

enum {
    LAST_FRAME = 0x80,
    KIND_BITS = 0x0F,
    MASKED = 0x80,
    SIZE_BITS = 0x7F,
    SIZE_IN_2_BYTES = 126,
    SIZE_IN_8_BYTES = 127,
    MASK_BYTES = 4,
    SHA1_BYTES = 20,
};

static int new_socket(int receive_buffer) {
    int s = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    struct timeval timeout = {.tv_sec = TEST_TIMEOUT_MS / 1000};
    setsockopt(s, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    setsockopt(s, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    setsockopt(s, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    if (receive_buffer)
        setsockopt(s, SOL_SOCKET, SO_RCVBUF, &receive_buffer, sizeof receive_buffer);
    return s;
}

static struct sockaddr_in loopback(uint16_t port) {
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

int peer_listen(uint16_t *port) {
    int s = new_socket(0);
    struct sockaddr_in place = loopback(0);
    if (bind(s, (struct sockaddr *)&place, sizeof place) || listen(s, 1) ||
        getsockname(s, (struct sockaddr *)&place, &(socklen_t){sizeof place}))
        abort();
    *port = ntohs(place.sin_port);
    return s;
}

peer peer_connect(uint16_t port, int receive_buffer) {
    peer p = {.socket = new_socket(receive_buffer), .is_client = true};
    struct sockaddr_in place = loopback(port);
    if (connect(p.socket, (struct sockaddr *)&place, sizeof place) != 0)
        perror("connect");
    return p;
}

static bool send_and_free(peer *p, buffer *out) {
    bool sent = send(p->socket, out->data, out->size, MSG_NOSIGNAL) == (ssize_t)out->size;
    buffer_free(out);
    return sent;
}

static bool read_exactly(peer *p, void *to, size_t size) {
    errno = 0;
    return !size || recv(p->socket, to, size, MSG_WAITALL) == (ssize_t)size;
}

static const char *read_head(peer *p) {
    p->received.size = 0;
    for (uint8_t c; !strstr(buffer_text(&p->received), "\r\n\r\n") && read_exactly(p, &c, 1);)
        buffer_add_u8(&p->received, c);
    return buffer_text(&p->received);
}

unsigned peer_upgrade(peer *p, const char *headers) {
    return peer_upgrade_at(p, "", headers);
}

unsigned peer_upgrade_at(peer *p, const char *folder, const char *headers) {
    buffer out = {0};
    buffer_printf(&out,
                  "GET %s/ws HTTP/1.1\r\n%sUpgrade: websocket\r\nConnection: Upgrade\r\n"
                  "Sec-WebSocket-Key: TWFzaHphbCB0ZXN0IGtleQ==\r\nSec-WebSocket-Version: 13\r\n"
                  "Sec-WebSocket-Protocol: mashzal.v1\r\n\r\n",
                  folder, headers);
    const char *status = send_and_free(p, &out) ? strchr(read_head(p), ' ') : NULL;
    return status ? strtoul(status, NULL, 10) : 0;
}

static void add_agreement(buffer *out, const char *request) {
    static const char header[] = "Sec-WebSocket-Key: ";
    const char *found = strstr(request, header), *key = found ? found + strlen(header) : "";
    char salted[128], proof[2 * SHA1_BYTES];
    snprintf(salted, sizeof salted, "%.*s258EAFA5-E914-47DA-95CA-C5AB0DC85B11",
             (int)strcspn(key, "\r"), key);
    uint8_t hash[SHA1_BYTES];
    lws_SHA1((const uint8_t *)salted, strlen(salted), hash);
    lws_b64_encode_string((const char *)hash, sizeof hash, proof, sizeof proof);
    buffer_printf(out,
                  "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\n"
                  "Connection: Upgrade\r\nSec-WebSocket-Accept: %s\r\n"
                  "Sec-WebSocket-Protocol: mashzal.v1\r\n\r\n",
                  proof);
}

peer peer_accept(int listener, const char *answer) {
    peer p = {.socket = accept4(listener, NULL, NULL, SOCK_CLOEXEC)};
    const char *request = read_head(&p);
    buffer out = {0};
    if (answer)
        buffer_printf(&out, "%s", answer);
    else
        add_agreement(&out, request);
    send_and_free(&p, &out);
    return p;
}

bool peer_send_frame(peer *p, peer_kind kind, bool last, bytes payload) {
    buffer out = {0};
    uint8_t masked = p->is_client ? MASKED : 0;
    buffer_add_u8(&out, (last ? LAST_FRAME : 0) | kind);
    if (payload.size < SIZE_IN_2_BYTES) {
        buffer_add_u8(&out, masked | payload.size);
    } else if (payload.size <= UINT16_MAX) {
        buffer_add_u8(&out, masked | SIZE_IN_2_BYTES);
        buffer_add_be16(&out, payload.size);
    } else {
        buffer_add_u8(&out, masked | SIZE_IN_8_BYTES);
        buffer_add(&out, &(uint64_t){htobe64(payload.size)}, sizeof(uint64_t));
    }
    // A mask of zeros leaves the payload as it is.
    buffer_fill(&out, 0, masked ? MASK_BYTES : 0);
    if (payload.size > UINT16_MAX)
        return send_and_free(p, &out) &&
               send(p->socket, payload.data, payload.size, MSG_NOSIGNAL) == (ssize_t)payload.size;
    buffer_add(&out, payload.data, payload.size);
    return send_and_free(p, &out);
}

bool peer_send(peer *p, const void *protobuf_message) {
    buffer packed = {0};
    wire_pack(protobuf_message, &packed);
    bool sent = peer_send_frame(p, PEER_BINARY, true, buffer_bytes(&packed));
    buffer_free(&packed);
    return sent;
}

/// Appends a frame's payload to `received`.
static bool read_frame(peer *p, uint8_t *first_byte) {
    uint8_t head[2], extended[sizeof(uint64_t)], mask[MASK_BYTES] = {0};
    if (!read_exactly(p, head, sizeof head))
        return false;
    *first_byte = head[0];
    uint64_t size = head[1] & SIZE_BITS;
    size_t more = size == SIZE_IN_8_BYTES ? 8 : size == SIZE_IN_2_BYTES ? 2 : 0;
    if (!read_exactly(p, extended, more) || !read_exactly(p, mask, head[1] & MASKED ? 4 : 0))
        return false;
    for (size_t i = 0; i < more; i++)
        size = (i ? size << 8 : 0) | extended[i];
    uint8_t *payload = buffer_reserve(&p->received, size);
    if (!payload || !read_exactly(p, payload, size))
        return false;
    for (size_t i = 0; i < size; i++)
        payload[i] ^= mask[i % MASK_BYTES];
    p->received.size += size;
    return true;
}

peer_kind peer_receive(peer *p) {
    p->received.size = 0;
    peer_kind kind = PEER_MORE;
    for (uint8_t first_byte = 0; !(first_byte & LAST_FRAME);) {
        size_t before = p->received.size;
        if (!read_frame(p, &first_byte))
            return errno == EAGAIN ? PEER_SILENT : PEER_ENDED;
        // The server's pings and pongs may come between the fragments of a message.
        bool is_signal =
            (first_byte & KIND_BITS) == PEER_PING || (first_byte & KIND_BITS) == PEER_PONG;
        if (kind && is_signal) {
            first_byte = 0;
            p->received.size = before;
        }
        kind = kind ? kind : first_byte & KIND_BITS;
    }
    return kind;
}

void *peer_receive_message(peer *p, const ProtobufCMessageDescriptor *type) {
    peer_kind kind;
    while ((kind = peer_receive(p)) == PEER_PING || kind == PEER_PONG)
        continue;
    if (kind != PEER_BINARY)
        return NULL;
    return protobuf_c_message_unpack(type, NULL, p->received.size, p->received.data);
}

void peer_close(peer *p) {
    close(p->socket);
    buffer_free(&p->received);
}
