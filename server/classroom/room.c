#include "server/classroom/room.h"

#include <sodium.h>
#include <stdlib.h>

#include "server/classroom/classroom.h"
#include "server/classroom/room_events.h"
#include "server/rpc/setup.h"
#include "server/session/access.h"
#include "server/session/records.h"
#include "server/session/session.h"
#include "server/store/keys.h"

enum {
    MOST_ADDRESSES = 256,
};

static void **membership_slot(const session *s) {
    return &((session *)s)->attachments.slots[classroom_slot(s->registry)];
}

room *room_of(const session *s) {
    const membership *m = *membership_slot(s);
    return m ? m->room : NULL;
}

pupil *pupil_of(const session *s) {
    const membership *m = *membership_slot(s);
    return m ? m->pupil : NULL;
}

static void enter(session *s, membership *m) {
    *membership_slot(s) = m;
    s->manager_role = ROLE_TEACHER;
}

room *room_new(session *teacher_session, const char *teacher) {
    room *rm = must_allocate(1, sizeof *rm);
    rm->teacher_membership.room = rm;
    enter(teacher_session, &rm->teacher_membership);
    rm->teacher_session = teacher_session;
    snprintf(rm->teacher, sizeof rm->teacher, "%s", teacher);
    rm->joining = true;
    room_renew_code(rm);
    list_append(&classroom_of(teacher_session->registry)->rooms, &rm->in_classroom);
    return rm;
}

pupil *room_admit(room *rm, session *s) {
    pupil *p = must_allocate(1, sizeof *p);
    p->membership = (membership){rm, p};
    enter(s, &p->membership);
    memcpy(s->root, rm->teacher_session->id, sizeof s->root);
    p->session = s;
    p->name_shape = name_shape_of(s->name);
    pin_make(p->pin);
    list_append(&rm->pupils, &p->in_room);
    return p;
}

static void remove_pupil(pupil *p) {
    *membership_slot(p->session) = NULL;
    list_remove(&p->in_room);
    free(p);
}

void room_leave(session *s) {
    room *rm = room_of(s);
    if (!rm)
        return;
    if (rm->shown == s)
        rm->shown = NULL;
    if (pupil_of(s)) {
        remove_pupil(pupil_of(s));
        room_changed(rm);
        return;
    }
    LIST_DRAIN (pupil, p, &rm->pupils, in_room)
        remove_pupil(p);
    while (list_pop(&rm->subscribers)) {
    }
    list_remove(&rm->in_classroom);
    buffer_free(&rm->addresses);
    free(rm);
    *membership_slot(s) = NULL;
}

void room_renew_code(room *rm) {
    char code[CODE_LENGTH + 1];
    do
        join_code_make(code);
    while (room_find(rm->teacher_session->registry, code));
    memcpy(rm->code, code, sizeof code);
}

room *room_find(const registry *reg, const char *code) {
    char plain[CODE_LENGTH + 1];
    if (join_code_read(code, plain))
        LIST_EACH (room, rm, &classroom_of(reg)->rooms, in_classroom)
            if (sodium_memcmp(rm->code, plain, CODE_LENGTH) == 0)
                return rm;
    return NULL;
}

pupil *room_find_pupil(const room *rm, const char *name) {
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        if (pupil_name_matches(p->session->name, name))
            return p;
    name_shape shape = name_shape_of(name);
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        if (name_shapes_match(p->name_shape, shape))
            return p;
    return NULL;
}

static void stop_showing(room *rm, session *before) {
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        LIST_EACH (token, t, &p->session->tokens, in_session)
            if (t->role == ROLE_OWNER)
                token_withdraw(t, before, "it is no longer shown to the class");
}

void room_show(room *rm, session *s) {
    session *before = rm->shown;
    rm->shown = s;
    if (before)
        stop_showing(rm, before);
    if (s)
        session_changed(s);
    room_changed(rm);
}

void room_add_address(room *rm, const char *address) {
    if (room_knows_address(rm, address))
        return;
    if (rm->addresses.size >= MOST_ADDRESSES * sizeof(digest))
        rm->addresses.size = 0;
    buffer_add(&rm->addresses, digest_of(bytes_of_text(address)).value, sizeof(digest));
}

bool room_knows_address(const room *rm, const char *address) {
    digest wanted = digest_of(bytes_of_text(address));
    for (size_t at = 0; at < rm->addresses.size; at += sizeof wanted)
        if (memcmp(rm->addresses.data + at, &wanted, sizeof wanted) == 0)
            return true;
    return false;
}

void room_pack(const session *s, arena *memory, Mashzal__Stored__SessionRecord *to) {
    room *rm = room_of(s);
    if (pupil_of(s)) {
        to->pupil = arena_message(memory, &mashzal__stored__pupil_record__descriptor);
        to->pupil->room = rm->teacher_session->id;
        to->pupil->pin = pupil_of(s)->pin;
        to->pupil->hand_raised = pupil_of(s)->hand_raised;
    } else if (rm) {
        to->room = arena_message(memory, &mashzal__stored__room_record__descriptor);
        to->room->teacher = rm->teacher;
        to->room->code = rm->code;
        to->room->joining = rm->joining;
        to->room->paused = rm->paused;
        to->room->locked = rm->locked;
        to->room->shown = rm->shown ? rm->shown->id : NULL;
    }
}

void room_update(session *s, const Mashzal__Stored__SessionRecord *from) {
    room *rm = room_of(s);
    if (pupil_of(s) && from->pupil) {
        snprintf(pupil_of(s)->pin, sizeof pupil_of(s)->pin, "%s", from->pupil->pin);
        pupil_of(s)->hand_raised = from->pupil->hand_raised;
    } else if (rm && from->room) {
        snprintf(rm->code, sizeof rm->code, "%s", from->room->code);
        rm->joining = from->room->joining;
        rm->paused = from->room->paused;
        rm->locked = from->room->locked;
    }
}

void room_unpack(session *s, const Mashzal__Stored__SessionRecord *from) {
    const session *teacher_session =
        from->pupil ? session_find(s->registry, from->pupil->room) : NULL;
    if (teacher_session && room_of(teacher_session)) {
        room_admit(room_of(teacher_session), s);
    } else if (from->room) {
        room *rm = room_new(s, from->room->teacher);
        snprintf(rm->shown_at_start, sizeof rm->shown_at_start, "%s", from->room->shown);
    }
    room_update(s, from);
    room *joined = room_of(s);
    if (joined && strcmp(joined->shown_at_start, s->id) == 0)
        joined->shown = s;
}

void room_put_start(room *rm, const saved_state *initial, batch *b) {
    rm->start_changes++;
    b->group = session_record_group(rm->teacher_session);
    record r;
    record_copy(&r, &initial->recording);
    r.key = start_key(rm->teacher_session->id);
    r.parent = session_key(rm->teacher_session->id);
    batch_put(b, &r);
}

void room_get_start(const room *rm, batch *b) {
    b->group = session_record_group(rm->teacher_session);
    batch_get(b, start_key(rm->teacher_session->id));
}

machine *room_open_start(const batch *b, error_info *err) {
    size_t count;
    const record *found = batch_found(b, &count);
    if (count && key_after(found[count - 1].key.text, start_key("")))
        return setup_open_record(&found[count - 1], err);
    error_set(err, ERROR_DAMAGED_FILE, "the store lacks the room's starting state");
    return NULL;
}
