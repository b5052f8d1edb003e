#include "server/rpc/item_quota.h"

#include "server/rpc/service.h"
#include "server/session/access.h"

typedef struct room_use {
    uint64_t bytes;
    size_t sessions;
} room_use;

static room_use measure_room(const service *s, const session *member) {
    room_use use = {0};
    LIST_EACH (session, each, &s->registry.sessions, in_registry) {
        if (strcmp(each->root, member->root) == 0) {
            use.bytes += library_shelf(&s->library, each->id)->bytes;
            use.sessions++;
        }
    }
    return use;
}

/// The teacher may fill all of the quota, and pupils their share of it. The last quarter of that
/// share is kept in equal parts for those who have little, since one pupil can take many names.
static bool room_allows(const call *c, uint64_t size, error_info *err) {
    const session *s = call_session(c);
    uint64_t most = c->limits->room_item_bytes;
    if (s->manager_role != ROLE_TEACHER || most == LIMIT_NONE)
        return true;
    // Counting one room takes a pass over the sessions, which a small library is spared.
    if (call_service(c)->library.bytes + size <= most * c->limits->public_percent / 100 / 2)
        return true;
    room_use use = measure_room(call_service(c), s);
    if (client_manages(call_client(c), s))
        return use.bytes + size <= most ||
               error_raise(err, ERROR_AT_CAPACITY, "a room may keep items of %u bytes; delete some",
                           (unsigned)most);
    uint64_t share = most * c->limits->public_percent / 100, kept = share / 4;
    uint64_t own = library_shelf(&call_service(c)->library, s->id)->bytes + size;
    return use.bytes + size <= (own * use.sessions <= kept ? share : share - kept) ||
           error_raise(err, ERROR_AT_CAPACITY,
                       "a room may keep items of %u bytes, and your part is used up; delete some",
                       (unsigned)most);
}

bool item_quota_allows(const call *c, uint64_t size, error_info *err) {
    if (call_session(c)->ends)
        return error_raise(err, ERROR_FORBIDDEN, "a machine on trial has no library");
    if (!room_allows(c, size, err))
        return false;
    const limits *l = c->limits;
    const shelf *own = library_shelf(&call_service(c)->library, call_session(c)->id);
    if (own->items.count < l->session_items &&
        (own->bytes + size <= l->session_item_bytes || l->session_item_bytes == LIMIT_NONE))
        return true;
    return error_raise(err, ERROR_AT_CAPACITY,
                       "a session may keep %u items of %u bytes together; delete some",
                       l->session_items, l->session_item_bytes);
}
