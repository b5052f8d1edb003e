// The loop thread's half of sessions: which exist, who may reach them, and who watches.
#pragma once

#include "server/auth/token.h"
#include "server/engine/runner.h"
#include "server/net/connection.h"
#include "server/util/limits.h"
#include "server/util/throttle.h"

typedef struct registry {
    runner_pool pool;
    store *store;
    uv_loop_t *loop;
    token_table tokens;
    const limits *limits;
    list sessions;           ///< Open ones, oldest first.
    list staff;              ///< The tokens of admins and teachers, oldest first.
    token *visitors;         ///< What those hold who have come to watch the published sessions.
    list rooms;              ///< Oldest first.
    list subscribers;        ///< Clients who follow the list of sessions.
    list unauthenticated;    ///< Clients who hold no token, longest first.
    struct cluster *cluster; ///< NULL on a single box.
    size_t remote;           ///< How many of the sessions are.
    size_t runners;          ///< Not yet freed, so closing ones too.

    // Private.
    void *by_id;
    list opening;
    buffer streams_taken; ///< A byte for each number.
    list changed;
    uv_timer_t announce_timer, idle_timer;
    unsigned workers;
    size_t most_awake; ///< Since memory was last given back.
} registry;

typedef struct sharing {
    Mashzal__KeyboardMode keyboard;
    bool published, tryable;
} sharing;

typedef struct session {
    char id[ID_LENGTH + 1];
    char *name;
    registry *registry;
    uint32_t stream;
    uint64_t created; ///< Unix time.
    bool open;
    bool durable; ///< It is in the store.
    bool asleep;
    char *store_error; ///< Or NULL.
    buffer status;     ///< As the runner last reported it.
    runner runner;
    list tokens, participants;
    unsigned viewers;
    unsigned calls; ///< Those that the runner has. They keep it awake.
    sharing sharing;
    struct participant *holder; ///< Of the keyboard, or NULL.
    uint64_t ends;              ///< For a spectator's trial, the Unix time at which it closes.
    throttle screen_reads;      ///< Its spectators' screenshots and readings of text.
    struct room *room;          ///< Or NULL.
    struct pupil *pupil;        ///< NULL unless it is a pupil's machine.
    char root[ID_LENGTH + 1];   ///< The id of its room's desk, or else its own.
    uint64_t maker;             ///< The client that a transient session ends with.

    // In a cluster. See cluster/cluster.h.
    const char *owner; ///< The id of its node, or NULL if no other knows of it.
    bool remote;       ///< It does not run here, and `status` is all that its node says of it.
    struct cluster_session *cluster_session;

    // Private.
    list_node in_registry, in_changed;
    bool keyframe_coming, held;
    bool waking;
    bool falling_asleep;             ///< Its last save is under way, and no one has used it since.
    unsigned saves;                  ///< That the store has.
    struct store_request *next_save; ///< Waits for them, or NULL.
    list deferred;                   ///< Jobs that wait for the waking.
    uint64_t last_used;              ///< On the loop's clock.
    list keyboard_queue;             ///< Seats that wait for the keyboard.
    unsigned thumbnail_viewers;
    message *thumbnail; ///< The latest keyframe for them.
    bool thumbnail_coming;
} session;

/// Someone at the other end of a connection.
typedef struct client {
    uint64_t id;
    registry *registry;
    connection *connection; ///< NULL once it has closed.
    list grants, participants;
    list_node in_subscribers, in_unauthenticated, in_room;
    uint64_t unauthenticated_since, last_heard; ///< On the loop's clock.
    char *name;                                 ///< Or NULL.

    // For the dispatcher.
    struct server *server;
    list_node in_server;
    throttle requests, input_events;
    list calls;
    size_t pending_bytes;
    transit_share transit; ///< What its calls hold.
    unsigned heavy_calls;
    struct cluster_client *cluster_client; ///< In a cluster.
} client;

/// A client holds a token.
typedef struct grant {
    client *client;
    token *token;
    list_node in_client, in_token;
} grant;

/// A client's dealings with one session.
typedef struct participant {
    client *client;
    session *session;
    list_node in_client, in_session, in_keyboard_queue;
    bool attached;
    bool wants_thumbnails; ///< In place of being attached.
    bool in_step;          ///< It has had every tick since a keyframe, or the latest glimpse.
    bool transient;        ///< The session closes when this client goes.
    unsigned every_frame;  ///< Runs under way that may skip no tick for it.
} participant;

// hall.c

/// Whatever the outcome: suspend, wait until there are no runners and the store is idle, then stop.
bool registry_start(registry *reg, uv_loop_t *loop, mailbox *box, store *database, unsigned workers,
                    const limits *l, error_info *err);
/// Saves all sessions and takes them out of memory. Those that are not durable end.
void registry_suspend(registry *reg, const char *reason);
/// Drops all sessions and tokens from memory, and stores nothing.
void registry_forget(registry *reg);
void registry_stop(registry *reg);

bool registry_has_capacity(const registry *reg, size_t sessions, error_info *err);
/// Whether the workers could keep so many more sessions in real time.
bool registry_has_worker_time(registry *reg, size_t sessions, error_info *err);

