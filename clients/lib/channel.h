// A websocket that sends and receives whole messages, and blocks.
//
// No wait outlasts a server that has died or stalled: a silent one is pinged, and given up on when
// `timeout` has passed. After any failure but MASHZAL_PENDING the channel only repeats that error.
#pragma once

#include "base/buffer.h"
#include "lib/address.h"
#include "mashzal.h"

typedef struct channel channel;

/// Microseconds on a clock that only goes forward.
typedef int64_t channel_time;

channel_time channel_deadline(int milliseconds);

/// `ca_file` may be NULL. NULL on failure.
channel *channel_open(const address *to, const char *ca_file, unsigned timeout, error_info *err);

void channel_close(channel *c);
void channel_set_timeout(channel *c, unsigned milliseconds);

void channel_listen_to_progress(channel *c, mashzal_progress_listener *listener, void *context);

/// Sends heartbeats while it waits; with 0, none. A channel that has them and is given up on stays
/// open until it is closed, so that the server keeps what belongs to it for its successor.
void channel_set_heartbeat(channel *c, unsigned milliseconds);

/// Whether either side has missed three heartbeats.
bool channel_is_stalled(const channel *c);

/// Returns when the system has taken all of it. What comes meanwhile is kept.
bool channel_send(channel *c, bytes message, error_info *err);

/// The oldest message, for the caller to free. Those that came before a failure are delivered
/// first.
bool channel_receive(channel *c, channel_time deadline, buffer *message, error_info *err);

/// Whether the server has closed its end, though messages may be left to receive.
bool channel_is_closing(const channel *c);

/// -1 once the socket is gone.
int channel_descriptor(const channel *c);

/// Whether a whole message is waiting.
bool channel_has_message(const channel *c);
