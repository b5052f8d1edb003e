// The loop thread's half of sessions: which exist, who may reach them, and who watches.
#pragma once

#include "server/util/limits.h"
#include "server/net/connection.h"
#include "server/util/throttle.h"
#include "server/auth/token.h"
#include "server/engine/runner.h"

typedef struct hall {
    runner_pool pool;
    store *store;
    uv_loop_t *loop;
    token_table tokens;
    const limits *limits;
    list sessions;           ///< Open ones, oldest first.
    list staff;              ///< The tokens of admins and teachers, oldest first.
    token *visitors;         ///< What those hold who have come to watch the published sessions.
    list rooms;              ///< Oldest first.
    list followers;          ///< Clients who follow the list of sessions.
    list strangers;          ///< Clients who hold no token, longest first.
    struct cluster *cluster; ///< NULL on a single box.
    size_t away;             ///< How many of the sessions are.
    size_t runners;          ///< Not yet freed, so closing ones too.

    // Private.
    void *by_id;
    list opening;
    buffer streams_taken; ///< A byte for each number.
    list changed;
    uv_timer_t announcer, night_watch;
    unsigned workers;
    size_t most_awake; ///< Since memory was last given back.
} hall;

typedef struct sharing {
    Mashzal__KeyboardMode keyboard;
    bool published, tryable;
} sharing;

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
    sharing sharing;
    struct seat *holder;      ///< Of the keyboard, or NULL.
    uint64_t ends;            ///< For a spectator's trial, the Unix time at which it closes.
    throttle looks;           ///< Its spectators' screenshots and readings of text.
    struct room *room;        ///< Or NULL.
    struct pupil *pupil;      ///< NULL unless it is a pupil's machine.
    char root[ID_LENGTH + 1]; ///< The id of its room's desk, or else its own.
    uint64_t maker;           ///< The client that a transient session ends with.

    // In a cluster. See cluster/cluster.h.
    const char *owner; ///< The id of its node, or NULL if no other knows of it.
    bool away;         ///< It does not run here, and `status` is all that its node says of it.
    struct berth *berth;

    // Private.
    list_node in_hall, in_changed;
    bool keyframe_coming, held;
    bool waking;
    bool retiring;            ///< Its last save is under way, and no one has used it since.
    unsigned saves;           ///< That the store has.
    struct errand *next_save; ///< Waits for them, or NULL.
    list deferred;            ///< Jobs that wait for the waking.
    uint64_t last_used;       ///< On the loop's clock.
    list askers;              ///< Seats that wait for the keyboard.
    unsigned glancers;
    message *glimpse; ///< The latest keyframe for them.
    bool glimpse_coming;
} session;

/// Someone at the other end of a connection.
typedef struct client {
    uint64_t id;
    hall *hall;
    connection *connection; ///< NULL once it has closed.
    list grants, seats;
    list_node in_followers, in_strangers, in_room;
    uint64_t stranger_since, last_heard; ///< On the loop's clock.
    char *name;                          ///< Or NULL.

    // For the dispatcher.
    struct server *server;
    list_node in_server;
    throttle requests, input_events;
    list calls;
    size_t pending_bytes;
    transit_share transit; ///< What its calls hold.
    unsigned heavy_calls;
    struct traveller *traveller; ///< In a cluster.
} client;

/// A client holds a token.
typedef struct grant {
    client *client;
    token *token;
    list_node in_client, in_token;
} grant;

/// A client's dealings with one session.
typedef struct seat {
    client *client;
    session *session;
    list_node in_client, in_session, in_askers;
    bool attached;
    bool glancing;        ///< In place of being attached.
    bool in_step;         ///< It has had every tick since a keyframe, or the latest glimpse.
    bool transient;       ///< The session closes when this client goes.
    unsigned every_frame; ///< Runs under way that may skip no tick for it.
} seat;

// hall.c

/// Whatever the outcome: suspend, wait until there are no runners and the store is idle, then stop.
bool hall_start(hall *h, uv_loop_t *loop, mailbox *box, store *shelf, unsigned workers,
                const limits *l, error_info *err);
/// Saves all sessions and takes them out of memory. Those that are not durable end.
void hall_suspend(hall *h, const char *reason);
/// Drops all sessions and tokens from memory, and stores nothing.
void hall_forget(hall *h);
void hall_stop(hall *h);

bool hall_has_room(const hall *h, size_t sessions, error_info *err);
/// Whether the workers could keep so many more sessions in real time.
bool hall_has_time(hall *h, size_t sessions, error_info *err);

/// A sleeping session that no one can find until it is opened. A NULL `id` makes a new one.
session *session_new(hall *h, const char *id, const char *name, bool durable);
void session_open(session *s);
session *session_find(const hall *h, const char *id);
/// Also finds one that is not open yet.
session *session_find_any(const hall *h, const char *id);

/// Takes a packed Session.
void session_set_status(session *s, bytes status);

/// Asks for ticks, and for a keyframe.
void session_watch(session *s);

/// Tells viewers and followers soon; several changes make one event.
void session_changed(session *s);

