#include "server/session/startup.h"

#include "server/session/records.h"
#include "server/session/token_records.h"
#include "server/store/keys.h"

static void load_session(void *reg, const record *r) {
    arena memory = {0};
    session_unpack(reg, arena_unpack(&memory, &mashzal__stored__session_record__descriptor,
                                     buffer_bytes(&r->body)));
    arena_free(&memory);
}

static void load_status(void *reg, const record *r) {
    session_unpack_status(reg, r);
}

static void load_token(void *reg, const record *r) {
    token_unpack(reg, buffer_bytes(&r->body));
}

bool registry_load(registry *reg, error_info *err) {
    return store_read_each(reg->store, session_key(""), load_session, reg, err) &&
           store_read_each(reg->store, progress_key(""), load_status, reg, err) &&
           store_read_each(reg->store, token_key(""), load_token, reg, err);
}
