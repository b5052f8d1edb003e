// The loop thread's half of sessions: which exist, who may reach them, and who watches.
#pragma once

#include "server/limits.h"
#include "server/net/connection.h"
#include "server/net/throttle.h"
#include "server/net/tokens.h"
#include "server/session/runner.h"

typedef struct hall {
    runner_pool pool;
    token_table tokens;
    const limits *limits;
    list sessions;  ///< Open ones, oldest first.
    list opening;   ///< Those whose machine is being made.
    list followers; ///< Clients who follow the list of sessions.
    list strangers; ///< Clients who hold no token, longest first.
    size_t runners; ///< Not yet freed, so closing ones too.

    // Private.
    void *by_id;
    buffer streams_taken; ///< A byte for each number.
    list changed;
    uv_timer_t announcer;
    unsigned workers;
} hall;

typedef struct session {
    char id[ID_LENGTH + 1];
    char *name;
    hall *hall;
    uint32_t stream;
    uint64_t created; ///< Unix time.
    bool open;
    runner_status status; ///< As last reported.
    runner runner;
    list tokens, seats;
    unsigned viewers;

    // Private.
    list_node in_hall, in_changed;
    bool keyframe_coming, held;
} session;

/// Someone at the other end of a connection.
typedef struct client {
    uint64_t id;
    hall *hall;
    connection *connection; ///< NULL once it has closed.
    list grants, seats;
    list_node in_followers, in_strangers;
    uint64_t stranger_since; ///< On the loop's clock.

    // For the dispatcher.
    struct server *server;
    list_node in_server;
    throttle requests, input_events;
    size_t pending_calls, pending_bytes;
} client;

/// A client's dealings with one session.
typedef struct seat {
    client *client;
    session *session;
    list_node in_client, in_session;
    bool attached;
    bool in_step;         ///< It has had every tick since a keyframe.
    bool transient;       ///< The session closes when this client goes.
    unsigned every_frame; ///< Runs under way that may skip no tick for it.
} seat;

// hall.c

/// Whatever the outcome: close all sessions, wait until there are no runners, then stop.
bool hall_start(hall *h, uv_loop_t *loop, mailbox *box, unsigned workers, const limits *l,
                error_info *err);
void hall_close_all(hall *h, const char *reason);
void hall_stop(hall *h);

/// A session that no one can find until it is opened. Its runner takes jobs at once.
session *session_new(hall *h, const char *name, error_info *err);
void session_open(session *s);
session *session_find(const hall *h, const char *id);

/// Tells viewers and followers soon; several changes make one event.
void session_changed(session *s);

/// Ends the session and its tokens. It stays in memory until its jobs have been delivered.
void session_close(session *s, const char *reason);

// access.c

void client_init(client *c, hall *h, connection *link, uint64_t id);

/// Lets the client use the token's role.
void client_grant(client *c, token *t);

/// The client's best role in a session; with NULL, its best anywhere.
role client_role(const client *c, const session *s);

/// The one session that the client's tokens name, or NULL.
session *client_only_session(const client *c);

/// Gives up all seats and grants.
void client_leave(client *c);

token *session_invite(session *s, role r, const char *label, char secret[SECRET_LENGTH + 1]);

/// Frees a token. Clients who lose their last way into its session are told why, and unseated.
void hall_revoke(hall *h, token *t, const char *reason);

// seat.c

seat *seat_find(const client *c, const session *s);
/// Finds the seat, or makes it.
seat *seat_take(client *c, session *s);
void seat_attach(seat *st);
void seat_detach(seat *st);

/// Lets go of the client's keys and cancels its waiting jobs: all, or those that watch.
void seat_let_go(seat *st, bool only_watching);
void seat_free(seat *st);

/// The seat's connection has caught up, or it has stopped asking for every frame.
void seat_resume(seat *st);

/// Sends a tick to the viewers that it is for, and leaves behind those who cannot keep up.
void session_broadcast(session *s, message *tick, tick_kind kind);

/// Lets a held runner go on, unless someone who wants every frame still has a backlog.
void session_release_hold(session *s);

// events.c

/// Tells the session's viewers, and the followers who can reach it, how it is now.
void session_announce(const session *s);
void client_tell_gone(const client *c, const session *s, const char *reason);
