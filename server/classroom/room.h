// A classroom: the teacher's session, and one for each pupil. A room lasts as long as the teacher's
// session, and is stored in the records of its sessions. Loop thread only.
#pragma once

#include "server/classroom/join_codes.h"
#include "server/classroom/look_alike.h"
#include "server/session/client.h"
#include "server/util/arena.h"

/// The classroom's attachment to a session in a room.
typedef struct membership {
    struct room *room;
    struct pupil *pupil; ///< NULL for the teacher's session.
} membership;

typedef struct room {
    membership teacher_membership;
    session *teacher_session;
    char teacher[ID_LENGTH + 1]; ///< The id of the token that opened it.
    char code[CODE_LENGTH + 1];
    bool joining, paused, locked;
    session *shown; ///< Or NULL.
    list pupils;    ///< In the order of joining. The newest may not be open yet.
    list subscribers;
    list_node in_classroom;
    bool busy; ///< Something is being handed out, collected or checked.

    uint64_t start_changes; ///< Counts the calls of room_put_start.

    // Private.
    bool changed;
    char shown_at_start[ID_LENGTH + 1];
    buffer addresses;
} room;

typedef struct pupil {
    membership membership;
    session *session;
    list_node in_room;
    char pin[PIN_LENGTH + 1];
    bool hand_raised;
    bool present_elsewhere; ///< As the node that has the room says.
    throttle wrong_pins;
    name_shape name_shape;
} pupil;

/// NULL for a session in no room.
room *room_of(const session *s);
/// NULL unless it is a pupil's session.
pupil *pupil_of(const session *s);

/// Makes a session the teacher's in a new room that is open for joining.
room *room_new(session *teacher_session, const char *teacher);
/// Makes a session a pupil's, with a new PIN.
pupil *room_admit(room *rm, session *s);
/// The session is going out of memory. If it is the teacher's, so does the room.
void room_leave(session *s);

void room_renew_code(room *rm);
/// Takes a code as it was typed.
room *room_find(const registry *reg, const char *code);
/// The pupil of that name or else of one that looks like it, or NULL.
pupil *room_find_pupil(const room *rm, const char *name);

/// Lets the pupils watch one of the room's sessions, or with NULL none.
void room_show(room *rm, session *s);

/// Remembers an address that someone of the room has come from.
void room_add_address(room *rm, const char *address);
bool room_knows_address(const room *rm, const char *address);

/// Fills in, and brings back, the room's part of a session's record. The teacher's comes first.
void room_pack(const session *s, arena *memory, Mashzal__Stored__SessionRecord *to);
void room_unpack(session *s, const Mashzal__Stored__SessionRecord *from);
/// Takes what may change in it, but for the session that is shown.
void room_update(session *s, const Mashzal__Stored__SessionRecord *from);

/// These add to a batch: the state in which new pupils start, as a library's snapshot holds it.
void room_put_start(room *rm, const saved_state *initial, batch *b);
void room_get_start(const room *rm, batch *b);

/// For any thread: a new machine from the start that a batch has read last of all.
machine *room_open_start(const batch *b, error_info *err);
