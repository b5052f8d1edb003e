#include "server/classroom/room.h"

#include <sodium.h>
#include <stdlib.h>

enum {
    MOST_ADDRESSES = 256,
};

room *room_new(session *teacher_session, const char *teacher) {
    room *rm = teacher_session->room = must_allocate(1, sizeof *rm);
    rm->teacher_session = teacher_session;
    snprintf(rm->teacher, sizeof rm->teacher, "%s", teacher);
    rm->joining = true;
    room_renew_code(rm);
    list_append(&teacher_session->registry->rooms, &rm->in_registry);
    return rm;
}

pupil *room_admit(room *rm, session *s) {
    pupil *p = s->pupil = must_allocate(1, sizeof *p);
    s->room = rm;
    memcpy(s->root, rm->teacher_session->id, sizeof s->root);
    p->session = s;
    pin_make(p->pin);
    list_append(&rm->pupils, &p->in_room);
    return p;
}

static void dismiss(pupil *p) {
    p->session->room = NULL;
    p->session->pupil = NULL;
    list_remove(&p->in_room);
    free(p);
}

void room_leave(session *s) {
    room *rm = s->room;
    if (!rm)
        return;
    if (rm->shown == s)
        rm->shown = NULL;
    if (s->pupil) {
        dismiss(s->pupil);
        room_changed(rm);
        return;
    }
    LIST_DRAIN (pupil, p, &rm->pupils, in_room)
        dismiss(p);
    while (list_pop(&rm->subscribers)) {
    }
    list_remove(&rm->in_registry);
    buffer_free(&rm->addresses);
    free(rm);
    s->room = NULL;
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
        LIST_EACH (room, rm, &reg->rooms, in_registry)
            if (sodium_memcmp(rm->code, plain, CODE_LENGTH) == 0)
                return rm;
    return NULL;
}

pupil *room_find_pupil(const room *rm, const char *name) {
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        if (pupil_name_matches(p->session->name, name))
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
    room *rm = s->room;
    if (s->pupil) {
        to->pupil = arena_message(memory, &mashzal__stored__pupil_record__descriptor);
        to->pupil->room = rm->teacher_session->id;
        to->pupil->pin = s->pupil->pin;
        to->pupil->hand_raised = s->pupil->hand_raised;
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
    room *rm = s->room;
    if (s->pupil && from->pupil) {
        snprintf(s->pupil->pin, sizeof s->pupil->pin, "%s", from->pupil->pin);
        s->pupil->hand_raised = from->pupil->hand_raised;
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
    if (teacher_session && teacher_session->room) {
        room_admit(teacher_session->room, s);
    } else if (from->room) {
        room *rm = room_new(s, from->room->teacher);
        snprintf(rm->shown_at_start, sizeof rm->shown_at_start, "%s", from->room->shown);
    }
    room_update(s, from);
    if (s->room && strcmp(s->room->shown_at_start, s->id) == 0)
        s->room->shown = s;
}
