// The viewer's connection to one session. It connects again by itself when the connection is lost.
#pragma once

#include "base/error.h"
#include "mashzal_messages.h"

typedef struct link_options {
    const char *url;     ///< May end in #token=TOKEN&session=ID or #watch=ID.
    const char *token;   ///< Or NULL.
    const char *machine; ///< The kind of machine to start, or NULL to join a session.
    const char *ca_file; ///< Or NULL.
} link_options;

typedef struct session_link {
    mashzal_client *client;
    char session[MASHZAL_ID_SIZE];
    const Mashzal__Machine *machine;
    char name[256];
    bool connected, plays;
    bool over; ///< The session has closed, or the token does not work any more.

    // Private.
    link_options options;
    Mashzal__Reply *machines;
    uint32_t stream;
    uint64_t retry_at;
    unsigned retry_delay;
} session_link;

/// Connects and attaches. Close the link whatever the outcome.
bool session_link_open(session_link *l, link_options options, mashzal_listener *listener,
                       void *context, error_info *err);

/// Delivers updates for up to `milliseconds`, or tries to connect again when that is due. False,
/// with the reason, at the moment when the connection is lost or turns out to be over.
bool session_link_poll(session_link *l, int milliseconds, error_info *err);

/// While a file is on its way, a stalled connection gets longer to recover.
void session_link_set_uploading(session_link *l, bool uploading);

/// Sends a request that changes the machine, if the link may. A refusal comes as an update.
void session_link_post(session_link *l, const Mashzal__Request *request);

void session_link_close(session_link *l);
