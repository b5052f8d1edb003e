#include "server/net/connection.h"

#include <stdlib.h>
#include <uv.h>

#include "server/util/thread_role.h"

_Static_assert(MESSAGE_HEADER_BYTES >= LWS_PRE, "libwebsockets writes before a payload");

enum {
    HEAD_BYTES = 16,   ///< Kept of an oversized message: enough to hold a request's id.
    KEPT_INBOX = 4096, ///< A larger inbox is freed after use.
    GOODBYE_SECONDS = 2,
    /// Of a large message. At 64 kbit/s one still comes before three heartbeats are missed.
    PIECE_BYTES = 16 << 10,
    PIECES_PER_TURN = 16,
    /// A peer that takes no Parts gets a longer message as fragments.
    LARGEST_FRAME = 256 << 10,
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

void connection_abort(connection *c) {
    drop_after(c, LWS_TO_KILL_ASYNC);
}

/// Writing at once, outside the writable callback, halves the cost of a message. It is safe as long
/// as libwebsockets holds no part of an earlier one. LWS_PRE bytes before `payload` are
/// overwritten.
static void write_frame(connection *c, uint8_t *payload, size_t size, int kind) {
    if ((c->lease_deadline && uv_hrtime() >= *c->lease_deadline) ||
        lws_write(c->wsi, payload, size, (enum lws_write_protocol)kind) < 0)
        connection_abort(c);
}

/// Releases the message. NULL is one that could not be made.
static void write_once(connection *c, message *m, int kind) {
    if (m)
        write_frame(c, message_payload(m), m->size, kind);
    else
        connection_abort(c);
    message_release(m);
}

/// Writes a message or, if it is large, has the writable callback do so.
static void start_message(connection *c, message *m) {
    *c->handlers->sent_bytes += m->size;
    if (m->size > (c->wants_progress ? PIECE_BYTES : LARGEST_FRAME)) {
        m->references++;
        c->large = m;
        c->large_sent = 0;
        c->large_in_parts = c->wants_progress;
    } else {
        write_frame(c, message_payload(m), m->size, LWS_WRITE_BINARY);
    }
    if (c->large || lws_partial_buffered(c->wsi)) {
        c->unsent_bytes = m->size;
        lws_callback_on_writable(c->wsi);
    }
}

static void write_piece(connection *c) {
    message *m = c->large;
    bytes piece = {message_payload(m) + c->large_sent,
                   LESSER(m->size - c->large_sent, PIECE_BYTES)};
    bool first = !c->large_sent, last = c->large_sent + piece.size == m->size;
    if (c->large_in_parts)
        write_once(c, message_of_part(piece, m->size), LWS_WRITE_BINARY);
    else
        write_once(c, message_of_bytes(piece), lws_write_ws_flags(LWS_WRITE_BINARY, first, last));
    c->large_sent += piece.size;
    // The kernel holds little that is unsent, so it takes a piece only as the peer takes others.
    c->ages.life = 0;
    if (last) {
        message_release(m);
        c->large = NULL;
    }
}

/// Writes the ping and the heartbeat, if they are due and there is room.
static void write_signals(connection *c) {
    uint8_t frame[LWS_PRE + 1] = {0};
    if (c->ping_due && !lws_partial_buffered(c->wsi)) {
        c->ping_due = false;
        // A pong repeats the ping's payload, and libwebsockets does not report an empty one.
        write_frame(c, frame + LWS_PRE, 1, LWS_WRITE_PING);
    }
    if (c->heartbeat_due && !lws_partial_buffered(c->wsi)) {
        c->heartbeat_due = false;
        // No message may come between the fragments of another.
        if (c->wants_progress && (!c->large || c->large_in_parts))
            write_once(c, message_of_heartbeat(c->received_bytes, c->unheard), LWS_WRITE_BINARY);
        else
            write_frame(c, frame + LWS_PRE, 0, LWS_WRITE_PONG);
    }
    if (c->ping_due || c->heartbeat_due)
        lws_callback_on_writable(c->wsi);
}

void connection_send_ping(connection *c) {
    c->ages.ping = 0;
    c->ping_due = true;
    write_signals(c);
}

void connection_send_heartbeat(connection *c) {
    c->ages.heartbeat = 0;
    c->reported_bytes = c->received_bytes;
    c->heartbeat_due = true;
    write_signals(c);
}

bool connection_has_upload_progress(const connection *c) {
    return c->inbox_size && c->received_bytes > c->reported_bytes;
}

size_t connection_backlog(const connection *c) {
    return c->outbox_bytes + c->unsent_bytes;
}

/// Brings the share of the server's memory up to date. False if `more` besides does not fit.
static bool hold(connection *c, size_t more) {
    return transit_hold(&c->transit, c->inbox.size + connection_backlog(c) + more);
}

buffer connection_take_message(connection *c, bytes data) {
    buffer taken = {0};
    if (data.data != c->inbox.data) {
        buffer_add(&taken, data.data, data.size);
        return taken;
    }
    taken = c->inbox;
    c->inbox = (buffer){0};
    hold(c, 0);
    return taken;
}

static bool is_clear(const connection *c) {
    return !c->ending && !connection_backlog(c) && !lws_partial_buffered(c->wsi);
}

static void send_or_queue(connection *c, message *m, bool clear) {
    if (c->ending)
        return;
    if (!m || c->outbox_bytes > c->backlog_limit) {
        connection_abort(c);
    } else if (clear) {
        start_message(c, m);
    } else {
        queued *item = must_allocate(1, sizeof *item);
        item->message = m;
        m->references++;
        list_append(&c->outbox, &item->node);
        c->outbox_bytes += m->size + sizeof *item;
        lws_callback_on_writable(c->wsi);
    }
    if (!hold(c, 0))
        connection_abort(c);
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
    write_signals(c);
    for (int i = 0; i < PIECES_PER_TURN && c->large && !lws_partial_buffered(c->wsi); i++)
        write_piece(c);
    if (c->large || lws_partial_buffered(c->wsi)) {
        lws_callback_on_writable(c->wsi);
        return 0;
    }
    c->unsent_bytes = 0;
    while (c->outbox.first && !c->unsent_bytes) {
        queued *item = LIST_ITEM(list_pop(&c->outbox), queued, node);
        start_message(c, item->message);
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

static void note_data(connection *c, size_t size) {
    c->received_bytes += size;
    c->ages.life = c->ages.data = 0;
    // An upload that is over within one interval needs no report.
    if (!c->wants_heartbeats && !c->inbox_size)
        c->ages.heartbeat = 0;
    c->handlers->heard(c);
    if (c->unheard) {
        c->unheard = false;
        connection_send_heartbeat(c);
    }
}

static int on_piece(connection *c, bytes piece) {
    bool last = lws_is_final_fragment(c->wsi), binary = lws_frame_is_binary(c->wsi);
    if (c->ending)
        return 0;
    note_data(c, piece.size);
    if (last && !c->inbox_size) {
        bool is_heartbeat = c->wants_heartbeats && !piece.size;
        if (!is_heartbeat)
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
    // A progress bar that has started must reach its end.
    if (c->wants_progress && c->reported_bytes > c->received_bytes - c->inbox_size)
        connection_send_heartbeat(c);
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
    case LWS_CALLBACK_RECEIVE_PONG:
        c->ages.life = 0;
        return 0;
    case LWS_CALLBACK_SERVER_WRITEABLE:
        return on_writable(c);
    case LWS_CALLBACK_CLOSED:
        // This comes for a refused handshake too.
        if (!c || !c->wsi)
            return 0;
        c->ending = true;
        handlers->closed(c);
        list_remove(&c->in_liveness);
        message_release(c->large);
        LIST_DRAIN (queued, item, &c->outbox, node)
            discard(c, item);
        buffer_free(&c->inbox);
        transit_set_budget(&c->transit, NULL);
        c->wsi = NULL;
        return 0;
    default:
        return 0;
    }
}
