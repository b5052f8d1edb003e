// Notes between two nodes. NATS delivers in order but may lose messages, and carries only small
// ones. So each direction is a stream of bytes in numbered parcels, and a gap resets the link.
//
// Both queues are bounded. A receiver acknowledges only what it has acted on or needs to complete a
// note, and a sender stays within a window of that. What waits for the window grows in stages:
// first ticks are skipped and calls wait, then large replies are refused, and at last the link is
// reset.
#include <stdlib.h>

#include "proto/wire.h"
#include "server/cluster/node.h"

#define SUBJECT_PREFIX "mashzal.to."

enum {
    PARCEL_BYTES = 256 << 10,
    WINDOW_BYTES = 4 << 20, ///< NATS cuts off a reader that lets 64 MB pile up.
    KEPT_BYTES = 64 << 10,  ///< A larger buffer is freed when it is empty.
    CONGESTED_BYTES = 1 << 20,
    SLACK_BYTES = 16 << 20,
    PING_MILLISECONDS = 400,
    LEAST_SILENCE = 4 * PING_MILLISECONDS,
    SILENCES_PER_LEASE = 5,
};

typedef struct parcel {
    io_request request;
    cluster *cluster;
    char node[NODE_ID_BYTES]; ///< That it is for.
    size_t size;
    uint8_t packed[];
} parcel;

static parcel *parcel_new(cluster *cl, const char *to, size_t size) {
    parcel *p = must_allocate(1, sizeof *p + size);
    p->cluster = cl;
    p->size = size;
    snprintf(p->node, sizeof p->node, "%s", to);
    return p;
}

static bool is_open(const cluster_node *other) {
    return other != other->cluster->self && other->standing != NODE_DEAD;
}

bool link_is_silent(const cluster_node *other) {
    unsigned most =
        GREATER(other->lease_seconds * MILLISECONDS / SILENCES_PER_LEASE, LEAST_SILENCE);
    return other != other->cluster->self &&
           cluster_now(other->cluster) - other->link.last_heard > most;
}

bool link_is_sound(const cluster_node *other) {
    return other->standing == NODE_ALIVE && !other->closing && !link_is_silent(other);
}

bool link_has_room_for_call(const cluster_node *other) {
    return !other->link.congested && link_backlog(&other->link) < SLACK_BYTES;
}

static size_t most_backlog_for_replies(const cluster_node *other) {
    return 2 * (size_t)other->cluster->registry->limits->file_bytes + SLACK_BYTES;
}

bool link_has_room_for_large_reply(const cluster_node *other) {
    return link_backlog(&other->link) <= most_backlog_for_replies(other);
}

size_t link_queued_bytes(const cluster_node *other) {
    return link_backlog(&other->link) + other->link.inbox.size - other->link.inbox_start;
}

static void start_epoch(cluster_node *other, uint64_t epoch) {
    node_link *l = &other->link;
    buffer_free(&l->inbox);
    buffer_free(&l->outbox);
    *l = (node_link){.epoch = epoch, .last_heard = l->last_heard};
    route_recall(other, false);
    proxy_in_close_all(other);
    proxy_out_forget(other);
    relay_forget_skipped(other);
    if (!is_open(other))
        return;
    other->cluster->figures.link_resets++;
    relay_send_all_cards(other);
    LIST_EACH (session, s, &other->cluster->registry->sessions, in_registry)
        if (owner_of(s) == other)
            proxy_out_resume(s);
}

void link_reset(cluster_node *other) {
    start_epoch(other, other->link.epoch + 1);
}

/// Drops what has been used, when that is cheap.
static void trim(buffer *b, size_t *used) {
    size_t left = b->size - *used;
    if (!*used || left > *used)
        return;
    memmove(b->data, b->data + *used, left);
    b->size = left;
    *used = 0;
    if (!left && b->capacity > KEPT_BYTES)
        buffer_free(b);
}

// Out.

void link_send(cluster_node *to, cluster_note *n) {
    if (!is_open(to))
        return;
    to->link.outbox.failed |= link_backlog(&to->link) > 2 * most_backlog_for_replies(to);
    buffer_add_varint(&to->link.outbox, to->cluster->known);
    buffer_add_varint(&to->link.outbox, mashzal__cluster__note__get_packed_size(n));
    wire_pack(&n->base, &to->link.outbox);
}

static void publish(io_request *request, io_thread *l) {
    (void)l;
    parcel *p = (parcel *)request;
    if (uv_hrtime() < p->cluster->lease_deadline)
        nats_client_publish(&p->cluster->backend.link_connection,
                            key_of(SUBJECT_PREFIX "%s", p->node).text, (bytes){p->packed, p->size});
}

static void send_parcel(cluster_node *to, size_t size) {
    cluster *cl = to->cluster;
    node_link *l = &to->link;
    Mashzal__Cluster__Parcel head = MASHZAL__CLUSTER__PARCEL__INIT;
    head.from = cl->self->id;
    head.epoch = l->epoch;
    head.offset = l->sent;
    head.received = l->reported = l->accepted;
    if (size)
        head.data = wire_field((bytes){l->outbox.data + l->outbox_start, size});
    parcel *p = parcel_new(cl, to->id, mashzal__cluster__parcel__get_packed_size(&head));
    p->request.run = publish;
    mashzal__cluster__parcel__pack(&head, p->packed);
    l->outbox_start += size;
    l->sent += size;
    l->last_sent = cluster_now(cl);
    cl->figures.sent_parcels++;
    cl->figures.sent_bytes += p->size;
    io_thread_submit(&cl->link_thread, &p->request);
}

