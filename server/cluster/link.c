#include "server/cluster/link.h"

#include <stdlib.h>

#include "proto/wire.h"
#include "server/cluster/hooks.h"
#include "server/cluster/proxy_in.h"
#include "server/cluster/proxy_out.h"
#include "server/cluster/route.h"
#include "server/cluster/status_relay.h"
#include "server/cluster/tick_relay.h"

#define SUBJECT_PREFIX "mashzal.to."

enum {
    PACKET_BYTES = 256 << 10,
    WINDOW_BYTES = 4 << 20, ///< NATS cuts off a reader that lets 64 MB pile up.
    KEPT_BYTES = 64 << 10,  ///< A larger buffer is freed when it is empty.
    CONGESTED_BYTES = 1 << 20,
    SLACK_BYTES = 16 << 20,
    PING_MILLISECONDS = 400,
    LEAST_SILENCE = 4 * PING_MILLISECONDS,
    SILENCES_PER_LEASE = 5,
};

typedef struct packet {
    io_request request;
    cluster *cluster;
    char node[NODE_ID_BYTES]; ///< The receiver's id.
    size_t size;
    uint8_t packed[];
} packet;

static packet *packet_new(cluster *cl, const char *to, size_t size) {
    packet *p = must_allocate(1, sizeof *p + size);
    p->cluster = cl;
    p->size = size;
    snprintf(p->node, sizeof p->node, "%s", to);
    return p;
}

/// The bytes that wait to be sent.
static size_t link_backlog(const node_link *l) {
    return l->outbox.size - l->outbox_start;
}

static bool is_open(const cluster_node *other) {
    return other != other->cluster->self && other->state != NODE_DEAD;
}

bool link_is_silent(const cluster_node *other) {
    unsigned most =
        GREATER(other->lease_seconds * MILLISECONDS / SILENCES_PER_LEASE, LEAST_SILENCE);
    return other != other->cluster->self &&
           cluster_now(other->cluster) - other->link.last_heard > most;
}

bool link_is_usable(const cluster_node *other) {
    return other->state == NODE_ALIVE && !other->closing && !link_is_silent(other);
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
    route_withdraw_from(other, false);
    proxy_in_close_all(other);
    proxy_out_forget(other);
    tick_relay_forget_skipped(other);
    if (!is_open(other))
        return;
    other->cluster->figures.link_resets++;
    status_relay_send_all(other);
    LIST_EACH (session, s, &other->cluster->registry->sessions, in_registry)
        if (owner_of(s) == other)
            proxy_out_resume(s);
}

void link_reset(cluster_node *other) {
    start_epoch(other, other->link.epoch + 1);
}

/// Drops the first `*used` bytes of a buffer, once they are at least half of it.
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

// Sending.

void link_send(cluster_node *to, link_message *m) {
    if (!is_open(to))
        return;
    to->link.outbox.failed |= link_backlog(&to->link) > 2 * most_backlog_for_replies(to);
    buffer_add_varint(&to->link.outbox, to->cluster->known);
    buffer_add_varint(&to->link.outbox, mashzal__cluster__link_message__get_packed_size(m));
    wire_pack(&m->base, &to->link.outbox);
}

static void publish(io_request *request, io_thread *thread) {
    (void)thread;
    packet *p = (packet *)request;
    if (uv_hrtime() < p->cluster->lease_deadline)
        nats_client_publish(&p->cluster->backend.link_connection,
                            key_of(SUBJECT_PREFIX "%s", p->node).text, (bytes){p->packed, p->size});
}

static void send_packet(cluster_node *to, size_t size) {
    cluster *cl = to->cluster;
    node_link *l = &to->link;
    Mashzal__Cluster__Packet head = MASHZAL__CLUSTER__PACKET__INIT;
    head.from = cl->self->id;
    head.epoch = l->epoch;
    head.offset = l->sent;
    head.received = l->reported = l->accepted;
    if (size)
        head.data = wire_field((bytes){l->outbox.data + l->outbox_start, size});
    packet *p = packet_new(cl, to->id, mashzal__cluster__packet__get_packed_size(&head));
    p->request.run = publish;
    mashzal__cluster__packet__pack(&head, p->packed);
    l->outbox_start += size;
    l->sent += size;
    l->last_sent = cluster_now(cl);
    cl->figures.sent_packets++;
    cl->figures.sent_bytes += p->size;
    io_thread_submit(&cl->link_thread, &p->request);
}

