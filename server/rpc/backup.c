#include "server/rpc/backup.h"

#include <stdlib.h>

#include "proto/wire.h"
#include "server/session/access.h"
#include "server/session/records.h"
#include "server/util/log.h"

enum {
    MOST_OF_ONE_NAME = 3,
};

typedef struct backup {
    mailbox_entry taken;
    service *service;
    char session[ID_LENGTH + 1];
    const char *name;
    const board *type;
    saved_state saved;
    buffer thumbnail;
    batch batch;
    item *item;
    error_info error;
} backup;

bool backup_is_due(const client *c, const session *s) {
    return s->durable && client_role(c, s) != ROLE_OWNER &&
           (session_has_parent(s) || client_role(c, s) < ROLE_OWNER);
}

static void finish(backup *b) {
    if (b->error.code)
        LOG_WARNING("a backup could not be kept", TEXT_FIELD("session", b->session),
                    TEXT_FIELD("error", b->error.message));
    saved_state_free(&b->saved);
    buffer_free(&b->thumbnail);
    batch_clear(&b->batch);
    free(b);
}

void backup_delete_oldest(service *s, const char *session_id, const char *name) {
    size_t kept = 0;
    for (list_node *node = library_shelf(&s->library, session_id)->items.last; node;) {
        item *it = CONTAINER_OF(node, item, on_shelf);
        node = node->previous;
        if (!it->stored || !it->info->automatic || strcmp(it->info->name, name) != 0 ||
            ++kept <= MOST_OF_ONE_NAME)
            continue;
        batch *deletion = batch_new_unattended();
        item_put_deletion(it, deletion);
        item_remove(it);
        store_submit(&s->store, deletion);
    }
}

static void on_stored(mailbox_entry *entry) {
    backup *b = CONTAINER_OF(entry, backup, batch.done);
    b->error = b->batch.error;
    if (b->error.code) {
        item_remove(b->item);
    } else {
        b->item->stored = true;
        backup_delete_oldest(b->service, b->session, b->name);
    }
    finish(b);
}

static void on_taken(mailbox_entry *entry) {
    backup *b = CONTAINER_OF(entry, backup, taken);
    service *s = b->service;
    // While the server stops, sessions have left the registry but go on in the store.
    if (b->error.code || (!s->stopping && !session_find(&s->registry, b->session))) {
        finish(b);
        return;
    }
    Mashzal__Item info = MASHZAL__ITEM__INIT;
    info.name = (char *)b->name;
    info.name_phrase = &(Mashzal__Phrase)MASHZAL__PHRASE__INIT;
    info.name_phrase->code = info.name;
    info.automatic = true;
    info.session = b->session;
    info.machine = (char *)b->type->info.id;
    info.thumbnail = wire_field(buffer_bytes(&b->thumbnail));
    info.size = record_size(&b->saved.recording);
    b->item = library_add(&s->library, &info, &b->saved.recording, &b->batch);
    b->batch.done.deliver = on_stored;
    store_submit(&s->store, &b->batch);
}

void backup_take(service *s, const char *session_id, machine *m, const char *name) {
    backup *b = must_allocate(1, sizeof *b);
    *b = (backup){.taken = {.deliver = on_taken}, .service = s, .name = name, .type = m->type};
    snprintf(b->session, sizeof b->session, "%s", session_id);
    if (saved_state_of_machine(m, false, &b->saved, &b->error))
        machine_screenshot(m, &b->thumbnail, &b->error);
    mailbox_post(&s->mailbox, &b->taken);
}
