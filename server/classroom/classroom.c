#include "server/classroom/classroom.h"

#include "server/classroom/check_calls.h"
#include "server/classroom/collect_calls.h"
#include "server/classroom/command_calls.h"
#include "server/classroom/hand_out_calls.h"
#include "server/classroom/join_calls.h"
#include "server/classroom/open_room_calls.h"
#include "server/classroom/room.h"
#include "server/classroom/room_calls.h"
#include "server/classroom/room_events.h"
#include "server/rpc/method.h"
#include "server/rpc/pipeline.h"
#include "server/session/access.h"
#include "server/session/hooks.h"

static bool is_pupils(const token *t) {
    return t->session && pupil_of(t->session) && t->role == ROLE_OWNER;
}

static role role_in(const token *t, const session *s) {
    const room *rm = room_of(s);
    if (!rm)
        return ROLE_NONE;
    if (t->role == ROLE_TEACHER)
        return strcmp(rm->teacher, t->id) == 0 ? ROLE_TEACHER : ROLE_NONE;
    return rm->shown == s && is_pupils(t) && room_of(t->session) == rm ? ROLE_SPECTATOR : ROLE_NONE;
}

static const char *holder_name(const token *t) {
    return is_pupils(t) ? t->session->name : NULL;
}

static bool locks_keyboard(const session *s) {
    return pupil_of(s) && (room_of(s)->locked || room_of(s)->paused);
}

static void on_announced(session *s) {
    if (room_of(s))
        room_announce(room_of(s));
}

static void on_presence_changed(session *s) {
    if (pupil_of(s))
        room_changed(room_of(s));
}

/// A pupil's token also let its holder watch the session that is shown to the class.
static void on_token_revoked(const token *t, client *holder, const char *reason) {
    if (is_pupils(t) && room_of(t->session)->shown != t->session)
        client_demote(holder, room_of(t->session)->shown, reason);
}

static void describe(const session *s, Mashzal__Session *to) {
    to->room = room_of(s) ? room_of(s)->teacher_session->id : NULL;
}

static const session_hooks hooks = {
    .announced = on_announced,
    .presence_changed = on_presence_changed,
    .removed = room_leave,
    .token_revoked = on_token_revoked,
    .client_left = room_unsubscribe,
    .pack = room_pack,
    .unpack = room_unpack,
    .describe = describe,
    .role_in = role_in,
    .holder_name = holder_name,
    .locks_keyboard = locks_keyboard,
};

static bool admit(const call *c, const rpc_method *method, error_info *err) {
    const session *s = call_session(c);
    if (!s || !room_of(s))
        return method->scope != SCOPE_ROOM ||
               error_raise(err, ERROR_INVALID_ARGUMENT, "the session is in no room");
    if (method->which == MASHZAL__REQUEST__CALL_CLOSE_SESSION && !pupil_of(s))
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "the teacher's machine closes with its room; close that");
    const Mashzal__Sharing *wanted = method->which == MASHZAL__REQUEST__CALL_SET_SHARING
                                         ? c->request->set_sharing->sharing
                                         : NULL;
    if (wanted && pupil_of(s) && (wanted->published || wanted->tryable))
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "a pupil's machine cannot be published or tried");
    return true;
}

void classroom_attach(classroom *cr, service *s) {
    static const call_hooks on_calls = {.admit = admit};
    hooks_add(&s->registry, &hooks, cr);
    service_add_hooks(s, &on_calls);
}

void classroom_add_methods(rpc_table *table) {
    rpc_table_add(table, check_methods);
    rpc_table_add(table, join_methods);
    rpc_table_add(table, collect_methods);
    rpc_table_add(table, command_methods);
    rpc_table_add(table, hand_out_methods);
    rpc_table_add(table, open_room_methods);
    rpc_table_add(table, room_methods);
}

classroom *classroom_of(const registry *reg) {
    return reg->attachments.slots[classroom_slot(reg)];
}

size_t classroom_slot(const registry *reg) {
    return hooks_slot(reg, &hooks);
}
