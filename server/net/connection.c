#include "server/net/connection.h"

#include <stdlib.h>
#include <uv.h>

#include "server/util/thread_role.h"

_Static_assert(MESSAGE_HEADER_BYTES >= LWS_PRE, "libwebsockets writes before a payload");

enum {
    HEAD_BYTES = 16,   ///< Kept of an oversized message: enough to hold a request's id.
    KEPT_INBOX = 4096, ///< A larger inbox is freed after use.
    GOODBYE_SECONDS = 2,
    WRITE_CLOSE_FRAME = 4, ///< LWS_WRITE_CLOSE, which libwebsockets keeps private.
};

typedef struct queued {
    list_node node;
    message *message;
} queued;

/// libwebsockets arms a timeout that is set outside its callbacks only when it next wakes.
static void drop_after(connection *c, int seconds) {
    c->ending = true;
    lws_set_timeout(c->wsi, PENDING_TIMEOUT_USER_OK, seconds);
    lws_cancel_service(lws_get_context(c->wsi));
}

/// Writing at once, outside the writable callback, halves the cost of a message. It is safe as long
/// as libwebsockets holds no part of an earlier one.
static void write_now(connection *c, message *m) {
    *c->handlers->sent_bytes += m->size;
    if ((c->lease_deadline && uv_hrtime() >= *c->lease_deadline) ||
        lws_write(c->wsi, message_payload(m), m->size, LWS_WRITE_BINARY) < 0) {
        drop_after(c, LWS_TO_KILL_ASYNC);
    } else if (lws_partial_buffered(c->wsi)) {
        c->unsent_bytes = m->size;
        lws_callback_on_writable(c->wsi);
    }
}

size_t connection_backlog(const connection *c) {
    return c->outbox_bytes + c->unsent_bytes;
}

/// Brings the share of the server's memory up to date. False if `more` besides does not fit.
static bool hold(connection *c, size_t more) {
    return transit_hold(&c->transit, c->inbox.size + connection_backlog(c) + more);
}

static bool is_clear(const connection *c) {
    return !c->ending && !connection_backlog(c) && !lws_partial_buffered(c->wsi);
}

static void send_or_queue(connection *c, message *m, bool clear) {
    if (c->ending)
        return;
    if (!m || c->outbox_bytes > c->backlog_limit) {
        drop_after(c, LWS_TO_KILL_ASYNC);
    } else if (clear) {
        write_now(c, m);
    } else {
        queued *item = must_allocate(1, sizeof *item);
        item->message = m;
        m->references++;
        list_append(&c->outbox, &item->node);
        c->outbox_bytes += m->size + sizeof *item;
        lws_callback_on_writable(c->wsi);
    }
    if (!hold(c, 0))
        drop_after(c, LWS_TO_KILL_ASYNC);
}

void connection_send(connection *c, message *m) {
    ASSERT_LOOP_THREAD();
    send_or_queue(c, m, is_clear(c));
}

void connection_send_to_all(connection *const *all, size_t count, message *m) {
    ASSERT_LOOP_THREAD();
    bool clear[CONNECTION_BATCH];
    for (size_t i = 0; i < count; i++)
        clear[i] = is_clear(all[i]);
    for (size_t i = 0; i < count; i++)
        send_or_queue(all[i], m, clear[i]);
}

void connection_send_once(connection *c, message *m) {
    connection_send(c, m);
    message_release(m);
}

void connection_close(connection *c, enum lws_close_status code) {
    ASSERT_LOOP_THREAD();
    if (c->ending)
        return;
    c->close_code = code;
    drop_after(c, GOODBYE_SECONDS);
    lws_callback_on_writable(c->wsi);
}

static void discard(connection *c, queued *item) {
    c->outbox_bytes -= item->message->size + sizeof *item;
    message_release(item->message);
    free(item);
}

static int on_writable(connection *c) {
    if (lws_partial_buffered(c->wsi))
        return 0;
    c->unsent_bytes = 0;
    while (c->outbox.first && !c->unsent_bytes) {
        queued *item = LIST_ITEM(list_pop(&c->outbox), queued, node);
        write_now(c, item->message);
        discard(c, item);
    }
    hold(c, 0);
    if (connection_backlog(c))
        return 0;
    if (c->close_code) {
        // Returning -1 from here would lose the code, so the frame is written by hand.
        uint8_t frame[LWS_PRE + 2] = {0};
        frame[LWS_PRE] = c->close_code >> 8;
        frame[LWS_PRE + 1] = c->close_code & 0xFF;
        c->close_code = 0;
        return lws_write(c->wsi, frame + LWS_PRE, 2, (enum lws_write_protocol)WRITE_CLOSE_FRAME) < 0
                   ? -1
                   : 0;
    }
    if (!c->ending)
        c->handlers->drained(c);
    return 0;
}

static void keep_only_head(connection *c) {
    buffer head = {0};
    buffer_add(&head, c->inbox.data, HEAD_BYTES);
    buffer_free(&c->inbox);
    c->inbox = head;
    hold(c, 0);
}

static int on_piece(connection *c, bytes piece) {
    bool last = lws_is_final_fragment(c->wsi), binary = lws_frame_is_binary(c->wsi);
    if (c->ending)
        return 0;
    if (last && !c->inbox_size) {
        c->handlers->received(c, piece, piece.size, binary);
        return 0;
    }
    bool intact = c->inbox.size == c->inbox_size;
    c->inbox_size += piece.size;
    if (c->inbox.size < HEAD_BYTES ||
        (intact && c->inbox_size <= c->message_limit && hold(c, piece.size)))
        buffer_add(&c->inbox, piece.data, piece.size);
    else if (intact)
        keep_only_head(c);
    if (c->inbox.failed)
        return -1;
    if (!last)
        return 0;
    c->handlers->received(c, buffer_bytes(&c->inbox), c->inbox_size, binary);
    c->inbox_size = c->inbox.size = 0;
    if (c->inbox.capacity > KEPT_INBOX)
        buffer_free(&c->inbox);
    hold(c, 0);
    return 0;
}

int connection_callback(connection *c, const connection_handlers *handlers, struct lws *wsi,
                        enum lws_callback_reasons reason, bytes data) {
    switch (reason) {
    case LWS_CALLBACK_ESTABLISHED:
        c->wsi = wsi;
        c->handlers = handlers;
        handlers->opened(handlers->context, c);
        return 0;
    case LWS_CALLBACK_RECEIVE:
        return on_piece(c, data);
    case LWS_CALLBACK_SERVER_WRITEABLE:
        return on_writable(c);
    case LWS_CALLBACK_CLOSED:
        // This comes for a refused handshake too.
        if (!c || !c->wsi)
            return 0;
        c->ending = true;
        handlers->closed(c);
        LIST_DRAIN (queued, item, &c->outbox, node)
            discard(c, item);
        buffer_free(&c->inbox);
        transit_hold(&c->transit, 0);
        c->wsi = NULL;
        return 0;
    default:
        return 0;
    }
}