void link_flush(cluster_node *to) {
    node_link *l = &to->link;
    if (l->outbox.failed || l->inbox.failed)
        link_reset(to);
    while (link_backlog(l) && l->sent - l->acknowledged < WINDOW_BYTES)
        send_packet(to, LESSER(link_backlog(l), PACKET_BYTES));
    trim(&l->outbox, &l->outbox_start);
    bool was_congested = l->congested;
    l->congested = link_backlog(l) > (was_congested ? 0 : CONGESTED_BYTES);
    if (was_congested && !l->congested) {
        to->cluster->retry_waiting = true;
        tick_relay_catch_up(to);
    }
    if (l->accepted - l->reported >= WINDOW_BYTES / 4 ||
        cluster_now(to->cluster) - l->last_sent >= PING_MILLISECONDS)
        send_packet(to, 0);
}

// Receiving.

static void handle_message(cluster_node *from, const link_message *m) {
    switch (m->what_case) {
    case MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_ANSWER:
        route_on_answer(from, m->answer);
        break;
    case MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_STATUS:
        status_relay_on_status(from, m->status);
        break;
    case MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_TICK:
        tick_relay_on_tick(from, m->tick);
        break;
    case MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_PROBE:
        proxy_out_on_probe(from, m->client);
        break;
    case MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_GRANTED:
        proxy_out_on_grant(from, m->client, wire_bytes(m->granted));
        break;
    case MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_CLOSING:
        from->closing = true;
        route_withdraw_from(from, true);
        link_send(from, LINK_MESSAGE(0, CLOSED, closed, true));
        break;
    case MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_CLOSED:
        from->confirmed_closing = true;
        break;
    default:
        proxy_in_on_message(from, m);
    }
}

void link_read(cluster_node *from) {
    node_link *l = &from->link;
    while (l->inbox_start < l->inbox.size && from->state == NODE_ALIVE &&
           cluster_is_ready(from->cluster)) {
        reader in = {.rest = {l->inbox.data + l->inbox_start, l->inbox.size - l->inbox_start}};
        uint64_t revision = reader_varint(&in);
        bytes packed = reader_take(&in, reader_varint(&in));
        if (in.failed)
            l->accepted = l->received;
        if (in.failed || revision > from->cluster->complete)
            break;
        l->inbox_start = l->inbox.size - in.rest.size;
        l->accepted = GREATER(l->accepted, l->received - in.rest.size);
        link_message *m = mashzal__cluster__link_message__unpack(NULL, packed.size, packed.data);
        if (!m) {
            link_reset(from);
            return;
        }
        handle_message(from, m);
        mashzal__cluster__link_message__free_unpacked(m, NULL);
    }
    trim(&l->inbox, &l->inbox_start);
}

static void handle_packet(cluster_node *from, const Mashzal__Cluster__Packet *p) {
    node_link *l = &from->link;
    l->last_heard = cluster_now(from->cluster);
    if (p->epoch < l->epoch)
        return;
    if (p->epoch > l->epoch)
        start_epoch(from, p->epoch);
    bool overflows = l->received + p->data.len - l->reported > WINDOW_BYTES + PACKET_BYTES;
    if (p->offset != l->received || overflows) {
        link_reset(from);
        return;
    }
    l->acknowledged = p->received;
    l->received += p->data.len;
    buffer_add(&l->inbox, p->data.data, p->data.len);
    link_read(from);
}

static void deliver_packet(mailbox_entry *entry) {
    packet *p = (packet *)entry;
    cluster *cl = p->cluster;
    Mashzal__Cluster__Packet *head = mashzal__cluster__packet__unpack(NULL, p->size, p->packed);
    if (head && cl->lease < LEASE_LOST && strcmp(p->node, cl->self->id) == 0 &&
        is_open(node_find_or_add(cl, head->from)))
        handle_packet(node_find_or_add(cl, head->from), head);
    mashzal__cluster__packet__free_unpacked(head, NULL);
    free(p);
}

static void receive(natsConnection *from, natsSubscription *of, natsMsg *m, void *context) {
    (void)from;
    (void)of;
    bytes packed = nats_client_payload(m);
    packet *p = packet_new(context, natsMsg_GetSubject(m) + strlen(SUBJECT_PREFIX), packed.size);
    p->request.done.deliver = deliver_packet;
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
