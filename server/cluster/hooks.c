#include "server/cluster/hooks.h"

#include <stdlib.h>

#include "server/classroom/room.h"
#include "server/rpc/service.h"
#include "server/session/hooks.h"

static void on_changed(session *s) {
    if (cluster_session_of(s))
        cluster_session_changed(s);
}

/// Other nodes are told whether a pupil is connected.
static void on_presence_changed(session *s) {
    if (pupil_of(s))
        on_changed(s);
}

static void on_removed(session *s) {
    if (cluster_session_of(s))
        cluster_session_left(s);
}

static void on_freed(session *s) {
    free(cluster_session_of(s));
}

static void on_ticked(session *s, message *tick, tick_kind kind) {
    if (cluster_session_of(s))
        cluster_relay_tick(s, tick, kind);
}

static void on_thumbnail_ready(session *s) {
    if (cluster_session_of(s) && !s->remote)
        cluster_relay_thumbnail(s);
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
    .keyframe_wanted = cluster_ask_for_keyframe,
    .client_heard = proxy_out_heard,
    .client_unheard = proxy_out_unheard,
    .trial_handed_over = proxy_in_report_grant,
    .record_owner = record_owner,
};

static void on_client_drained(client *c) {
    if (cluster_client_find(c))
        cluster_client_drained(c);
}

static void on_client_closed(client *c) {
    if (cluster_client_find(c))
        cluster_client_closed(c);
}

static const call_hooks on_calls = {
    .route = cluster_route,
    .answering = cluster_answer,
    .session_made = cluster_enter,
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
