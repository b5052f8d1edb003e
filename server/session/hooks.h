// How upper layers take part in what sessions and clients do, with no upper layer named here.
// Loop thread only.
#pragma once

#include "server/auth/token.h"
#include "server/engine/runner.h"
#include "server/util/arena.h"
#include "stored.pb-c.h"

typedef struct client client;
typedef struct registry registry;
typedef struct session session;

enum {
    MOST_HOOK_TABLES = 3,
};

/// One layer's callbacks. Any may be NULL. They come for all sessions, so a layer looks at its
/// attachment to tell its own.
typedef struct session_hooks {
    /// Something about the session has changed. It may not be open.
    void (*changed)(session *s);
    /// Its viewers have just been told of a change.
    void (*announced)(session *s);
    /// A client has presented or given up one of its tokens.
    void (*presence_changed)(session *s);
    /// It has left the registry. Its last save may yet be stored.
    void (*removed)(session *s);
    void (*freed)(session *s);

    void (*ticked)(session *s, message *tick, tick_kind kind);
    /// Its `thumbnail` is about to go to those who lack it.
    void (*thumbnail_ready)(session *s);
    /// A viewer of a remote session needs a keyframe.
    void (*keyframe_wanted)(session *s);

    /// `holder` has just lost the token, which is about to be freed.
    void (*token_revoked)(const token *t, client *holder, const char *reason);
    void (*client_left)(client *c);
    /// As in server/session/reconnection.h.
    void (*client_heard)(client *c);
    void (*client_unheard)(client *c);
    /// `successor` has taken over a trial of this process's, and with it the token.
    void (*trial_handed_over)(client *successor, const token *t);

    /// These write and read the layer's part of a session's record, and of its description.
    void (*pack)(const session *s, arena *memory, Mashzal__Stored__SessionRecord *to);
    void (*unpack)(session *s, const Mashzal__Stored__SessionRecord *from);
    void (*describe)(const session *s, Mashzal__Session *to);

    /// The role that a token gives in a session that it does not name.
    role (*role_in)(const token *t, const session *s);
    /// The name that the token's holders go by whatever they call themselves, or NULL.
    const char *(*holder_name)(const token *t);
    bool (*locks_keyboard)(const session *s);
    /// If other processes read the session's records: the id of the one that may write them.
    const char *(*record_owner)(const session *s);
} session_hooks;

/// Each table of hooks has one pointer of its own in the registry, each session and each client.
typedef struct attachments {
    void *slots[MOST_HOOK_TABLES];
} attachments;

// NOLINTBEGIN(bugprone-macro-parentheses): a member's name cannot stand in parentheses.
/// Runs for each of `owner->hooks` that has the callback `name`, with the index `i`.
#define EACH_HOOK(i, owner, name)                    \
    for (size_t i = 0; i < (owner)->hook_count; i++) \
        if ((owner)->hooks[i]->name)

#define CALL_HOOKS(owner, name, ...)                 \
    do {                                             \
        EACH_HOOK (hook, owner, name)                \
            (owner)->hooks[hook]->name(__VA_ARGS__); \
    } while (false)
// NOLINTEND(bugprone-macro-parentheses)

/// Before there are sessions or clients. `context` becomes the table's attachment to the registry.
void hooks_add(registry *reg, const session_hooks *hooks, void *context);

/// The index of a table's pointer in `attachments`. The table must have been added.
size_t hooks_slot(const registry *reg, const session_hooks *hooks);
