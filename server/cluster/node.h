// What the files of the cluster that run on the loop thread share.
#pragma once

#include "server/cluster/backend.h"
#include "server/cluster/cluster.h"
#include "server/cluster/io_thread.h"
#include "server/cluster/record_store.h"
#include "server/cluster/sweep.h"
#include "server/rpc/service.h"
#include "server/store/keys.h"

enum {
    STORE_THREADS = 8,
    AWAKE_WEIGHT = 16,   ///< In a node's load, where a session that sleeps counts 1.
    MILLISECONDS = 1000, ///< In a second.
};

typedef struct cluster cluster;
typedef Mashzal__Cluster__Note cluster_note;

// NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot stand in parentheses.
#define NOTE(about, CASE, member, value)                                                   \
    (&(cluster_note){.base = PROTOBUF_C_MESSAGE_INIT(&mashzal__cluster__note__descriptor), \
                     .client = (about),                                                    \
                     .what_case = MASHZAL__CLUSTER__NOTE__WHAT_##CASE,                     \
                     .member = (value)})
// NOLINTEND(bugprone-macro-parentheses)

/// Two streams of bytes between this node and another.
typedef struct node_link {
    uint64_t epoch;
    buffer outbox, inbox;
    size_t outbox_start, inbox_start;
    uint64_t sent, acknowledged; ///< Of the stream out.
    /// Of the stream in: how much has come, may be acknowledged, and has been.
    uint64_t received, accepted, reported;
    bool congested;                 ///< The other node takes less than there is to send.
    uint64_t last_sent, last_heard; ///< On the loop's clock.
} node_link;

/// A node under one lease. One that loses it comes back as another. They last as long as the
/// cluster.
typedef struct cluster_node {
    char id[NODE_ID_BYTES]; ///< First, for the tree.
    cluster *cluster;
    enum {
        NODE_UNKNOWN, ///< It has been named, but no lease of its has been seen.
        NODE_ALIVE,
        NODE_DEAD,
    } standing;
    list_node in_all, in_living;

    // From its lease.
    unsigned workers, lease_seconds;
    bool draining;
    uint64_t revision;
    uint64_t renewed, deposing; ///< On the loop's clock: last seen, and the next try to end it.

    size_t load; ///< The weight of its sessions, and of those on their way to it.
    node_link link;
    bool closing;     ///< It has said that it takes no more calls.
    bool said_closed; ///< It has heard the same from this node.
    list calls;       ///< Calls that were sent to it.
    list proxies;     ///< Of this node's clients there.
    list guests;      ///< Its clients here.
    void *guests_by_id;
    uint64_t stamp;        ///< Of the last picture that it was sent.
    void *skipped_streams; ///< A tree of the ids of the sessions of which it has missed ticks.
} cluster_node;

/// The cluster's part of a session.
typedef struct cluster_session {
    session *session;
    cluster_node *owner;
    list_node in_queue; ///< Of those that have changed here, or that are to be taken up.
    bool awake;         ///< As far as is known.
    size_t weight;
    uint64_t stamp; ///< Of the last page that had it.
} cluster_session;

/// The cluster's part of a client.
typedef struct cluster_client {
    uint64_t id; ///< First, for the trees.
    client *client;
    list calls;     ///< Its calls that wait or have been forwarded, oldest first.
    size_t waiting; ///< How many of them wait.
    list_node in_waiting;

    list proxies;  ///< The nodes at which it is a guest.
    uint64_t jobs; ///< The stamp of the last count that found transient sessions of its.

    uint64_t reported_heard; ///< When those nodes were last told so, on the loop's clock.

    // For a guest.
    cluster_node *gateway;
    list_node in_gateway;
    connection mute; ///< It sends nothing: the gateway makes its own events, and gets ticks once.
} cluster_client;

struct cluster {
    service *service;
    registry *registry;
    const cluster_options *options;
    cluster_node *self;
    list nodes, living; ///< The latter has all that are alive, this one too.
    void *nodes_by_id;
    cluster_figures figures;
    uint64_t stamp;     ///< Counts up, to mark things.
    error_info failure; ///< Why the node has had to stop.

    // Threads.
    backend backend;
    io_thread lease_thread, link_thread, sweep_thread;
    struct store_thread {
        io_thread io_thread;
        record_store record_store;
    } store_threads[STORE_THREADS];
    /// The moment of uv_hrtime from which another node may have taken over.
    _Atomic uint64_t lease_deadline;
    atomic_bool giving_up;

