#include "server/cluster/takeover.h"

#include <stdlib.h>

#include "server/classroom/room.h"
#include "server/cluster/hooks.h"
#include "server/cluster/placement.h"
#include "server/cluster/proxy_out.h"
#include "server/session/persistence.h"
#include "server/session/records.h"
#include "server/util/log.h"

typedef struct takeover {
    batch batch;
    cluster *cluster;
    char root[ID_LENGTH + 1];
} takeover;

static void finish_takeover(session *s) {
    cluster *cl = cluster_of(s->registry);
    list_remove(&cluster_session_of(s)->in_queue);
    placement_set_remote(s, false);
    cl->figures.sessions_taken_over++;
    if (!s->durable) {
        session_close(s, "the node that ran it has gone");
        return;
    }
    LOG_INFO("session taken over", TEXT_FIELD("session", s->id));
    if (cluster_session_of(s)->awake)
        session_wake(s);
    session_changed(s);
    proxy_out_resume(s);
}

static void on_states_read(mailbox_entry *entry) {
    takeover *t = CONTAINER_OF(entry, takeover, batch.done);
    cluster *cl = t->cluster;
    session *root = session_find(cl->registry, t->root);
    if (root && t->batch.error.code) {
        LOG_WARNING("cannot take a session over", TEXT_FIELD("session", root->id),
                    TEXT_FIELD("error", t->batch.error.message));
        list_append(&cl->takeovers_delayed, &cluster_session_of(root)->in_queue);
    } else if (root) {
        size_t count;
        const record *found = batch_found(&t->batch, &count);
        for (size_t i = 0; i < count; i++)
            session_unpack_status(cl->registry, &found[i]);
        if (room_of(root))
            LIST_EACH (pupil, p, &room_of(root)->pupils, in_room)
                finish_takeover(p->session);
        finish_takeover(root);
        cl->retry_waiting = true;
    }
    batch_clear(&t->batch);
    free(t);
}

void takeover_begin_pending(cluster *cl) {
    LIST_DRAIN (cluster_session, attached, &cl->takeovers_pending, in_queue) {
        session *s = attached->session;
        if (!s->open)
            list_append(&cl->takeovers_delayed, &attached->in_queue);
        if (!s->open || pupil_of(s))
            continue;
        takeover *t = must_allocate(1, sizeof *t);
        *t = (takeover){
            .batch = {.done = {.deliver = on_states_read}, .group = session_record_group(s)},
            .cluster = cl};
        memcpy(t->root, s->id, sizeof t->root);
        t->batch.skips_damage = true;
        batch_get(&t->batch, progress_key(s->id));
        if (room_of(s))
            LIST_EACH (pupil, p, &room_of(s)->pupils, in_room)
                batch_get(&t->batch, progress_key(p->session->id));
        store_submit(&cl->service->store, &t->batch);
    }
}

void takeover_retry_delayed(cluster *cl) {
    list_move_all(&cl->takeovers_pending, &cl->takeovers_delayed);
}
