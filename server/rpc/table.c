// Every call, with the least role that may make it.
#include "server/rpc/call.h"

#define CALL(NAME) [MASHZAL__REQUEST__CALL_##NAME]

static const call_entry table[] = {
    CALL(HELLO) = {ROLE_NONE, SCOPE_SERVER, &hello_call},

    CALL(DESCRIBE_MACHINES) = {ROLE_SPECTATOR, SCOPE_SERVER, &describe_machines_call},
    CALL(LIST_SESSIONS) = {ROLE_SPECTATOR, SCOPE_SERVER, &list_sessions_call},
    CALL(GET_SESSION) = {ROLE_SPECTATOR, SCOPE_SESSION, &get_session_call},
    CALL(ATTACH) = {ROLE_SPECTATOR, SCOPE_SESSION, &attach_call},
    CALL(DETACH) = {ROLE_SPECTATOR, SCOPE_SESSION, &detach_call},
    CALL(READ_TEXT) = {ROLE_SPECTATOR, SCOPE_SESSION, &read_text_call},
    CALL(SCREENSHOT) = {ROLE_SPECTATOR, SCOPE_SESSION, &screenshot_call},
    CALL(GET_TIMELINE) = {ROLE_SPECTATOR, SCOPE_SESSION, &get_timeline_call},

    CALL(INPUT) = {ROLE_PLAYER, SCOPE_SESSION, &input_call},
    CALL(TYPE) = {ROLE_PLAYER, SCOPE_SESSION, &type_call},
    CALL(PRESS) = {ROLE_PLAYER, SCOPE_SESSION, &press_call},
    CALL(RESET) = {ROLE_PLAYER, SCOPE_SESSION, &reset_call},
    CALL(LOAD) = {ROLE_PLAYER, SCOPE_SESSION, &load_call},
    CALL(INSERT_BLANK) = {ROLE_PLAYER, SCOPE_SESSION, &insert_blank_call},
    CALL(EJECT) = {ROLE_PLAYER, SCOPE_SESSION, &eject_call},
    CALL(EXPORT_MEDIA) = {ROLE_PLAYER, SCOPE_SESSION, &export_media_call},
    CALL(SAVE_SNAPSHOT) = {ROLE_PLAYER, SCOPE_SESSION, &save_snapshot_call},
    CALL(READ_MEMORY) = {ROLE_PLAYER, SCOPE_SESSION, &read_memory_call},
    CALL(WRITE_MEMORY) = {ROLE_PLAYER, SCOPE_SESSION, &write_memory_call},
    CALL(JUMP) = {ROLE_PLAYER, SCOPE_SESSION, &jump_call},
    CALL(HASH_STATE) = {ROLE_PLAYER, SCOPE_SESSION, &hash_state_call},
    CALL(READ_CPU) = {ROLE_PLAYER, SCOPE_SESSION, &read_cpu_call},
    CALL(SET_REGISTER) = {ROLE_PLAYER, SCOPE_SESSION, &set_register_call},
    CALL(DISASSEMBLE) = {ROLE_PLAYER, SCOPE_SESSION, &disassemble_call},
    CALL(KEEP_SNAPSHOT) = {ROLE_PLAYER, SCOPE_SESSION, &keep_snapshot_call},
    CALL(PREVIEW) = {ROLE_PLAYER, SCOPE_SESSION, &preview_call},
    CALL(EXPORT_REPLAY) = {ROLE_PLAYER, SCOPE_SESSION, &export_replay_call},
    CALL(KEEP_MEDIUM) = {ROLE_PLAYER, SCOPE_EITHER, &keep_medium_call},
    CALL(LIST_ITEMS) = {ROLE_PLAYER, SCOPE_EITHER, &list_items_call},
    CALL(FETCH_ITEM) = {ROLE_PLAYER, SCOPE_EITHER, &fetch_item_call},

    CALL(CLOSE_SESSION) = {ROLE_OWNER, SCOPE_SESSION, &close_session_call},
    CALL(INVITE) = {ROLE_OWNER, SCOPE_SESSION, &invite_call},
    CALL(LIST_INVITATIONS) = {ROLE_OWNER, SCOPE_SESSION, &list_invitations_call},
    CALL(REVOKE) = {ROLE_OWNER, SCOPE_SESSION, &revoke_call},
    CALL(CONFIGURE) = {ROLE_OWNER, SCOPE_SESSION, &configure_call},
    CALL(RESTORE_SNAPSHOT) = {ROLE_OWNER, SCOPE_SESSION, &restore_snapshot_call},
    CALL(SET_PAUSED) = {ROLE_OWNER, SCOPE_SESSION, &set_paused_call},
    CALL(SET_SPEED) = {ROLE_OWNER, SCOPE_SESSION, &set_speed_call},
    CALL(RUN) = {ROLE_OWNER, SCOPE_SESSION, &run_call},
    CALL(SET_BREAKPOINTS) = {ROLE_OWNER, SCOPE_SESSION, &set_breakpoints_call},
    CALL(STEP) = {ROLE_OWNER, SCOPE_SESSION, &step_call},
    CALL(SEEK) = {ROLE_OWNER, SCOPE_SESSION, &seek_call},
    CALL(BRANCH) = {ROLE_OWNER, SCOPE_SESSION, &branch_call},
    CALL(DELETE_ITEM) = {ROLE_OWNER, SCOPE_EITHER, &delete_item_call},

    CALL(CREATE_SESSION) = {ROLE_ADMIN, SCOPE_SERVER, &create_session_call},
    CALL(VERIFY_REPLAY) = {ROLE_ADMIN, SCOPE_SERVER, &verify_replay_call},
    CALL(FORK) = {ROLE_ADMIN, SCOPE_EITHER, &fork_call},
};

const call_entry *call_find(Mashzal__Request__CallCase which) {
    return (size_t)which < COUNT_OF(table) && table[which].info ? &table[which] : NULL;
}
