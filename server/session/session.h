// The loop thread's half of a session. Its machine is with its runner, on the workers.
#pragma once

#include "server/session/registry.h"
#include "server/util/throttle.h"

typedef struct sharing {
    Mashzal__KeyboardMode keyboard;
    bool published, tryable;
} sharing;

struct session {
    char id[ID_LENGTH + 1];
    /// The id of the session that this one is stored under and ends with, or else its own.
    char root[ID_LENGTH + 1];
    char *name;
    registry *registry;
    uint32_t stream;
    uint64_t created; ///< Unix time.
    uint64_t ends;    ///< For a spectator's trial, the Unix time at which it closes.
    uint64_t maker;   ///< The client that a transient session ends with.
    bool open;
    bool durable; ///< It is in the store.
    bool asleep;
    bool remote;       ///< Another process runs it, and `status` is all that is known of it.
    char *store_error; ///< Why it is not saved, or NULL.
    buffer status;     ///< A packed Session, as the runner last reported it.
    runner *runner;
    /// It pays for the runner's time. It is set before the session opens, or else is the owner's.
    budget *budget;
    unsigned calls; ///< Those that the runner has. They keep it awake.

    list tokens, participants;
    unsigned viewers;
    role manager_role; ///< The least that may share, lock and close it.
    sharing sharing;
    struct participant *holder; ///< Of the keyboard, or NULL.
    throttle screen_reads;      ///< Its spectators' screenshots and readings of text.
    bool keyframe_coming;
    message *thumbnail; ///< The latest, or NULL.

    attachments attachments;

    // Private to this folder.
    list_node in_registry, in_changed;
    bool held;           ///< The runner waits for SIGNAL_RESUME.
    uint64_t held_since; ///< On the loop's clock.
    bool waking;
    bool falling_asleep;             ///< Its last save is under way, and no one has used it since.
    unsigned saves;                  ///< How many the store is writing.
    struct store_request *next_save; ///< The one that waits for those, or NULL.
    list deferred;                   ///< Jobs that wait for the waking.
    uint64_t last_used;              ///< On the loop's clock.
    list keyboard_queue;             ///< Participants who wait for the keyboard.
    unsigned thumbnail_viewers;
    bool thumbnail_coming;
};

static inline bool session_has_parent(const session *s) {
    return strcmp(s->root, s->id) != 0;
}

/// A sleeping session that no one can find until it is opened. A NULL `id` makes a new one.
session *session_new(registry *reg, const char *id, const char *name, bool durable);
void session_open(session *s);
session *session_find(const registry *reg, const char *id);
/// Also finds one that is not open yet.
session *session_find_any(const registry *reg, const char *id);

/// Takes a packed Session.
void session_set_status(session *s, bytes status);

/// Asks for ticks, and for a keyframe.
void session_watch(session *s);

/// Tells viewers and subscribers soon; several changes make one event.
void session_changed(session *s);

/// Ends the session and its tokens in memory, and tells its viewers why. It is freed once its jobs
/// have been delivered.
void session_close(session *s, const char *reason);

/// Takes it out of memory without telling anyone that it has ended.
void session_remove(session *s, const char *reason);

/// For when its runner has closed.
void session_free(session *s);