/// Ends the session and its tokens in memory. It is freed once its jobs have been delivered.
void session_close(session *s, const char *reason);

// keeping.c: sessions and tokens in the store

/// Brings back the sessions, asleep, and the tokens.
bool hall_load(hall *h, error_info *err);

/// These do the same for one record each.
session *session_unpack(hall *h, const Mashzal__Stored__SessionRecord *body);
void session_unpack_status(hall *h, const record *progress);
void token_unpack(hall *h, bytes packed);

/// At start: makes an admin token. The newest 16 of these stay valid. If it cannot be stored, it
/// still works until the daemon stops.
bool hall_add_admin(hall *h, char secret[SECRET_LENGTH + 1], error_info *err);

lineage session_lineage(const session *s);

/// These add to a batch what makes a change last.
void session_put(session *s, batch *b);
void session_put_life(const session *s, const saved_life *saved, batch *b);
void session_put_deletion(const session *s, batch *b);
void token_put(const token *t, batch *b);
void token_put_deletion(const token *t, batch *b);

/// Deletes its records, with no one waiting for that.
void session_delete(const session *s);

/// Gives a session that was just opened its first life.
void session_start(session *s, const saved_life *seed);

/// Hands a job to the runner, and wakes the session for it if need be.
void session_submit(session *s, job *j);
void session_wake(session *s);

/// Writes a runner's save to the store. After the `last`, an idle session falls asleep.
void session_keep(session *s, const saved_life *saved, bool last);
void session_drop_next_save(session *s);

/// Has the sessions that no one has used for a while saved, so that they fall asleep.
void hall_retire_idle(hall *h);

/// Revokes those of a list of tokens whose time is up.
void hall_expire(hall *h, list *tokens);

// access.c

void client_init(client *c, hall *h, connection *link, uint64_t id);

/// Lets the client use the token's role.
void client_grant(client *c, token *t);

/// The client's best role in a session; with NULL, its best anywhere.
role client_role(const client *c, const session *s);

/// The same, leaving out what any visitor may do.
role client_invited_role(const client *c, const session *s);

/// Whether the client decides who else reaches the session: an owner or, in a room, its teacher.
bool client_governs(const client *c, const session *s);

/// Whether it is a player, or more, anywhere but in a trial.
bool client_may_send_files(const client *c);

/// Its best token that names no session, or NULL.
const token *client_office(const client *c);

const char *client_name(const client *c);
void client_rename(client *c, const char *name);

/// The one session that the client's tokens name, or NULL.
session *client_only_session(const client *c);

/// Gives up all seats and grants.
void client_leave(client *c);

token *session_invite(session *s, role r, const char *label, char secret[SECRET_LENGTH + 1]);

/// Frees a token. Clients who lose their last way into its session are told why, and unseated.
void hall_revoke(hall *h, token *t, const char *reason);

/// The token has ceased to reach a session: the same for its holders, in that session alone.
void token_withdraw(const token *t, session *s, const char *reason);

// seat.c

seat *seat_find(const client *c, const session *s);
/// Finds the seat, or makes it.
seat *seat_take(client *c, session *s);
void seat_attach(seat *st);
/// Ends attaching and glancing alike.
void seat_detach(seat *st);

static inline bool seat_watches(const seat *st) {
    return st->attached || st->glancing;
}

/// Lets go of the client's keys and cancels its waiting jobs: all, or those that watch.
void seat_let_go(seat *st, bool only_watching);
void seat_free(seat *st);

/// The seat's connection has caught up, or it has stopped asking for every frame.
void seat_resume(seat *st);

/// Sends a tick to the viewers that it is for, and leaves behind those who cannot keep up.
void session_broadcast(session *s, message *tick, tick_kind kind);

/// Lets a held runner go on, unless someone who wants every frame still has a backlog.
void session_release_hold(session *s);

// glance.c: small pictures, at the pace of the hall's rounds

void seat_glance(seat *st);
/// Has a keyframe made, which goes to those who glance unless they have it already.
void session_glimpse(session *s);
/// Hands one round. The caller keeps its reference, and may pass NULL.
void session_take_glimpse(session *s, message *tick);

// lease.c: who may change the machine

/// The session's own mode, unless its room is locked.
Mashzal__KeyboardMode lease_mode(const session *s);

/// Whether the client may change the machine now, or with `keys` use its keyboard.
bool lease_allows(const client *c, const session *s, bool keys, error_info *err);

/// Makes a seat the holder, or with NULL no one, and lets go of the keys of all who are shut out.
void lease_give(session *s, seat *to);
void lease_ask(seat *st);
/// Gives up the keyboard, or the place in line for it.
void lease_release(seat *st);
/// The mode has changed: the line is dissolved, and only one who governs keeps the keyboard.
void lease_reset(session *s);
/// Takes the keyboard from a holder who has fallen silent.
void lease_check(session *s);

// events.c

/// Tells the session's viewers, and the followers who can reach it, how it is now.
void session_announce(const session *s);
void client_tell_gone(const client *c, const session *s, const char *reason);
