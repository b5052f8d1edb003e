// A session's records in the store.
#pragma once

#include "server/session/session.h"

/// If other processes read the session's records: the id of the one that may write them. Else NULL.
const char *session_record_owner(const session *s);

/// A transient session has records too if other processes must know of it.
bool session_is_recorded(const session *s);

record_group session_record_group(const session *s);

/// These add to a batch what makes a change last.
void session_put(session *s, batch *b);
void session_put_state(const session *s, const saved_state *saved, batch *b);
void session_put_deletion(const session *s, batch *b);

/// Deletes its records, with no one waiting for that.
void session_delete(const session *s);

/// An empty batch that frees itself when the store has run it, whatever the outcome.
batch *batch_new_unattended(void);

/// Brings a session back, asleep.
session *session_unpack(registry *reg, const Mashzal__Stored__SessionRecord *body);
/// Gives the session that a Progress record belongs to the status that it holds.
void session_unpack_status(registry *reg, const record *progress);

/// Stands in for a session's record that is damaged: the session is private, and in no room.
Mashzal__Stored__SessionRecord session_record_after_damage(const char *id);
