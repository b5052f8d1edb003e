// A classroom: the teacher's machine, which is its desk, and a session for each pupil. A room lasts
// as long as its desk, and is stored in the records of its sessions. Loop thread only.
#pragma once

#include "server/classroom/join_codes.h"
#include "server/session/registry.h"
#include "server/util/arena.h"

typedef struct room {
    session *teacher_session;
    char teacher[ID_LENGTH + 1]; ///< The id of the token that opened it.
    char code[CODE_LENGTH + 1];
    bool joining, paused, locked;
    session *shown;   ///< Or NULL.
    list pupils;      ///< In the order of joining. The newest may not be open yet.
    list subscribers; ///< Clients.
    list_node in_registry;
    bool busy; ///< Something is being handed out, collected or checked.

    // Private.
    bool changed;
    char shown_at_start[ID_LENGTH + 1];
    buffer addresses;
} room;

typedef struct pupil {
    session *session;
    list_node in_room;
    char pin[PIN_LENGTH + 1];
    bool hand_raised;
    bool present_elsewhere; ///< As the node that has the room says.
    throttle wrong_pins;
} pupil;

/// Makes a session the desk of a room that is open for joining.
room *room_new(session *teacher_session, const char *teacher);
/// Makes a session a pupil's, with a new PIN.
pupil *room_admit(room *rm, session *s);
/// The session is going out of memory. If it is a desk, so does the room.
void room_leave(session *s);

void room_renew_code(room *rm);
/// Takes a code as it was typed.
room *room_find(const registry *reg, const char *code);
pupil *room_find_pupil(const room *rm, const char *name);

/// Lets the pupils watch one of the room's sessions, or with NULL none.
void room_show(room *rm, session *s);

/// Remembers an address that someone of the room has come from.
void room_add_address(room *rm, const char *address);
bool room_knows_address(const room *rm, const char *address);

/// Fills in, and brings back, the room's part of a session's record. A desk comes back first.
void room_pack(const session *s, arena *memory, Mashzal__Stored__SessionRecord *to);
void room_unpack(session *s, const Mashzal__Stored__SessionRecord *from);
/// Takes what may change in it, but for the session that is shown.
void room_update(session *s, const Mashzal__Stored__SessionRecord *from);

// news.c

bool pupil_is_present(const pupil *p);

/// The room with all its pupils and its code, or with `only` what that pupil may know.
Mashzal__Room *room_describe(arena *a, const room *rm, const pupil *only);
/// As much of it as a client may see, or NULL if that is nothing.
Mashzal__Room *room_describe_for(arena *a, const room *rm, const client *c);

/// Has the followers told soon.
void room_changed(room *rm);
/// Tells them now, if it has changed.
void room_announce(room *rm);

// session/keeping.c

/// These add to a batch: the state in which new pupils start, as a library's snapshot holds it.
void room_put_start(const room *rm, const saved_state *initial, batch *b);
void room_get_start(const room *rm, batch *b);