void link_flush(cluster_node *to) {
    node_link *l = &to->link;
    if (l->outbox.failed || l->inbox.failed)
        link_reset(to);
    while (link_backlog(l) && l->sent - l->acknowledged < WINDOW_BYTES)
        send_parcel(to, LESSER(link_backlog(l), PARCEL_BYTES));
    trim(&l->outbox, &l->outbox_start);
    bool was_congested = l->congested;
    l->congested = link_backlog(l) > (was_congested ? 0 : CONGESTED_BYTES);
    if (was_congested && !l->congested) {
        to->cluster->stirred = true;
        relay_catch_up(to);
    }
    if (l->accepted - l->reported >= WINDOW_BYTES / 4 ||
        cluster_now(to->cluster) - l->last_sent >= PING_MILLISECONDS)
        send_parcel(to, 0);
}

// In.

static void take_note(cluster_node *from, const cluster_note *n) {
    switch (n->what_case) {
    case MASHZAL__CLUSTER__NOTE__WHAT_ANSWER:
        route_take_answer(from, n->answer);
        break;
    case MASHZAL__CLUSTER__NOTE__WHAT_CARD:
        relay_take_card(from, n->card);
        break;
    case MASHZAL__CLUSTER__NOTE__WHAT_TICK:
        relay_take_tick(from, n->tick);
        break;
    case MASHZAL__CLUSTER__NOTE__WHAT_PROBE:
        proxy_out_take_probe(from, n->client);
        break;
    case MASHZAL__CLUSTER__NOTE__WHAT_GRANTED:
        proxy_out_take_grant(from, n->client, wire_bytes(n->granted));
        break;
    case MASHZAL__CLUSTER__NOTE__WHAT_CLOSING:
        from->closing = true;
        route_recall(from, true);
        link_send(from, NOTE(0, CLOSED, closed, true));
        break;
    case MASHZAL__CLUSTER__NOTE__WHAT_CLOSED:
        from->said_closed = true;
        break;
    default:
        proxy_in_take_note(from, n);
    }
}

/// A note waits until this node knows all that its sender did: the session, the token, the item.
void link_read(cluster_node *from) {
    node_link *l = &from->link;
    while (l->inbox_start < l->inbox.size && from->standing == NODE_ALIVE &&
           cluster_is_ready(from->cluster)) {
        reader in = {.rest = {l->inbox.data + l->inbox_start, l->inbox.size - l->inbox_start}};
        uint64_t revision = reader_varint(&in);
        bytes packed = reader_take(&in, reader_varint(&in));
        if (in.failed)
            l->accepted = l->received;
        if (in.failed || revision > from->cluster->settled)
            break;
        l->inbox_start = l->inbox.size - in.rest.size;
        l->accepted = GREATER(l->accepted, l->received - in.rest.size);
        cluster_note *n = mashzal__cluster__note__unpack(NULL, packed.size, packed.data);
        if (!n) {
            link_reset(from);
            return;
        }
        take_note(from, n);
        mashzal__cluster__note__free_unpacked(n, NULL);
    }
    trim(&l->inbox, &l->inbox_start);
}

static void take_parcel(cluster_node *from, const Mashzal__Cluster__Parcel *p) {
    node_link *l = &from->link;
    l->last_heard = cluster_now(from->cluster);
    if (p->epoch < l->epoch)
        return;
    if (p->epoch > l->epoch)
        start_epoch(from, p->epoch);
    bool overflows = l->received + p->data.len - l->reported > WINDOW_BYTES + PARCEL_BYTES;
    if (p->offset != l->received || overflows) {
        link_reset(from);
        return;
    }
    l->acknowledged = p->received;
    l->received += p->data.len;
    buffer_add(&l->inbox, p->data.data, p->data.len);
    link_read(from);
}

static void deliver_parcel(mailbox_entry *l) {
    parcel *p = (parcel *)l;
    cluster *cl = p->cluster;
    Mashzal__Cluster__Parcel *head = mashzal__cluster__parcel__unpack(NULL, p->size, p->packed);
    if (head && cl->lease < LEASE_LOST && strcmp(p->node, cl->self->id) == 0 &&
        is_open(node_named(cl, head->from)))
        take_parcel(node_named(cl, head->from), head);
    mashzal__cluster__parcel__free_unpacked(head, NULL);
    free(p);
}

static void receive(natsConnection *from, natsSubscription *of, natsMsg *m, void *context) {
    (void)from;
    (void)of;
    bytes packed = nats_client_payload(m);
    parcel *p = parcel_new(context, natsMsg_GetSubject(m) + strlen(SUBJECT_PREFIX), packed.size);
    p->request.done.deliver = deliver_parcel;
    if (packed.size)
        memcpy(p->packed, packed.data, packed.size);
    natsMsg_Destroy(m);
    mailbox_post(&p->cluster->service->mailbox, &p->request.done);
}

void link_listen(cluster *cl) {
    cl->backend.link_subject = key_of(SUBJECT_PREFIX "%s.*", cl->address);
    cl->backend.on_link_message = receive;
    cl->backend.link_context = cl;
}
