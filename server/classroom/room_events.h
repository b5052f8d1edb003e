// What teachers and pupils are told of their room.
#pragma once

#include "server/classroom/room.h"

bool pupil_is_present(const pupil *p);

/// The room with all its pupils and its code, or with `only` what that pupil may know.
Mashzal__Room *room_describe(arena *a, const room *rm, const pupil *only);
/// As much of it as a client may see, or NULL if that is nothing.
Mashzal__Room *room_describe_for(arena *a, const room *rm, const client *c);

/// Has the subscribers told soon.
void room_changed(room *rm);
/// Tells them now, if it has changed.
void room_announce(room *rm);

/// Has the client told of this room's changes, in place of any other room's.
void room_subscribe(room *rm, client *c);
void room_unsubscribe(client *c);
