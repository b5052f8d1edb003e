// One websocket: whole messages in, and a queue of messages out. Loop thread only.
// Sending and closing call no handler, so a caller's lists are safe across them.
#pragma once

#include <libwebsockets.h>

#include "base/buffer.h"
#include "server/util/list.h"
#include "server/util/message.h"
#include "server/util/transit.h"

typedef struct connection connection;

typedef struct connection_handlers {
    void *context;
    void (*opened)(void *context, connection *c);
    /// A message that passes `message_limit` or `transit` may arrive cut short, but with its true
    /// `size`.
    void (*received)(connection *c, bytes data, size_t size, bool binary);
    /// Data has come, if only a piece of a message or a heartbeat.
    void (*heard)(connection *c);
    /// The peer has missed its heartbeats. The connection stays open.
    void (*unheard)(connection *c);
    /// The backlog has gone out.
    void (*drained)(connection *c);
    void (*closed)(connection *c);
    uint64_t *sent_bytes; ///< The listener's count, which it sets itself.
} connection_handlers;

/// Milliseconds since each thing last happened, as server/net/liveness.h counts them.
typedef struct connection_ages {
    unsigned life;            ///< The peer sent anything, or took a piece of a large message.
    unsigned data;            ///< It sent something other than a pong.
    unsigned ping, heartbeat; ///< It was sent one.
} connection_ages;

struct connection {
    // For the handlers to set.
    void *user;
    size_t message_limit;
    size_t backlog_limit;  ///< A peer that lets more than this pile up is dropped.
    transit_share transit; ///< Its inbox and backlog. The handlers give it a budget.
    /// If set, the moment of uv_hrtime from which the connection ends rather than send anything.
    const _Atomic uint64_t *lease_deadline;
    bool wants_progress, wants_heartbeats; ///< As in Hello. The second needs the first.

    char address[INET6_ADDRSTRLEN]; ///< The client's, as the listener has found it.
    bool ending;                    ///< Nothing more is received or sent.

    // For server/net/liveness.c.
    list_node in_liveness;
    connection_ages ages;
    bool unheard;

    // Private.
    struct lws *wsi;
    const connection_handlers *handlers;
    buffer inbox;
    size_t inbox_size;
    list outbox;
    size_t outbox_bytes, unsent_bytes;
    message *large; ///< Goes out piece by piece, ahead of the outbox. Or NULL.
    size_t large_sent;
    bool large_in_parts; ///< Else in fragments.
    uint64_t received_bytes, reported_bytes;
    bool ping_due, heartbeat_due;
    uint16_t close_code;
};

/// Sends or queues a message; the caller keeps its reference. NULL, a message that could not be
/// made, ends the connection, since the peer would otherwise miss it without knowing.
void connection_send(connection *c, message *m);

enum {
    CONNECTION_BATCH = 32,
};

/// Sends one message to up to CONNECTION_BATCH connections. They are all looked at before the first
/// system call, so that the cache misses overlap.
void connection_send_to_all(connection *const *all, size_t count, message *m);

/// Sends or queues a message, and releases the caller's reference.
void connection_send_once(connection *c, message *m);

/// For `received`: the message as a buffer that the caller owns. A large one is not copied.
buffer connection_take_message(connection *c, bytes data);

/// Bytes that the kernel has not taken yet. While there are any, `drained` is due.
size_t connection_backlog(const connection *c);

/// Says goodbye after the backlog, and closes.
void connection_close(connection *c, enum lws_close_status code);

/// Closes without a word.
void connection_abort(connection *c);

/// These go ahead of the backlog. A peer that does not want progress gets a pong for a heartbeat.
void connection_send_ping(connection *c);
void connection_send_heartbeat(connection *c);

/// Whether more of an unfinished message has come since the last heartbeat.
bool connection_has_upload_progress(const connection *c);

/// Handles one of libwebsockets' callbacks for the websocket whose storage `c` is.
int connection_callback(connection *c, const connection_handlers *handlers, struct lws *wsi,
                        enum lws_callback_reasons reason, bytes data);
