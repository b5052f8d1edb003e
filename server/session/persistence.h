// A session's machine between memory and the store: saving, falling asleep and waking.
#pragma once

#include "server/session/session.h"

/// Gives a session that was just opened its machine.
void session_start(session *s, const saved_state *initial);

/// Hands a job to the runner, and wakes the session for it if need be.
void session_submit(session *s, job *j);
void session_wake(session *s);

/// Writes a runner's save to the store. After the `last`, an idle session falls asleep.
void session_save(session *s, const saved_state *saved, bool last);
void session_drop_next_save(session *s);

/// The store may lack what the session has saved. If it is awake, it saves its state anew.
void session_save_anew(session *s);

/// Has the sessions that no one has used for a while saved, so that they fall asleep.
void registry_sleep_idle(registry *reg);
