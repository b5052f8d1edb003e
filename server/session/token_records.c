#include "server/session/token_records.h"

#include "proto/wire.h"
#include "server/session/access.h"
#include "server/session/records.h"
#include "server/session/session.h"
#include "server/store/keys.h"

static record_group token_record_group(const token *t) {
    return t->session ? session_record_group(t->session) : (record_group){.root = token_key(t->id)};
}

void token_put(const token *t, batch *b) {
    if (t->session && !session_is_recorded(t->session))
        return;
    b->group = token_record_group(t);
    Mashzal__Stored__TokenRecord body = MASHZAL__STORED__TOKEN_RECORD__INIT;
    body.id = (char *)t->id;
    body.hash = wire_field((bytes){t->hash.value, DIGEST_BYTES});
    body.role = t->role;
    body.label = t->label;
    body.expires_unix_seconds = t->expires;
    body.session = t->session ? t->session->id : NULL;
    record r = {.key = token_key(t->id), .parent = t->session ? session_key(body.session) : NO_KEY};
    wire_pack(&body.base, &r.body);
    batch_put(b, &r);
}

void token_put_deletion(const token *t, batch *b) {
    b->group = token_record_group(t);
    if (!t->session || session_is_recorded(t->session))
        batch_delete(b, token_key(t->id), NO_KEY);
}

void token_unpack(registry *reg, bytes packed) {
    arena memory = {0};
    Mashzal__Stored__TokenRecord *body =
        arena_unpack(&memory, &mashzal__stored__token_record__descriptor, packed);
    session *s = session_find(reg, body->session);
    token *t = body->hash.len == DIGEST_BYTES && (s || body->role >= ROLE_TEACHER)
                   ? token_adopt(&reg->tokens, *(digest *)body->hash.data, body->id, body->role,
                                 body->label)
                   : NULL;
    if (t) {
        t->session = s;
        t->expires = body->expires_unix_seconds;
        list_append(s ? &s->tokens : &reg->staff, &t->in_session);
    }
    arena_free(&memory);
}

/// Should the deletion fail, the token expires again after a restart.
void registry_expire_tokens(registry *reg, list *tokens) {
    LIST_EACH (token, t, tokens, in_session) {
        if (!token_has_expired(t))
            continue;
        batch *b = batch_new_unattended();
        token_put_deletion(t, b);
        store_submit(reg->store, b);
        registry_revoke(reg, t, "the link has expired");
    }
}

bool registry_add_admin(registry *reg, char secret[SECRET_LENGTH + 1], error_info *err) {
    enum {
        MOST_ADMINS = 16,
    };
    batch b = {0};
    token *t = token_issue(&reg->tokens, ROLE_ADMIN, "", secret);
    list_append(&reg->staff, &t->in_session);
    token_put(t, &b);
    // Those that an admin has issued have labels.
    unsigned printed = 0;
    for (list_node *node = reg->staff.last; node;) {
        token *older = CONTAINER_OF(node, token, in_session);
        node = node->previous;
        if (!*older->label && ++printed > MOST_ADMINS) {
            token_put_deletion(older, &b);
            registry_revoke(reg, older, "");
        }
    }
    bool ok = store_run_now(reg->store, &b, err);
    batch_clear(&b);
    return ok;
}
