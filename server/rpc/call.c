#include "server/rpc/call.h"

#include "proto/wire.h"

#define CALL(NAME) [MASHZAL__REQUEST__CALL_##NAME]

static const call_info table[] = {
    CALL(HELLO) = {ROLE_NONE, SCOPE_SERVER, .before = call_hello},
    CALL(DESCRIBE_MACHINES) = {ROLE_SPECTATOR, SCOPE_SERVER, .before = call_describe_machines},
    CALL(LIST_SESSIONS) = {ROLE_SPECTATOR, SCOPE_SERVER, .before = call_list_sessions},
    CALL(CREATE_SESSION) = {ROLE_ADMIN, SCOPE_SERVER, call_begin_create, call_create,
                            call_end_create},

    CALL(GET_SESSION) = {ROLE_SPECTATOR, SCOPE_SESSION, .before = call_get_session},
    CALL(ATTACH) = {ROLE_SPECTATOR, SCOPE_SESSION, .before = call_attach},
    CALL(DETACH) = {ROLE_SPECTATOR, SCOPE_SESSION, .before = call_detach},
    CALL(READ_TEXT) = {ROLE_SPECTATOR, SCOPE_SESSION, .work = call_read_text},
    CALL(SCREENSHOT) = {ROLE_SPECTATOR, SCOPE_SESSION, .work = call_screenshot},

    CALL(INPUT) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_input},
    CALL(TYPE) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_type},
    CALL(PRESS) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_press},
    CALL(RESET) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_reset},
    CALL(LOAD) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_load},
    CALL(INSERT_BLANK) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_insert_blank},
    CALL(EJECT) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_eject},
    CALL(EXPORT_MEDIA) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_export_media},
    CALL(SAVE_SNAPSHOT) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_save_snapshot},
    CALL(READ_MEMORY) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_read_memory},
    CALL(WRITE_MEMORY) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_write_memory},
    CALL(JUMP) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_jump},
    CALL(HASH_STATE) = {ROLE_PLAYER, SCOPE_SESSION, .work = call_hash_state},

    CALL(CLOSE_SESSION) = {ROLE_OWNER, SCOPE_SESSION, .before = call_close_session},
    CALL(INVITE) = {ROLE_OWNER, SCOPE_SESSION, .before = call_invite},
    CALL(LIST_INVITATIONS) = {ROLE_OWNER, SCOPE_SESSION, .before = call_list_invitations},
    CALL(REVOKE) = {ROLE_OWNER, SCOPE_SESSION, .before = call_revoke},
    CALL(CONFIGURE) = {ROLE_OWNER, SCOPE_SESSION, NULL, call_configure, call_end_with_session},
    CALL(RESTORE_SNAPSHOT) = {ROLE_OWNER, SCOPE_SESSION, NULL, call_restore_snapshot,
                              call_end_with_session},
    CALL(SET_PAUSED) = {ROLE_OWNER, SCOPE_SESSION, .work = call_set_paused},
    CALL(SET_SPEED) = {ROLE_OWNER, SCOPE_SESSION, .work = call_set_speed},
    CALL(RUN) = {ROLE_OWNER, SCOPE_SESSION, call_begin_run, call_run, call_end_run},
};

const call_info *call_find(Mashzal__Request__CallCase which) {
    if ((size_t)which >= COUNT_OF(table) || !(table[which].before || table[which].work))
        return NULL;
    return &table[which];
}

bool call_reply(call *c, Mashzal__Reply *reply) {
    reply->id = c->request->id;
    c->reply = message_of_reply(reply);
    return c->reply || error_raise(&c->job.error, ERROR_SYSTEM, "out of memory");
}

bool call_reply_file(call *c, const char *name, const buffer *contents) {
    Mashzal__File file = MASHZAL__FILE__INIT;
    file.name = (char *)name;
    file.contents = wire_field(buffer_bytes(contents));
    return CALL_REPLY(c, FILE, file, &file);
}

bool call_check_name(const call *c, const char *name, error_info *err) {
    if (strlen(name) > c->limits->name_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "a name of %zu bytes is over the limit of %u",
                           strlen(name), c->limits->name_bytes);
    return true;
}

bool call_check_file(const call *c, const Mashzal__File *file, error_info *err) {
    if (!file)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the request lacks its file");
    if (!call_check_name(c, file->name, err))
        return false;
    if (file->contents.len > c->limits->file_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "%s has %zu bytes, over the limit of %u",
                           *file->name ? file->name : "the file", file->contents.len,
                           c->limits->file_bytes);
    return true;
}