    // lease.c
    char address[ID_LENGTH + 1]; ///< Of this process. Its nodes' ids begin with it.
    unsigned incarnations;
    enum {
        LEASE_WANTED,
        LEASE_HELD,
        LEASE_LAPSED, ///< It may still be renewed.
        LEASE_LOST,
        LEASE_RELEASED,
    } lease;
    bool joined; ///< It has been ready once.
    bool renewing, complained;
    bool lease_written; ///< The store has, or has had, this node's key.
    unsigned lease_seconds;
    uint64_t next_renewal, seen_at_renewal;
    size_t io_requests; ///< Under way, besides batches.

    // directory.c. Revisions: the latest that has come, the latest up to which nothing is missing,
    // and the latest that anything in memory stems from.
    uint64_t seen, settled, known;
    uint64_t gaps;
    bool gap_open;
    struct barrier {
        uint64_t wanted, begun, passed; ///< Their numbers.
        bool asking;
        uint64_t revision, gaps;
    } barrier;

    // mirror.c, keeper.c and relay.c
    list changed, arriving, delayed;
    bool orphans_likely;
    size_t assignments;
    sweep_horizon swept;
    uint64_t next_sweep;

    // route.c
    void *clients, *tickets;
    list waiting;
    uint64_t last_ticket;
    bool stirred; ///< What waits may be able to go on.

    // cluster.c
    uv_timer_t rounds;
    uv_prepare_t turn;
    uint64_t deadline, next_look; ///< For the stage of stopping, on the loop's clock.
    enum {
        RUNNING,
        DRAINING,
        SAVING,
        CLOSING,
        RELEASING,
        ENDING,
        ENDED,
    } stage;
    mailbox_entry last_entry;
};

static inline uint64_t cluster_now(const cluster *cl) {
    return uv_now(cl->registry->loop);
}

static inline bool cluster_is_ready(const cluster *cl) {
    return cl->lease == LEASE_HELD && cl->barrier.passed && uv_hrtime() < cl->lease_deadline;
}

/// What waits to be sent.
static inline size_t link_backlog(const node_link *l) {
    return l->outbox.size - l->outbox_start;
}

/// The index of the cluster's pointer in the attachments of the registry, sessions and clients.
size_t cluster_slot(const registry *reg);

static inline cluster *cluster_of(const registry *reg) {
    return reg->attachments.slots[cluster_slot(reg)];
}

/// NULL for a session that no other node knows of.
static inline cluster_session *cluster_session_of(const session *s) {
    return s->attachments.slots[cluster_slot(s->registry)];
}

static inline cluster_node *owner_of(const session *s) {
    const cluster_session *attached = cluster_session_of(s);
    return attached ? attached->owner : NULL;
}

/// NULL for a client that has made no call yet, or has closed.
static inline cluster_client *cluster_client_find(const client *c) {
    return c->attachments.slots[cluster_slot(c->registry)];
}

static inline void cluster_client_set(client *c, cluster_client *attached) {
    c->attachments.slots[cluster_slot(c->registry)] = attached;
}

/// For trees of things that begin with a uint64_t.
int cluster_by_number(const void *a, const void *b);

/// Stops the daemon.
void cluster_fail(cluster *cl, const error_info *err);

// lease.c

/// Finds the node, or makes it.
cluster_node *node_named(cluster *cl, const char *id);
/// Becomes a new node.
void lease_begin(cluster *cl);
void lease_make_rounds(cluster *cl);
void lease_take_beat(cluster *cl, const char *id, bytes value, uint64_t revision);
/// Gives the lease up. `io_requests` counts that until it is done.
void lease_end(cluster *cl);
/// Ends the lease, and joins again as a new node.
void lease_abandon(cluster *cl);
/// Whether it is this node's job to see to orphans and garbage. It does no harm if two think so.
bool lease_is_first(const cluster *cl);

// directory.c

/// The visitor for jetstream_watch, with this node as its context.
void directory_receive(void *self, const char *key, bytes value, uint64_t revision);
/// The number of a barrier. Once that has `passed`, all that any node has stored so far is known.
uint64_t directory_want_barrier(cluster *cl);
void directory_go_on(cluster *cl);
void directory_forget(cluster *cl);
/// Revisions start afresh, but what is in memory stays.
void directory_rewind(cluster *cl);

