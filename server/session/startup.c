#include "server/session/startup.h"

#include "proto/wire.h"
#include "server/engine/warning.h"
#include "server/session/records.h"
#include "server/session/token_records.h"
#include "server/store/keys.h"
#include "server/util/log.h"

static void load_session(void *reg, const record *r) {
    arena memory = {0};
    session_unpack(reg, arena_unpack(&memory, &mashzal__stored__session_record__descriptor,
                                     buffer_bytes(&r->body)));
    arena_free(&memory);
}

typedef struct loading {
    registry *registry;
    bool has_recovered;
} loading;

/// Progress whose session is not there shows that the session's own record is damaged.
static void load_status(void *context, const record *r) {
    loading *l = context;
    const char *id = key_after(r->key.text, progress_key(""));
    if (id && strlen(id) == ID_LENGTH && key_after(r->parent.text, recording_key(id, "")) &&
        !session_find(l->registry, id)) {
        LOG_WARNING("session recovered without its name and sharing", TEXT_FIELD("session", id));
        Mashzal__Stored__SessionRecord body = session_record_after_damage(id);
        session_unpack(l->registry, &body);
        l->has_recovered = true;
    }
    session_unpack_status(l->registry, r);
}

/// Until a session whose progress is damaged wakes, this is all that is known of its machine.
static void load_status_from_recording(void *s, const record *r) {
    arena memory = {0};
    const Mashzal__Stored__Recording *recording =
        arena_unpack(&memory, &mashzal__stored__recording__descriptor, buffer_bytes(&r->body));
    Mashzal__Session status = MASHZAL__SESSION__INIT;
    status.machine = recording->machine;
    status.paused = true;
    status.warning = warning_pack(&memory, (session_warning){WARNING_KIND(EARLIER_STATE), 0});
    buffer packed = {0};
    wire_pack(&status.base, &packed);
    session_set_status(s, buffer_bytes(&packed));
    buffer_free(&packed);
    arena_free(&memory);
}

/// All are written, since the pupils of a recovered teacher's session are no longer its children.
static void rewrite_sessions(registry *reg) {
    batch b = {0};
    error_info err;
    LIST_EACH (session, s, &reg->sessions, in_registry)
        session_put(s, &b);
    if (!store_run_now(reg->store, &b, &err))
        LOG_WARNING("store failed", TEXT_FIELD("error", err.message));
    batch_clear(&b);
}

static void load_token(void *reg, const record *r) {
    token_unpack(reg, buffer_bytes(&r->body));
}

bool registry_load(registry *reg, error_info *err) {
    loading l = {.registry = reg};
    bool ok = store_read_each(reg->store, session_key(""), load_session, reg, err) &&
              store_read_each(reg->store, progress_key(""), load_status, &l, err) &&
              store_read_each(reg->store, token_key(""), load_token, reg, err);
    LIST_EACH (session, s, &reg->sessions, in_registry) {
        if (ok && !s->status.size)
            ok = store_read_each(reg->store, spare_key(s->id), load_status_from_recording, s, err);
        if (ok && !s->status.size)
            ok = store_read_each(reg->store, recording_key(s->id, ""), load_status_from_recording,
                                 s, err);
    }
    if (ok && l.has_recovered)
        rewrite_sessions(reg);
    return ok;
}
