// What the owner of a session tells the other nodes: cards to all, and pictures to those who watch.
// A gateway hands the pictures to its own seats, and asks for keyframes for those who lack them.
#include <search.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "server/classroom/room.h"
#include "server/classroom/room_events.h"
#include "server/cluster/node.h"
#include "server/session/describe.h"
#include "server/session/participant.h"
#include "server/session/thumbnail.h"

/// With a NULL `to`, to all.
static void send_card(session *s, cluster_node *to) {
    arena memory = {0};
    buffer description = {0};
    wire_pack(&describe_session(&memory, s, ROLE_NONE)->base, &description);
    Mashzal__Cluster__Card card = MASHZAL__CLUSTER__CARD__INIT;
    card.session = s->id;
    card.description = wire_field(buffer_bytes(&description));
    card.awake = !s->asleep;
    card.present = pupil_of(s) && pupil_is_present(pupil_of(s));
    LIST_EACH (cluster_node, other, &cluster_of(s->registry)->living, in_living)
        if (!to || other == to)
            link_send(other, NOTE(0, CARD, card, &card));
    buffer_free(&description);
    arena_free(&memory);
}

void cluster_session_changed(session *s) {
    if (s->open && !s->remote && !cluster_session_of(s)->in_queue.owner)
        list_append(&cluster_of(s->registry)->changed, &cluster_session_of(s)->in_queue);
}

void relay_send_cards(cluster *cl) {
    LIST_DRAIN (cluster_session, b, &cl->changed, in_queue) {
        placement_weigh(b->session, !b->session->asleep);
        send_card(b->session, NULL);
    }
}

void relay_send_all_cards(cluster_node *to) {
    LIST_EACH (session, s, &to->cluster->registry->sessions, in_registry)
        if (cluster_session_of(s) && !s->remote)
            send_card(s, to);
}

/// A node is believed only about its own sessions.
static session *session_from(const cluster_node *from, const char *id) {
    session *s = session_find(from->cluster->registry, id);
    return s && owner_of(s) == from ? s : NULL;
}

void relay_take_card(cluster_node *from, const Mashzal__Cluster__Card *card) {
    session *s = session_from(from, card->session);
    if (!s)
        return;
    session_set_status(s, wire_bytes(card->description));
    placement_weigh(s, card->awake);
    if (pupil_of(s) && pupil_of(s)->present_elsewhere != card->present) {
        pupil_of(s)->present_elsewhere = card->present;
        room_changed(room_of(s));
    }
}

void cluster_ask_for_keyframe(session *s) {
    link_send(owner_of(s), NOTE(0, KEYFRAME, keyframe, s->id));
}

static void send_tick(cluster_node *to, Mashzal__Cluster__Tick tick, message *packed) {
    if (packed)
        tick.message = wire_field((bytes){message_payload(packed), packed->size});
    to->cluster->figures.relayed_ticks++;
    link_send(to, NOTE(0, TICK, tick, &tick));
}

static cluster_client *guest_at(const participant *part) {
    cluster_client *t = cluster_client_find(part->client);
    return t && t->gateway ? t : NULL;
}

/// True the first time that it is asked of a node, for each value of the cluster's stamp.
static bool is_first_visit(cluster_node *n) {
    bool first = n->stamp != n->cluster->stamp;
    n->stamp = n->cluster->stamp;
    return first;
}

static int by_id(const void *a, const void *b) {
    return strcmp(a, b);
}

static bool wants_every_frame(const session *s, const cluster_node *gateway) {
    LIST_EACH (participant, part, &s->participants, in_session)
        if (part->every_frame && guest_at(part) && guest_at(part)->gateway == gateway)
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

void relay_catch_up(cluster_node *to) {
    // Those that no one there watches any more are dropped.
    void *watched = NULL;
    LIST_EACH (cluster_client, t, &to->guests, in_gateway) {
        LIST_EACH (participant, part, &t->client->participants, in_client) {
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
    relay_forget_skipped(to);
    to->skipped_streams = watched;
}

void relay_forget_skipped(cluster_node *to) {
    tdestroy(to->skipped_streams, free);
    to->skipped_streams = NULL;
}

void cluster_relay_tick(session *s, message *packed, tick_kind kind) {
    cluster_of(s->registry)->stamp++;
    LIST_EACH (participant, part, &s->participants, in_session) {
        cluster_client *t = part->attached ? guest_at(part) : NULL;
        if (!t)
            continue;
        if (is_first_visit(t->gateway))
            send_or_skip(s, t->gateway, packed, kind);
        // A run that sends every frame is held by this backlog, until the client itself has none.
        if (part->every_frame && !t->mute.unsent_bytes) {
            t->mute.unsent_bytes = 1;
            link_send(t->gateway, NOTE(t->id, PROBE, probe, true));
        }
    }
}

void cluster_relay_thumbnail(session *s) {
    Mashzal__Cluster__Tick tick = MASHZAL__CLUSTER__TICK__INIT;
    tick.session = s->id;
    tick.glimpse = true;
    cluster_of(s->registry)->stamp++;
    LIST_EACH (participant, part, &s->participants, in_session) {
        const cluster_client *t = part->wants_thumbnails && !part->in_step ? guest_at(part) : NULL;
        if (t && !t->gateway->link.congested && is_first_visit(t->gateway))
            send_tick(t->gateway, tick, s->thumbnail);
    }
}

void relay_take_tick(cluster_node *from, const Mashzal__Cluster__Tick *tick) {
    session *s = session_from(from, tick->session);
    if (!s)
        return;
    message *packed = tick->message.len ? message_of_bytes(wire_bytes(tick->message)) : NULL;
    if (tick->glimpse)
        thumbnail_publish(s, packed);
    else
        session_broadcast(s, packed, (tick_kind)tick->kind);
    message_release(packed);
}
