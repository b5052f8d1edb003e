#include "server/cluster/status_relay.h"

#include "proto/wire.h"
#include "server/classroom/room.h"
#include "server/classroom/room_events.h"
#include "server/cluster/hooks.h"
#include "server/cluster/link.h"
#include "server/cluster/placement.h"
#include "server/session/describe.h"

/// If `to` is NULL, it goes to all nodes.
static void send_status(session *s, cluster_node *to) {
    arena memory = {0};
    buffer description = {0};
    wire_pack(&describe_session(&memory, s, ROLE_NONE)->base, &description);
    Mashzal__Cluster__Status status = MASHZAL__CLUSTER__STATUS__INIT;
    status.session = s->id;
    status.description = wire_field(buffer_bytes(&description));
    status.awake = !s->asleep;
    status.present = pupil_of(s) && pupil_is_present(pupil_of(s));
    LIST_EACH (cluster_node, other, &cluster_of(s->registry)->live_nodes, in_live_nodes)
        if (!to || other == to)
            link_send(other, LINK_MESSAGE(0, STATUS, status, &status));
    buffer_free(&description);
    arena_free(&memory);
}

void status_relay_session_changed(session *s) {
    if (s->open && !s->remote && !cluster_session_of(s)->in_queue.owner)
        list_append(&cluster_of(s->registry)->changed, &cluster_session_of(s)->in_queue);
}

void status_relay_send_changed(cluster *cl) {
    LIST_DRAIN (cluster_session, attached, &cl->changed, in_queue) {
        placement_set_awake(attached->session, !attached->session->asleep);
        send_status(attached->session, NULL);
    }
}

void status_relay_send_all(cluster_node *to) {
    LIST_EACH (session, s, &to->cluster->registry->sessions, in_registry)
        if (cluster_session_of(s) && !s->remote)
            send_status(s, to);
}

void status_relay_on_status(cluster_node *from, const Mashzal__Cluster__Status *status) {
    session *s = placement_session_of_node(from, status->session);
    if (!s)
        return;
    session_set_status(s, wire_bytes(status->description));
    placement_set_awake(s, status->awake);
    if (pupil_of(s) && pupil_of(s)->present_elsewhere != status->present) {
        pupil_of(s)->present_elsewhere = status->present;
        room_changed(room_of(s));
    }
}
