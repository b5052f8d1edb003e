// The loop thread's half of sessions: which exist, who may reach them, and who watches.
#pragma once

#include "server/limits.h"
#include "server/net/connection.h"
#include "server/net/throttle.h"
#include "server/net/tokens.h"
#include "server/session/runner.h"

typedef struct hall {
    runner_pool pool;
    store *store;
    uv_loop_t *loop;
    token_table tokens;
    const limits *limits;
    list sessions;  ///< Open ones, oldest first.
    list admins;    ///< Their tokens, oldest first.
    list followers; ///< Clients who follow the list of sessions.
    list strangers; ///< Clients who hold no token, longest first.
    size_t runners; ///< Not yet freed, so closing ones too.

    // Private.
    void *by_id;
    list opening;
    buffer streams_taken; ///< A byte for each number.
    list changed;
    uv_timer_t announcer, night_watch;
    unsigned workers;
} hall;

typedef struct session {
    char id[ID_LENGTH + 1];
    char *name;
    hall *hall;
    uint32_t stream;
    uint64_t created; ///< Unix time.
    bool open;
    bool durable; ///< It is in the store.
    bool asleep;
    char *store_trouble; ///< Or NULL.
    buffer status;       ///< As the runner last reported it.
    runner runner;
    list tokens, seats;
    unsigned viewers;
    unsigned calls; ///< Those that the runner has. They keep it awake.

    // Private.
    list_node in_hall, in_changed;
    bool keyframe_coming, held;
    bool waking;
    bool retiring;      ///< Its last save is under way, and no one has used it since.
    list deferred;      ///< Jobs that wait for the waking.
    uint64_t last_used; ///< On the loop's clock.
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
    list calls;
    size_t pending_bytes;
    unsigned heavy_calls;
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

/// Whatever the outcome: suspend, wait until there are no runners and the store is idle, then stop.
bool hall_start(hall *h, uv_loop_t *loop, mailbox *box, store *shelf, unsigned workers,
                const limits *l, error_info *err);
/// Saves all sessions and takes them out of memory. Those that are not durable end.
void hall_suspend(hall *h, const char *reason);
void hall_stop(hall *h);

bool hall_has_room(const hall *h, size_t sessions, error_info *err);

/// A sleeping session that no one can find until it is opened. A NULL `id` makes a new one.
session *session_new(hall *h, const char *id, const char *name, bool durable);
void session_open(session *s);
session *session_find(const hall *h, const char *id);

/// Tells viewers and followers soon; several changes make one event.
void session_changed(session *s);

/// Ends the session and its tokens in memory. It is freed once its jobs have been delivered.
void session_close(session *s, const char *reason);

// keeping.c: sessions and tokens in the store

/// Brings back the sessions, asleep, and the tokens.
bool hall_load(hall *h, error_info *err);

/// At start: makes an admin token. The newest 16 stay valid. If it cannot be stored, it still works
/// until the daemon stops.
bool hall_add_admin(hall *h, char secret[SECRET_LENGTH + 1], error_info *err);

/// These add to a batch what makes a change last.
void session_put(session *s, batch *b);
void session_put_life(const session *s, const saved_life *saved, batch *b);
void session_put_deletion(const session *s, batch *b);
void token_put(const token *t, batch *b);
void token_put_deletion(const token *t, batch *b);

/// Gives a session that was just opened its first life.
void session_start(session *s, const saved_life *seed);

/// Hands a job to the runner, and wakes the session for it if need be.
void session_submit(session *s, job *j);
void session_wake(session *s);

/// Writes a runner's save to the store. After the `last`, an idle session falls asleep.
void session_keep(session *s, const saved_life *saved, bool last);

/// Has the sessions that no one has used for a while saved, so that they fall asleep.
void hall_retire_idle(hall *h);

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
