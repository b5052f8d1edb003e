#include "server/cluster/mirror.h"

#include "proto/wire.h"
#include "server/classroom/room.h"
#include "server/classroom/room_events.h"
#include "server/cluster/hooks.h"
#include "server/cluster/placement.h"
#include "server/session/access.h"
#include "server/session/records.h"
#include "server/session/token_records.h"
#include "server/util/log.h"

static bool has_entry(const store_page *page, record_key key) {
    for (size_t i = 0; i < page->n_entries; i++)
        if (strcmp(page->entries[i]->key, key.text) == 0)
            return true;
    return false;
}

static bool is_sound(const page_entry *e) {
    if (record_store_is_sound(e))
        return true;
    LOG_WARNING("the store is damaged", TEXT_FIELD("key", e->key), TEXT_FIELD("part", "record"));
    return false;
}

static void mirror_item(cluster *cl, const char *id, const store_page *page) {
    item *known = library_find(&cl->service->library, id);
    if (known && !page->n_entries)
        item_remove(known);
    else if (!known && page->n_entries && !is_sound(page->entries[0]))
        library_adopt_damaged(&cl->service->library, id);
    else if (!known && page->n_entries)
        library_adopt(&cl->service->library, wire_bytes(page->entries[0]->body));
}

static void revoke_token(registry *reg, token *t) {
    registry_revoke(reg, t, token_has_expired(t) ? "the link has expired" : "the link was revoked");
}

static void add_tokens(cluster *cl, const store_page *page) {
    for (size_t i = 0; i < page->n_entries; i++)
        if (key_after(page->entries[i]->key, token_key("")) && is_sound(page->entries[i]))
            token_unpack(cl->registry, wire_bytes(page->entries[i]->body));
}

static void mirror_staff_token(cluster *cl, const char *id, const store_page *page) {
    add_tokens(cl, page);
    LIST_EACH (token, t, &cl->registry->staff, in_session)
        if (!page->n_entries && strcmp(t->id, id) == 0)
            revoke_token(cl->registry, t);
}

static void update_session(session *s, const Mashzal__Stored__SessionRecord *body) {
    bool was_published = s->sharing.published;
    s->sharing = (sharing){body->keyboard, body->published, body->tryable};
    if (was_published)
        token_withdraw(s->registry->visitors, s, "it is no longer published");
    if (was_published != body->published)
        session_changed(s);
    room_update(s, body);
}

static void mirror_session(cluster *cl, const store_page *page,
                           const Mashzal__Stored__SessionRecord *body) {
    cluster_node *owner = node_find_or_add(cl, page->owner);
    session *s = session_find_any(cl->registry, body->id);
    if (s && !s->remote)
        return;
    if (s)
        update_session(s, body);
    else
        s = session_unpack(cl->registry, body);
    placement_set_owner(s, owner);
    if (page->first_revision && owner == cl->self)
        placement_set_awake(s, true);
    cluster_session_of(s)->mark = cl->mark;
}

/// A session that this node knows stays as it is. Any other must be entered, or its state is swept.
static void mirror_damaged_session(cluster *cl, const store_page *page, const char *id) {
    session *s = session_find_any(cl->registry, id);
    Mashzal__Stored__SessionRecord body = session_record_after_damage(id);
    if (!s && strlen(id) == ID_LENGTH) {
        mirror_session(cl, page, &body);
    } else if (s && s->remote) {
        placement_set_owner(s, node_find_or_add(cl, page->owner));
        cluster_session_of(s)->mark = cl->mark;
    }
}

static void remove_if_deleted(session *s, const store_page *page) {
    if (!s->remote)
        return;
    if (cluster_session_of(s)->mark == cluster_of(s->registry)->mark) {
        LIST_EACH (token, t, &s->tokens, in_session)
            if (!has_entry(page, token_key(t->id)))
                revoke_token(s->registry, t);
        return;
    }
    session_close(s, page->n_entries ? "the teacher removed it from the room"
                     : room_of(s)    ? "the teacher closed the room"
                     : s->durable    ? "its owner closed it"
                                     : "it has ended");
}

static void mirror_record_group(cluster *cl, const char *id, const store_page *page) {
    arena memory = {0};
    const char *shown = "";
    cl->mark++;
    for (size_t i = 0; i < page->n_entries; i++) {
        const char *own_id = key_after(page->entries[i]->key, session_key(""));
        if (!own_id)
            continue;
        if (!is_sound(page->entries[i])) {
            mirror_damaged_session(cl, page, own_id);
            continue;
        }
        const Mashzal__Stored__SessionRecord *body =
            arena_unpack(&memory, &mashzal__stored__session_record__descriptor,
                         wire_bytes(page->entries[i]->body));
        mirror_session(cl, page, body);
        shown = body->room ? body->room->shown : shown;
    }
    add_tokens(cl, page);
    session *root = session_find(cl->registry, id);
    room *rm = root && root->remote ? room_of(root) : NULL;
    if (rm && rm->shown != session_find(cl->registry, shown))
        room_show(rm, session_find(cl->registry, shown));
    if (rm) {
        room_changed(rm);
        LIST_EACH (pupil, p, &rm->pupils, in_room)
            remove_if_deleted(p->session, page);
    }
    if (root)
        remove_if_deleted(root, page);
    arena_free(&memory);
}

void mirror_page(cluster *cl, const char *key, const store_page *page) {
    const char *session_id = key_after(key, session_key(""));
    const char *token_id = key_after(key, token_key(""));
    const char *item_id = key_after(key, item_key(""));
    if (session_id)
        mirror_record_group(cl, session_id, page);
    else if (token_id)
        mirror_staff_token(cl, token_id, page);
    else if (item_id)
        mirror_item(cl, item_id, page);
}
