#include "server/classroom/hand_out_calls.h"

#include "base/phrase.h"
#include "server/classroom/room.h"
#include "server/classroom/room_fanout.h"
#include "server/rpc/library_calls.h"
#include "server/rpc/media_calls.h"
#include "server/rpc/service.h"

enum {
    CONCURRENCY = 8, ///< Enough for the store to write several pupils' records at once.
};

typedef struct hand_out {
    room_fanout fanout;
    saved_state start;  ///< The state in which new pupils start from now on.
    error_info refusal; ///< Why the files could not be loaded into that.
    Mashzal__KeepSnapshot keep;
    Mashzal__RestoreSnapshot restore;
    Mashzal__Request keep_request, give_request;
    call_stages first_stages, restore_stages;
} hand_out;

static hand_out *hand_out_of(room_fanout *t) {
    return CONTAINER_OF(t, hand_out, fanout);
}

static const call_stages *stages_of(const call *c, Mashzal__Request__CallCase which) {
    return &rpc_table_find(&call_service(c)->methods, which)->stages;
}

static bool save_machine(call *c, runner *r, error_info *err) {
    return c->request->hand_out->load ||
           saved_state_of_machine(runner_machine(r), false, &((hand_out *)c->scratch)->start, err);
}

// The fanout's first step, which changes the room's start.

static bool fetch_start(call *c, error_info *err) {
    if (!stages_of(c, MASHZAL__REQUEST__CALL_LOAD)->before(c, err))
        return false;
    room_get_start(room_of(call_session(c)), &c->batch);
    return true;
}

/// Files that the start does not take may still suit the pupils' own settings, so that is no error.
static bool load_into_start(call *c, error_info *err) {
    machine *m = room_open_start(&c->batch, err);
    hand_out *h = hand_out_of(c->context);
    if (m && call_load_into(c, m, &h->refusal)) {
        // A second file would otherwise take the place of a program that still waits for the boot.
        while (m->waiting_program)
            machine_run(m, UINT64_MAX);
        saved_state_of_machine(m, false, &h->start, err);
    }
    machine_free(m);
    return true;
}

static bool store_start(call *c, error_info *err) {
    const hand_out *h = hand_out_of(c->context);
    if (!call_check_open(c, err))
        return false;
    room *rm = room_of(call_session(c));
    if (!h->refusal.code)
        room_put_start(rm, &h->start, &c->batch);
    else if (!rm->pupils.count)
        *err = h->refusal;
    return !err->code;
}

// The steps for each pupil.

/// Puts the state where RestoreSnapshot looks for a snapshot from the library.
static bool supply_state(call *c, error_info *err) {
    const pupil_task *mine = c->context;
    record copy;
    record_copy(&copy, &hand_out_of(mine->fanout)->start.recording);
    buffer_add(&c->batch.found, &copy, sizeof copy);
    if (c->batch.found.failed)
        record_free(&copy);
    return buffer_check(&c->batch.found, err);
}

static void plan_files(hand_out *h, const call *c) {
    const call_stages *load = stages_of(c, MASHZAL__REQUEST__CALL_LOAD);
    h->give_request.load = c->request->hand_out->load;
    h->first_stages = (call_stages){.before = fetch_start,
                                    .background = load_into_start,
                                    .after = store_start,
                                    .finally = load->finally,
                                    .scratch_bytes = load->scratch_bytes};
    h->fanout.steps[2].stages = load;
}

static void plan_machine(hand_out *h, const call *c) {
    mashzal__restore_snapshot__init(&h->restore);
    h->give_request.restore_snapshot = &h->restore;
    h->first_stages = (call_stages){.after = store_start};
    h->restore_stages = *stages_of(c, MASHZAL__REQUEST__CALL_RESTORE_SNAPSHOT);
    h->restore_stages.before = supply_state;
    h->restore_stages.after = NULL;
    h->fanout.steps[2].stages = &h->restore_stages;
}

static bool launch_hand_out(call *c, error_info *err) {
    hand_out *h = c->scratch;
    mashzal__keep_snapshot__init(&h->keep);
    h->keep.name = N_("Before the hand-out");
    h->keep_request.keep_snapshot = &h->keep;
    h->fanout = (room_fanout){
        .first = {.stages = &h->first_stages, .request = &h->give_request},
        .steps = {{.stages = &room_return_to_present},
                  {.stages = &library_keep_despite_quota, .request = &h->keep_request},
                  {.request = &h->give_request, .drops_future = true}},
        .concurrency = CONCURRENCY};
    (c->request->hand_out->load ? plan_files : plan_machine)(h, c);
    return room_fanout_launch(&h->fanout, c, err);
}

static bool report_hand_out(call *c, error_info *err) {
    (void)err;
    return room_fanout_reply(&((hand_out *)c->scratch)->fanout, "", NULL);
}

static void end_hand_out(call *c) {
    hand_out *h = c->scratch;
    room_fanout_free(&h->fanout);
    saved_state_free(&h->start);
}

const rpc_method hand_out_methods[] = {
    RPC(HAND_OUT, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .work = save_machine, .launch = launch_hand_out, .after = report_hand_out,
        .finally = end_hand_out, .scratch_bytes = sizeof(hand_out)),
    RPC_END,
};
