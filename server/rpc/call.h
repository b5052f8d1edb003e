// One request on its way through the server, and the table that says what to do with each kind.
#pragma once

#include "server/app/server.h"

typedef struct call {
    job job; ///< `job.error` is the call's error at every stage.
    const struct call_stages *info;
    Mashzal__Request *request;
    const limits *limits;
    const rom_library *roms;
    message *reply; ///< NULL for one with no result.
    batch batch;    ///< What `before` or `after` puts here is done before the next stage.
    void *scratch;  ///< `info->scratch_bytes` of zeros, for the stages to share.

    // Loop thread only.
    client *client;
    server *server;
    session *session; ///< NULL if there is none, or it has closed meanwhile.

    struct pupil_task *pupil_task; ///< Set if the server has made this call, on a tour of a room.

    uint64_t ticket; ///< Set if another node has forwarded it, and waits for the answer.

    char session_id[ID_LENGTH + 1]; ///< Of the one that it had after `before`.

    // Private to pipeline.c.
    list_node in_client;
    size_t request_size, held_bytes;
    unsigned stage;
    task background;
    atomic_bool abandoned;
} call;

/// A stage on the loop thread. It fails by setting the call's error.
typedef bool call_stage(call *c, error_info *err);
/// The stage that has the session's machine, on a worker.
typedef bool call_work(call *c, runner *r, error_info *err);
/// Long work that needs no session, on a worker, in spare time. It is called again and again until
/// it returns true or sets the error, and should do about a frame's worth each time.
typedef bool call_background(call *c, error_info *err);
/// The last stage, on the loop thread. It frees the scratch's contents and undoes what has failed.
typedef void call_cleanup(call *c);

typedef enum call_scope {
    SCOPE_SERVER,  ///< The role may come from any of the client's tokens.
    SCOPE_SESSION, ///< It must be a role in the request's session.
    SCOPE_EITHER,  ///< The same, but an admin need not name a session.
    SCOPE_ROOM,    ///< As SCOPE_SESSION, and the session must be in a room.
} call_scope;

/// What a call needs besides a role.
typedef enum call_rule {
    RULE_NONE,
    RULE_CHANGES, ///< The lease must allow a change to the machine.
    RULE_KEYS,    ///< It must allow keys.
    RULE_MANAGES, ///< The caller must govern the session.
} call_rule;

/// The stages come in this order, and any may be NULL. The first error skips all but `finally`.
typedef struct call_stages {
    call_stage *before;
    call_work *work; ///< Skipped if there is no session, or `before` has set it to NULL.
    call_background *background;
    call_stage *after;
    call_cleanup *finally;
    /// Comes between `work` and `background`. Unless it fails, the call waits for call_resume.
    call_stage *launch;
    size_t scratch_bytes;
    bool heavy; ///< It holds much memory, so a client may have only a few at a time.
} call_stages;

/// Who may make a call.
typedef struct call_entry {
    role least;
    call_scope scope;
    call_rule rule;
    const call_stages *info;
} call_entry;

/// The entry for a member of Request.call, or NULL.
const call_entry *call_find(Mashzal__Request__CallCase which);

static inline call *call_of(job *j) {
    return CONTAINER_OF(j, call, job);
}

/// It takes the request over.
call *call_new(client *caller, Mashzal__Request *request, size_t size);
/// Takes the call through its stages, or, if it was not admitted, just answers it.
void call_start(call *c, bool admitted);
/// Answers a call that has had no stage here, with its `reply` or its error.
void call_end(call *c);
/// Goes on after `launch`, which must have returned.
void call_resume(call *c);
/// The client's connection has closed: its chores end early, and it is freed after its last call.
void call_abandon_all(client *caller);

/// Counts `size` more bytes as in transit until the call ends. Any stage may ask.
bool call_hold(call *c, size_t size, error_info *err);

/// Packs the reply now; it is sent when the call ends without an error.
bool call_reply(call *c, Mashzal__Reply *reply);

// NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot stand in parentheses.
#define CALL_REPLY(c, CASE, member, value)                                                        \
    call_reply(c, &(Mashzal__Reply){.base = PROTOBUF_C_MESSAGE_INIT(&mashzal__reply__descriptor), \
                                    .result_case = MASHZAL__REPLY__RESULT_##CASE,                 \
                                    .member = (value)})
// NOLINTEND(bugprone-macro-parentheses)

bool call_reply_file(call *c, const char *name, bytes contents);
bool call_reply_named(call *c, const char *stem, const char *extension, const buffer *contents);
bool call_reply_screenshot(call *c, const machine *m, error_info *err);

/// These check what a client sent against the limits.
bool call_check_name(const call *c, const char *name, error_info *err);
bool call_check_file(const call *c, const Mashzal__File *file, error_info *err);

/// The most that a snapshot or a replay may unpack to.
size_t call_unpacked_limit(const call *c);

/// Applies an action for the caller, and records it.
bool call_act(const call *c, runner *r, action *a, error_info *err);

/// Records that the caller has changed the machine in some other way, whose clock was at `cycle`
/// before. The reply waits until that is in the store.
void call_note_change(call *c, runner *r, uint64_t cycle);

/// For `before`: has the contents of a library item that the caller may use put in `batch.found`.
bool call_fetch_item(call *c, const char *id, Mashzal__ItemKind kind, const item **found,
                     error_info *err);

/// The contents of the medium that was fetched in this place.
bool call_fetched_medium(const call *c, size_t index, bytes *contents, error_info *err);

/// Deletes the items that belong to a session.
void call_delete_items(call *c, const session *s);

/// Whether the caller's address has sent too many wrong tokens, codes and PINs.
bool call_is_throttled(const call *c);
/// Counts one more of them, and fails with `why` or, if they are too many, with RATE_LIMITED.
bool call_refuse_guess(call *c, const char *why, error_info *err);

/// The room that a JoinRoom may enter, or NULL.
struct room *call_find_room(const call *c);

/// Fails unless the session is still open.
call_stage call_check_open;

/// Replies with the session as it is now.
call_stage call_reply_session;
/// Replies with its room, as much of it as the caller may see.
call_stage call_reply_room;

// Each of the *_calls.c files defines the entries for its calls.
extern const call_stages hello_call, invite_call, list_invitations_call, revoke_call;
extern const call_stages describe_machines_call, list_sessions_call, get_session_call, attach_call,
    detach_call, close_session_call;
extern const call_stages create_session_call, fork_call;
extern const call_stages configure_call, reset_call, save_snapshot_call, restore_snapshot_call;
extern const call_stages input_call, type_call, press_call;
extern const call_stages load_call, insert_blank_call, eject_call, export_media_call;
extern const call_stages set_paused_call, set_speed_call, run_call;
extern const call_stages read_text_call, screenshot_call, read_memory_call, write_memory_call,
    jump_call, hash_state_call;
extern const call_stages keep_snapshot_call, keep_medium_call, list_items_call, fetch_item_call,
    delete_item_call;
extern const call_stages read_cpu_call, set_register_call, disassemble_call, set_breakpoints_call,
    step_call;
extern const call_stages get_timeline_call, seek_call, branch_call, preview_call;
extern const call_stages export_replay_call, verify_replay_call;
extern const call_stages set_sharing_call, keyboard_call, list_people_call, try_session_call;
extern const call_stages open_room_call, join_room_call;
extern const call_stages list_rooms_call, get_room_call, raise_hand_call, set_joining_call,
    reset_pin_call, show_to_class_call, close_room_call;
extern const call_stages command_room_call, hand_out_call, collect_room_call, check_room_call;