/// A sleeping session that no one can find until it is opened. A NULL `id` makes a new one.
session *session_new(registry *reg, const char *id, const char *name, bool durable);
void session_open(session *s);
session *session_find(const registry *reg, const char *id);
/// Also finds one that is not open yet.
session *session_find_any(const registry *reg, const char *id);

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
bool registry_load(registry *reg, error_info *err);

/// These do the same for one record each.
session *session_unpack(registry *reg, const Mashzal__Stored__SessionRecord *body);
void session_unpack_status(registry *reg, const record *progress);
void token_unpack(registry *reg, bytes packed);

/// At start: makes an admin token. The newest 16 of these stay valid. If it cannot be stored, it
/// still works until the daemon stops.
bool registry_add_admin(registry *reg, char secret[SECRET_LENGTH + 1], error_info *err);

record_group session_record_group(const session *s);

/// These add to a batch what makes a change last.
void session_put(session *s, batch *b);
void session_put_state(const session *s, const saved_state *saved, batch *b);
void session_put_deletion(const session *s, batch *b);
void token_put(const token *t, batch *b);
void token_put_deletion(const token *t, batch *b);

/// Deletes its records, with no one waiting for that.
void session_delete(const session *s);

/// Gives a session that was just opened its first life.
void session_start(session *s, const saved_state *initial);

/// Hands a job to the runner, and wakes the session for it if need be.
void session_submit(session *s, job *j);
void session_wake(session *s);

/// Writes a runner's save to the store. After the `last`, an idle session falls asleep.
void session_save(session *s, const saved_state *saved, bool last);
void session_drop_next_save(session *s);

/// Has the sessions that no one has used for a while saved, so that they fall asleep.
void registry_sleep_idle(registry *reg);

/// Revokes those of a list of tokens whose time is up.
void registry_expire_tokens(registry *reg, list *tokens);

// access.c

void client_init(client *c, registry *reg, connection *link, uint64_t id);

/// Lets the client use the token's role.
void client_grant(client *c, token *t);

/// The client's best role in a session; with NULL, its best anywhere.
role client_role(const client *c, const session *s);

/// The same, leaving out what any visitor may do.
role client_invited_role(const client *c, const session *s);

/// Whether the client decides who else reaches the session: an owner or, in a room, its teacher.
bool client_manages(const client *c, const session *s);

/// Whether it is a player, or more, anywhere but in a trial.
bool client_may_send_files(const client *c);

/// Its best token that names no session, or NULL.
const token *client_server_token(const client *c);

const char *client_name(const client *c);
void client_rename(client *c, const char *name);

/// The one session that the client's tokens name, or NULL.
session *client_only_session(const client *c);

/// Gives up all seats and grants.
void client_leave(client *c);

token *session_invite(session *s, role r, const char *label, char secret[SECRET_LENGTH + 1]);

/// Frees a token. Clients who lose their last way into its session are told why, and unseated.
void registry_revoke(registry *reg, token *t, const char *reason);

/// The token has ceased to reach a session: the same for its holders, in that session alone.
void token_withdraw(const token *t, session *s, const char *reason);

// seat.c

participant *participant_find(const client *c, const session *s);
/// Finds the seat, or makes it.
participant *participant_get(client *c, session *s);
void participant_attach(participant *part);
/// Ends attaching and glancing alike.
void participant_detach(participant *part);

static inline bool participant_watches(const participant *part) {
    return part->attached || part->wants_thumbnails;
}

/// Lets go of the client's keys and cancels its waiting jobs: all, or those that watch.
void participant_release_input(participant *part, bool only_watching);
void participant_free(participant *part);

/// The seat's connection has caught up, or it has stopped asking for every frame.
void participant_resume(participant *part);

/// Sends a tick to the viewers that it is for, and leaves behind those who cannot keep up.
void session_broadcast(session *s, message *tick, tick_kind kind);

/// Lets a held runner go on, unless someone who wants every frame still has a backlog.
void session_release_hold(session *s);

// glance.c: small pictures, at the pace of the hall's rounds

void thumbnail_subscribe(participant *part);
/// Has a keyframe made, which goes to those who glance unless they have it already.
void thumbnail_refresh(session *s);
/// Hands one round. The caller keeps its reference, and may pass NULL.
void thumbnail_publish(session *s, message *tick);

// lease.c: who may change the machine

/// The session's own mode, unless its room is locked.
Mashzal__KeyboardMode keyboard_lock_mode(const session *s);

/// Whether the client may change the machine now, or with `keys` use its keyboard.
bool keyboard_lock_allows(const client *c, const session *s, bool keys, error_info *err);

/// Makes a seat the holder, or with NULL no one, and lets go of the keys of all who are shut out.
void keyboard_lock_give(session *s, participant *to);
void keyboard_lock_ask(participant *part);
/// Gives up the keyboard, or the place in line for it.
void keyboard_lock_release(participant *part);
/// The mode has changed: the line is dissolved, and only one who governs keeps the keyboard.
void keyboard_lock_reset(session *s);
/// Takes the keyboard from a holder who has fallen silent.
void keyboard_lock_expire(session *s);

// events.c

/// Tells the session's viewers, and the followers who can reach it, how it is now.
void session_announce(const session *s);
void client_tell_gone(const client *c, const session *s, const char *reason);
