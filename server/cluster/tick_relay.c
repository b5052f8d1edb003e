#include "server/cluster/tick_relay.h"

#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/cluster/hooks.h"
#include "server/cluster/link.h"
#include "server/cluster/placement.h"
#include "server/session/participant.h"
#include "server/session/thumbnail.h"

void tick_relay_request_keyframe(session *s) {
    link_send(owner_of(s), LINK_MESSAGE(0, KEYFRAME, keyframe, s->id));
}

static void send_tick(cluster_node *to, Mashzal__Cluster__Tick tick, message *packed) {
    if (packed)
        tick.message = wire_field((bytes){message_payload(packed), packed->size});
    to->cluster->figures.relayed_ticks++;
    link_send(to, LINK_MESSAGE(0, TICK, tick, &tick));
}

static cluster_client *proxy_of(const participant *part) {
    cluster_client *proxy = cluster_client_find(part->client);
    return proxy && proxy->gateway ? proxy : NULL;
}

/// True the first time that it is asked of a node, for each value of `cluster.mark`.
static bool is_first_visit(cluster_node *n) {
    bool first = n->mark != n->cluster->mark;
    n->mark = n->cluster->mark;
    return first;
}

static int by_id(const void *a, const void *b) {
    return strcmp(a, b);
}

static bool wants_every_frame(const session *s, const cluster_node *gateway) {
    LIST_EACH (participant, part, &s->participants, in_session)
        if (part->every_frame && proxy_of(part) && proxy_of(part)->gateway == gateway)
            return true;
    return false;
}

/// A node that has missed a tick gets nothing until a keyframe, which is then for all its viewers.
static void send_or_skip(session *s, cluster_node *to, message *packed, tick_kind kind) {
    char **skipped = tfind(s->id, &to->skipped_streams, by_id);
    bool may_send = !to->link.congested || wants_every_frame(s, to);
    if (!may_send || (skipped && kind == TICK_DELTA)) {
        to->cluster->figures.skipped_ticks++;
        if (!skipped && !tsearch(must_copy_text(s->id), &to->skipped_streams, by_id))
            abort();
        if (may_send && to->link.congested)
            session_watch(s);
        return;
    }
    Mashzal__Cluster__Tick tick = MASHZAL__CLUSTER__TICK__INIT;
    tick.session = s->id;
    tick.kind = skipped ? TICK_KEY : kind;
    send_tick(to, tick, packed);
    if (skipped) {
        char *id = *skipped;
        tdelete(id, &to->skipped_streams, by_id);
        free(id);
    }
}

void tick_relay_catch_up(cluster_node *to) {
    // Sessions that none of the node's clients watches any more are dropped from the tree.
    void *watched = NULL;
    LIST_EACH (cluster_client, proxy, &to->proxies_in, in_gateway) {
        LIST_EACH (participant, part, &proxy->client->participants, in_client) {
            session *s = part->session;
            if (part->wants_thumbnails)
                part->in_step = false;
            if (!part->attached || !tfind(s->id, &to->skipped_streams, by_id) ||
                tfind(s->id, &watched, by_id))
                continue;
            if (!tsearch(must_copy_text(s->id), &watched, by_id))
                abort();
            session_watch(s);
        }
    }
    tick_relay_forget_skipped(to);
    to->skipped_streams = watched;
}

void tick_relay_forget_skipped(cluster_node *to) {
    tdestroy(to->skipped_streams, free);
    to->skipped_streams = NULL;
}

void tick_relay_send(session *s, message *packed, tick_kind kind) {
    cluster_of(s->registry)->mark++;
    LIST_EACH (participant, part, &s->participants, in_session) {
        cluster_client *proxy = part->attached ? proxy_of(part) : NULL;
        if (!proxy)
            continue;
        if (is_first_visit(proxy->gateway))
            send_or_skip(s, proxy->gateway, packed, kind);
        // A run that sends every frame is held by this backlog, until the client itself has none.
        if (part->every_frame && !proxy->null_connection.unsent_bytes) {
            proxy->null_connection.unsent_bytes = 1;
            link_send(proxy->gateway, LINK_MESSAGE(proxy->id, PROBE, probe, true));
        }
    }
}

void tick_relay_send_thumbnail(session *s) {
    Mashzal__Cluster__Tick tick = MASHZAL__CLUSTER__TICK__INIT;
    tick.session = s->id;
    tick.thumbnail = true;
    cluster_of(s->registry)->mark++;
    LIST_EACH (participant, part, &s->participants, in_session) {
        const cluster_client *proxy =
            part->wants_thumbnails && !part->in_step ? proxy_of(part) : NULL;
        if (proxy && !proxy->gateway->link.congested && is_first_visit(proxy->gateway))
            send_tick(proxy->gateway, tick, s->thumbnail);
    }
}

void tick_relay_on_tick(cluster_node *from, const Mashzal__Cluster__Tick *tick) {
    session *s = placement_session_of_node(from, tick->session);
    if (!s)
        return;
    message *packed = tick->message.len ? message_of_bytes(wire_bytes(tick->message)) : NULL;
    if (tick->thumbnail)
        thumbnail_publish(s, packed);
    else
        session_broadcast(s, packed, (tick_kind)tick->kind);
    message_release(packed);
}
