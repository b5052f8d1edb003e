// A client's part in one session, and the flow of ticks to those who watch.
#pragma once

#include "server/session/client.h"

typedef struct participant {
    client *client;
    session *session;
    list_node in_client, in_session, in_keyboard_queue;
    bool attached;
    bool wants_thumbnails; ///< In place of being attached.
    bool in_step;          ///< It has had every tick since a keyframe, or the latest thumbnail.
    bool transient;        ///< The session closes when this client goes.
    unsigned every_frame;  ///< Runs under way that may skip no tick for it.
    unsigned calls;        ///< Its calls that the runner has.
} participant;

participant *participant_find(const client *c, const session *s);
/// Finds the participant, or makes it.
participant *participant_get(client *c, session *s);
void participant_attach(participant *part);
/// Ends ticks and thumbnails alike.
void participant_detach(participant *part);

static inline bool participant_watches(const participant *part) {
    return part->attached || part->wants_thumbnails;
}

/// Releases the client's keys and cancels its waiting jobs: all, or those that watch.
void participant_release_input(participant *part, bool only_watching);
/// Releases its keys, and leaves its jobs.
void participant_release_keys(participant *part);
void participant_free(participant *part);

/// Its connection has caught up, or it has stopped asking for every frame.
void participant_resume(participant *part);

/// Sends a tick to the viewers that it is for, and leaves behind those who cannot keep up.
void session_broadcast(session *s, message *tick, tick_kind kind);

/// Lets a held runner go on, unless someone who wants every frame still has a backlog.
void session_release_hold(session *s);

/// Cancels the runs of those who want every frame and have stopped reading, if others wait.
void session_end_stall(session *s);
