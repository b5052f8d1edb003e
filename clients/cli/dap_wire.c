#include "cli/dap_wire.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    LARGEST_MESSAGE = 1 << 20,
    READ_BYTES = 4096,
};

/// NULL while the message is not whole.
static json_t *take_message(dap_wire *w) {
    static const char length_header[] = "Content-Length:";
    const char *text = buffer_text(&w->input), *end = strstr(text, "\r\n\r\n");
    w->closed |= w->input.size > 2 * (size_t)LARGEST_MESSAGE;
    if (!end)
        return NULL;
    const char *header = strcasestr(text, length_header);
    size_t start = end + 4 - text;
    size_t size = header && header < end ? strtoull(header + strlen(length_header), NULL, 10) : 0;
    w->closed |= !size || size > LARGEST_MESSAGE;
    if (w->closed || w->input.size - start < size)
        return NULL;
    json_t *message = json_loadb(text + start, size, 0, NULL);
    w->closed = !message;
    w->input.size -= start + size;
    memmove(w->input.data, text + start + size, w->input.size);
    return message;
}

json_t *dap_receive(dap_wire *w, int milliseconds) {
    json_t *message;
    while (!(message = take_message(w)) && !w->closed &&
           poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, milliseconds) > 0) {
        uint8_t *room = buffer_reserve(&w->input, READ_BYTES);
        ssize_t size = room ? read(STDIN_FILENO, room, READ_BYTES) : 0;
        w->closed = size <= 0;
        w->input.size += GREATER(size, 0);
    }
    return message;
}

static void send_message(dap_wire *w, json_t *message) {
    json_object_set_new(message, "seq", json_integer(++w->sequence));
    char *text = json_dumps(message, JSON_COMPACT);
    w->closed |=
        !text || printf("Content-Length: %zu\r\n\r\n%s", strlen(text), text) < 0 || fflush(stdout);
    free(text);
    json_decref(message);
}

void dap_respond(dap_wire *w, const json_t *request, json_t *body, const char *failure) {
    send_message(w,
                 json_pack("{s:s, s:I, s:s, s:b, s:s*, s:o*}", "type", "response", "request_seq",
                           dap_integer(request, "seq"), "command", dap_string(request, "command"),
                           "success", !failure, "message", failure, "body", body));
}

void dap_event(dap_wire *w, const char *event, json_t *body) {
    send_message(w, json_pack("{s:s, s:s, s:o*}", "type", "event", "event", event, "body", body));
}

const char *dap_string(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

json_int_t dap_integer(const json_t *object, const char *key) {
    return json_integer_value(json_object_get(object, key));
}