// mirror.c

/// Brings the hall and the library into line with a page.
void mirror_page(cluster *cl, const char *key, const store_page *page);

// keeper.c

/// The store's `run_elsewhere`.
void placement_submit(void *context, batch *b);
/// The node that should get the next session, or NULL.
cluster_node *placement_least_loaded(cluster *cl);
void placement_set_owner(session *s, cluster_node *owner);
void placement_weigh(session *s, bool awake);
/// Begins to take up the sessions that have become this node's.
void placement_take_up(cluster *cl);
void placement_make_rounds(cluster *cl);

// link.c

/// Tells the backend where messages from other nodes go.
void link_listen(cluster *cl);
void link_send(cluster_node *to, cluster_note *n);
void link_flush(cluster_node *to);
/// Acts on the notes whose time has come.
void link_read(cluster_node *from);
/// Starts both streams afresh, and with them all that the two nodes do for each other.
void link_reset(cluster_node *other);
/// Whether it has stopped answering, though its lease still runs.
bool link_is_silent(const cluster_node *other);
/// Whether calls may be sent to it.
bool link_is_sound(const cluster_node *other);
/// Whether a call sent to it would not have to queue for long.
bool link_has_room_for_call(const cluster_node *other);
bool link_has_room_for_large_reply(const cluster_node *other);
/// What its queues hold, both ways.
size_t link_queued_bytes(const cluster_node *other);

// route.c: the gateway's side of calls

cluster_client *cluster_client_of(client *c);
void route_go_on(cluster *cl);
void route_take_answer(cluster_node *from, const Mashzal__Cluster__Answer *answer);
/// Ends the calls that were sent to a node or, if they were `never_begun`, has them wait again.
void route_recall(cluster_node *other, bool never_begun);
/// Ends the calls of a client that wait or have been forwarded.
void route_abandon(cluster_client *t);
/// Sends away this node's clients: all, or those who have nothing under way.
void route_dismiss(cluster *cl, bool all);

// stay.c: this node's clients as guests of others

/// Sends a call, and first the client's tokens if that node lacks them.
void proxy_out_send(client *c, cluster_node *at, const Mashzal__Request *request, uint64_t ticket);
/// The client has said Hello.
void proxy_out_refresh(client *c);
/// Tells the session's owner, new or newly reached, who is here. That may be this node.
void proxy_out_resume(session *s);
/// These pass on what server/session/reconnection.h says of this node's clients.
void proxy_out_heard(client *c);
void proxy_out_unheard(client *c);
/// The client has taken over a trial on another node.
void proxy_out_take_grant(cluster_node *from, uint64_t client_id, bytes token_hash);
void proxy_out_forget(cluster_node *at);
void proxy_out_take_probe(cluster_node *from, uint64_t client_id);

// guests.c: the owner's side

void proxy_in_take_note(cluster_node *from, const cluster_note *n);
/// Tells the gateway, if the client is another node's, that it now holds the token.
void proxy_in_report_grant(client *c, const token *t);
void proxy_in_close_all(cluster_node *of);

// relay.c

/// Its link has room again: has the pictures made that it needs to catch up.
void relay_catch_up(cluster_node *to);
void relay_forget_skipped(cluster_node *to);
void relay_send_cards(cluster *cl);
void relay_send_all_cards(cluster_node *to);
void relay_take_card(cluster_node *from, const Mashzal__Cluster__Card *card);
void relay_take_tick(cluster_node *from, const Mashzal__Cluster__Tick *tick);

// What hooks.c calls for clients.

/// Takes a call over: starts it, forwards it, or lets it wait.
void cluster_route(call *c);
/// A call has ended, and is about to be answered.
void cluster_answer(call *c);
void cluster_client_drained(client *c);
void cluster_client_closed(client *c);

// What hooks.c calls for sessions.

/// Makes a new session known to all nodes once it is stored. With `anywhere` it goes to the least
/// loaded node, and may so be remote; else it stays here.
void cluster_enter(session *s, bool anywhere);
void cluster_session_changed(session *s);
void cluster_session_left(session *s);

/// For a session that is remote.
void cluster_ask_for_keyframe(session *s);

/// These pass a picture to the nodes whose clients want it, once to each.
void cluster_relay_tick(session *s, message *packed, tick_kind kind);
void cluster_relay_thumbnail(session *s);
