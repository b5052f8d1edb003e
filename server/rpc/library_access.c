#include "server/rpc/library_access.h"

#include "server/rpc/service.h"
#include "server/session/access.h"

static bool may_use(const call *c, const item *it) {
    const char *home = it->info->session;
    const session *s = session_find(call_client(c)->registry, home);
    return client_role(call_client(c), NULL) >= ROLE_ADMIN || !*home ||
           (s && (s == call_session(c) || client_role(call_client(c), s) >= ROLE_TEACHER));
}

item *call_find_item(const call *c, const char *id, error_info *err) {
    item *it = library_find(&call_service(c)->library, id);
    if (it && may_use(c, it))
        return it;
    error_set(err, ERROR_NOT_FOUND, "the library has no item \"%.40s\"", id);
    return NULL;
}

bool call_fetch_item(call *c, const char *id, Mashzal__ItemKind kind, const item **found,
                     error_info *err) {
    const item *it = call_find_item(c, id, err);
    if (!it)
        return false;
    if (it->info->kind != kind)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           kind == MASHZAL__ITEM_KIND__ITEM_KIND_MEDIUM
                               ? "\"%s\" is a snapshot; restore it instead"
                               : "\"%s\" is a medium; load it instead",
                           it->info->name);
    if (!call_hold(c, it->info->size, err))
        return false;
    item_get_contents(it, &c->batch);
    if (found)
        *found = it;
    return true;
}

bool call_fetched_medium(const call *c, size_t index, bytes *contents, error_info *err) {
    size_t count;
    const record *found = batch_found(&c->batch, &count);
    if (index >= count)
        return error_raise(err, ERROR_NOT_FOUND, "the item has been deleted");
    if (found[index].blobs.count != 1)
        return error_raise(err, ERROR_DAMAGED_FILE,
                           "the server's stored copy is damaged; add the file again, or restore a "
                           "backup");
    *contents = blob_bytes(found[index].blobs.items[0]);
    return true;
}

void call_delete_items(call *c, const session *s) {
    LIST_EACH (item, it, &library_shelf(&call_service(c)->library, s->id)->items, on_shelf) {
        if (it->stored) {
            item_put_deletion(it, &c->batch);
            item_remove(it);
        }
    }
}
