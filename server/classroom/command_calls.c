#include "server/classroom/command_calls.h"

#include "base/phrase.h"
#include "server/classroom/room_events.h"
#include "server/classroom/room_fanout.h"
#include "server/session/keyboard_lock.h"
#include "server/session/records.h"
#include "server/session/shut_out.h"

static bool reset(call *c, runner *r, error_info *err) {
    c->job.stored = true;
    // A reset in the past would drop the future, and the pipeline then keeps that.
    if (!session_state_in_past(runner_state(r)))
        call_back_up(c, runner_machine(r), N_("Before the teacher's reset"));
    return call_act(c, r, ACTION(RESET, .reset = false), err);
}

static bool set_paused(call *c, runner *r, error_info *err) {
    Mashzal__RoomCommand command = c->request->command_room->command;
    c->job.stored = true;
    (void)err;
    runner_state(r)->paused = command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE;
    return true;
}

static bool give_command(call *c, error_info *err) {
    static const call_stages pausing = {.work = set_paused}, resetting = {.work = reset},
                             nothing_more = {0};
    room_fanout *t = c->scratch;
    room *rm = room_of(call_session(c));
    Mashzal__RoomCommand command = c->request->command_room->command;
    t->steps[0].stages = &pausing;
    switch (command) {
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESET:
        t->steps[0].stages = &room_return_to_present;
        t->steps[1] = (fanout_step){.stages = &resetting, .drops_future = true};
        return true;
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE:
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESUME:
        rm->paused = command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE;
        break;
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_LOCK:
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_UNLOCK:
        rm->locked = command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_LOCK;
        t->steps[0].stages = &nothing_more;
        break;
    default:
        return error_raise(err, ERROR_INVALID_ARGUMENT, "there is no command %d", command);
    }
    LIST_EACH (pupil, p, &rm->pupils, in_room) {
        keyboard_lock_reset(p->session);
        if (command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_LOCK)
            shut_out_players(p->session);
    }
    session_put(rm->teacher_session, &c->batch);
    room_changed(rm);
    return true;
}

static bool launch_command(call *c, error_info *err) {
    return room_fanout_launch(c->scratch, c, err);
}

static bool report_command(call *c, error_info *err) {
    (void)err;
    return room_fanout_reply(c->scratch, "", NULL);
}

static void end_command(call *c) {
    room_fanout_free(c->scratch);
}

const rpc_method command_methods[] = {
    RPC(COMMAND_ROOM, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .before = give_command, .launch = launch_command, .after = report_command,
        .finally = end_command, .scratch_bytes = sizeof(room_fanout)),
    RPC_END,
};
