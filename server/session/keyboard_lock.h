// Who may change a machine: everyone, the one who holds its keyboard, or only its manager.
#pragma once

#include "server/session/participant.h"

/// The session's own mode, unless a hook locks it.
Mashzal__KeyboardMode keyboard_lock_mode(const session *s);

/// Whether the client may change the machine now, or with `keys` use its keyboard.
bool keyboard_lock_allows(const client *c, const session *s, bool keys, error_info *err);

/// Makes a participant the holder, or with NULL no one. The keys of all who are shut out go up.
void keyboard_lock_give(session *s, participant *to);
void keyboard_lock_ask(participant *part);
/// Gives up the keyboard, or the place in the queue for it.
void keyboard_lock_release(participant *part);
/// Passes the keyboard, or the place in line for it, to another client.
void keyboard_lock_hand_over(participant *part, client *successor);
/// The mode has changed: the queue is emptied, and only a manager keeps the keyboard.
void keyboard_lock_reset(session *s);
/// Takes the keyboard from a holder who has fallen silent.
void keyboard_lock_expire(session *s);
