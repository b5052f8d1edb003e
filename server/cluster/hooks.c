#include "server/cluster/hooks.h"

#include <search.h>
#include <stdlib.h>

#include "server/classroom/room.h"
#include "server/cluster/placement.h"
#include "server/cluster/proxy_in.h"
#include "server/cluster/proxy_out.h"
#include "server/cluster/route.h"
#include "server/cluster/status_relay.h"
#include "server/cluster/tick_relay.h"
#include "server/rpc/service.h"
#include "server/session/hooks.h"

static void on_changed(session *s) {
    if (cluster_session_of(s))
        status_relay_session_changed(s);
}

/// Other nodes are told whether a pupil is connected.
static void on_presence_changed(session *s) {
    if (pupil_of(s))
        on_changed(s);
}

static void on_removed(session *s) {
    if (cluster_session_of(s))
        placement_remove_session(s);
}

static void on_freed(session *s) {
    free(cluster_session_of(s));
}

static void on_ticked(session *s, message *tick, tick_kind kind) {
    if (cluster_session_of(s))
        tick_relay_send(s, tick, kind);
}

static void on_thumbnail_ready(session *s) {
    if (cluster_session_of(s) && !s->remote)
        tick_relay_send_thumbnail(s);
}

static const char *record_owner(const session *s) {
    return owner_of(s) ? owner_of(s)->id : NULL;
}

static const session_hooks on_sessions = {
    .changed = on_changed,
    .presence_changed = on_presence_changed,
    .removed = on_removed,
    .freed = on_freed,
    .ticked = on_ticked,
    .thumbnail_ready = on_thumbnail_ready,
    .keyframe_wanted = tick_relay_request_keyframe,
    .client_heard = proxy_out_heard,
    .client_unheard = proxy_out_unheard,
    .trial_handed_over = proxy_in_report_grant,
    .record_owner = record_owner,
};

static void on_client_drained(client *c) {
    if (cluster_client_find(c))
        proxy_out_client_drained(c);
}

static void on_client_closed(client *c) {
    if (cluster_client_find(c))
        proxy_out_client_closed(c);
}

static const call_hooks on_calls = {
    .route = route_call,
    .answering = proxy_in_answer,
    .session_made = placement_add_session,
    .client_drained = on_client_drained,
    .client_closed = on_client_closed,
};

void cluster_add_hooks(cluster *cl) {
    hooks_add(cl->registry, &on_sessions, cl);
    service_add_hooks(cl->service, &on_calls);
}

size_t cluster_slot(const registry *reg) {
    return hooks_slot(reg, &on_sessions);
}

cluster_client *cluster_client_get(client *c) {
    if (cluster_client_find(c))
        return cluster_client_find(c);
    cluster_client *cc = must_allocate(1, sizeof *cc);
    cluster_client_set(c, cc);
    cc->id = c->id;
    cc->client = c;
    if (!tsearch(cc, &cluster_of(c->registry)->clients, compare_leading_numbers))
        abort();
    return cc;
}
