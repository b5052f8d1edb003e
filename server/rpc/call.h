// One request on its way through the server, and what the stages of many calls need. A call holds
// only what any of its stages may touch; pipeline.h has what belongs to the loop thread.
#pragma once

#include "server/engine/runner.h"
#include "server/store/rom_library.h"
#include "server/store/store.h"

typedef struct call {
    job job; ///< `job.error` is the call's error at every stage.
    Mashzal__Request *request;
    const limits *limits;
    const rom_library *roms;
    budget *budget; ///< The caller's. It is set when the call starts.
    message *reply; ///< NULL for one with no result.
    batch batch;    ///< What `before` or `after` puts here is done before the next stage.
    void *scratch;  ///< `scratch_bytes` of zeros, for the stages to share.
    void *context;  ///< For an internal call, what its maker gave.
    /// `before` or `work` may set this, for work that cannot be cut into slices and so must not
    /// hold a worker. It is done before the next stage, on a thread of libuv's pool.
    bool (*blocking)(struct call *c, error_info *err);
    uint64_t ticket; ///< For a hook that has received the call from elsewhere, to answer it by.
} call;

/// A stage on the loop thread. It fails by setting the call's error.
typedef bool call_stage(call *c, error_info *err);
/// The stage that has the session's machine, on a worker.
typedef bool call_work(call *c, runner *r, error_info *err);
/// Long work that needs no session, on a background thread. It is called again and again until
/// it returns true or sets the error, and should do about a frame's worth each time.
typedef bool call_background(call *c, error_info *err);
/// The last stage, on the loop thread. It frees the scratch's contents and undoes what has failed.
typedef void call_cleanup(call *c);

/// The stages come in this order, and any may be NULL. The first error skips all but `finally`.
typedef struct call_stages {
    call_stage *before;
    call_work *work;    ///< Skipped if there is no session, or `before` has set it to NULL.
    call_stage *launch; ///< Starts other work. Unless it fails, the call waits for call_resume.
    call_background *background;
    call_stage *after;
    call_cleanup *finally;
    size_t scratch_bytes;
    /// `work` takes a time that grows with a file or a medium, so it is done on a background
    /// thread.
    /// So is that of any long request.
    bool work_is_slow;
} call_stages;

static inline call *call_of(job *j) {
    return CONTAINER_OF(j, call, job);
}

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

/// The most that the caller may bring into the session's slots now: at most `file_bytes`.
size_t call_media_room(const call *c, runner *r);

/// Applies an action for the caller, and records it.
bool call_act(const call *c, runner *r, action *a, error_info *err);

/// Records that the caller has changed the machine in some other way, whose clock was at `cycle`
/// before, and charges the caller for new media. The reply waits until that is in the store.
void call_note_change(call *c, runner *r, uint64_t cycle);
