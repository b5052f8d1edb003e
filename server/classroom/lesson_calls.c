#include "server/classroom/lesson_calls.h"

#include <stdlib.h>

#include "server/classroom/export_files.h"
#include "server/classroom/room.h"
#include "server/classroom/room_events.h"
#include "server/classroom/room_fanout.h"
#include "server/history/snapshot.h"
#include "server/rpc/service.h"
#include "server/session/keyboard_lock.h"
#include "server/session/records.h"

enum {
    CONCURRENCY = 8, ///< Enough for the store to write several pupils' records at once.
};

// Commands.

static bool apply_command(call *c, runner *r, error_info *err) {
    Mashzal__RoomCommand command = c->request->command_room->command;
    c->job.stored = true;
    if (command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESET)
        return call_act(c, r, ACTION(RESET, .reset = false), err);
    runner_state(r)->paused = command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE;
    return true;
}

static bool give_command(call *c, error_info *err) {
    static const call_stages on_machine = {.work = apply_command}, nothing_more = {0};
    room_fanout *t = c->scratch;
    room *rm = room_of(call_session(c));
    Mashzal__RoomCommand command = c->request->command_room->command;
    t->steps[0].stages = &on_machine;
    switch (command) {
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESET:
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
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        keyboard_lock_reset(p->session);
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

// Handing out.

typedef struct handing {
    room_fanout fanout;
    saved_state initial; ///< Empty if it is a file that is handed out.
    Mashzal__KeepSnapshot keep;
    Mashzal__RestoreSnapshot restore;
    Mashzal__Request requests[FANOUT_MOST_STEPS];
    call_stages restoring;
} handing;

static const call_stages *stages_of(const call *c, Mashzal__Request__CallCase which) {
    return &rpc_table_find(&call_service(c)->methods, which)->stages;
}

static bool save_for_hand_out(call *c, runner *r, error_info *err) {
    return c->request->hand_out->load ||
           saved_state_of_present(runner_state(r), false, &((handing *)c->scratch)->initial, err);
}

/// Puts the state where RestoreSnapshot looks for a snapshot from the library.
static bool supply_state(call *c, error_info *err) {
    record *copy = (record *)buffer_reserve(&c->batch.found, sizeof *copy);
    if (copy) {
        record_copy(
            copy,
            &CONTAINER_OF(((pupil_task *)c->context)->fanout, handing, fanout)->initial.recording);
        c->batch.found.size += sizeof *copy;
    }
    return buffer_check(&c->batch.found, err);
}

static bool launch_hand_out(call *c, error_info *err) {
    handing *h = c->scratch;
    h->restoring =
        (call_stages){.before = supply_state,
                      .work = stages_of(c, MASHZAL__REQUEST__CALL_RESTORE_SNAPSHOT)->work};
    Mashzal__Load *load = c->request->hand_out->load;
    mashzal__keep_snapshot__init(&h->keep);
    mashzal__restore_snapshot__init(&h->restore);
    h->keep.name = "Before the hand-out";
    h->requests[0].keep_snapshot = &h->keep;
    if (load)
        h->requests[1].load = load;
    else
        h->requests[1].restore_snapshot = &h->restore;
    h->fanout = (room_fanout){
        .steps = {{stages_of(c, MASHZAL__REQUEST__CALL_KEEP_SNAPSHOT), &h->requests[0]},
                  {load ? stages_of(c, MASHZAL__REQUEST__CALL_LOAD) : &h->restoring,
                   &h->requests[1]}},
        .concurrency = CONCURRENCY};
    return room_fanout_launch(&h->fanout, c, err);
}

static bool report_hand_out(call *c, error_info *err) {
    (void)err;
    handing *h = c->scratch;
    const room *rm = room_fanout_room(&h->fanout);
    if (rm && !c->request->hand_out->load)
        room_put_start(rm, &h->initial, &c->batch);
    return room_fanout_reply(&h->fanout, "", NULL);
}

static void end_hand_out(call *c) {
    handing *h = c->scratch;
    room_fanout_free(&h->fanout);
    saved_state_free(&h->initial);
}

// Collecting.

static const char *const file_names[] = {("machine." SNAPSHOT_EXTENSION), "screen.png",
                                         "screen.txt"};

enum {
    FILE_SNAPSHOT,
    FILE_PICTURE,
    FILE_TEXT,
    FILES_EACH,
};

typedef struct collecting {
    room_fanout fanout;
    buffer *files; ///< FILES_EACH for each pupil.
    size_t bytes, zipped;
    zip zip;
} collecting;

static collecting *collecting_of(const pupil_task *v) {
    return CONTAINER_OF(v->fanout, collecting, fanout);
}

static buffer *files_of(const pupil_task *v) {
    return &collecting_of(v)->files[(v - v->fanout->tasks) * FILES_EACH];
}

static bool write_files(call *c, runner *r, error_info *err) {
    buffer *files = files_of(c->context);
    const machine *m = runner_machine(r);
    machine_read_text(m, &files[FILE_TEXT]);
    return buffer_check(&files[FILE_TEXT], err) && snapshot_write(m, &files[FILE_SNAPSHOT], err) &&
           machine_screenshot(m, &files[FILE_PICTURE], err);
}

static void count_file_bytes(call *c) {
    collecting *all = collecting_of(c->context);
    buffer *files = files_of(c->context);
    size_t total = all->bytes;
    for (size_t i = 0; i < FILES_EACH; i++)
        total += files[i].size;
    if (total > c->limits->file_bytes)
        error_set(&c->job.error, ERROR_TOO_LARGE,
                  "it would take the zip over the limit of %u bytes; save it on its own",
                  c->limits->file_bytes);
    if (!c->job.error.code) {
        all->bytes = total;
        return;
    }
    for (size_t i = 0; i < FILES_EACH; i++)
        buffer_free(&files[i]);
}

static bool launch_collecting(call *c, error_info *err) {
    static const call_stages gathering = {.work = write_files, .finally = count_file_bytes};
    collecting *all = c->scratch;
    all->fanout = (room_fanout){.steps = {{&gathering, NULL}}, .concurrency = CONCURRENCY};
    if (!room_fanout_launch(&all->fanout, c, err))
        return false;
    all->files = must_allocate(all->fanout.count * FILES_EACH, sizeof *all->files);
    return true;
}

static bool zip_next_file(call *c, error_info *err) {
    collecting *all = c->scratch;
    size_t index = all->zipped++, owner = index / FILES_EACH;
    if (owner == all->fanout.count)
        return zip_finish(&all->zip, err);
    const pupil_task *v = &all->fanout.tasks[owner];
    if (!v->error.code)
        zip_add(&all->zip, owner + 1, v->name, file_names[index % FILES_EACH],
                buffer_bytes(&all->files[index]), err);
    buffer_free(&all->files[index]);
    return err->code;
}

static bool report_collection(call *c, error_info *err) {
    (void)err;
    collecting *all = c->scratch;
    return room_fanout_reply(&all->fanout, "zip", &all->zip.file);
}

static void end_collecting(call *c) {
    collecting *all = c->scratch;
    for (size_t i = 0; i < all->fanout.count * FILES_EACH; i++)
        buffer_free(&all->files[i]);
    free(all->files);
    zip_free(&all->zip);
    room_fanout_free(&all->fanout);
}

const rpc_method lesson_methods[] = {
    RPC(COMMAND_ROOM, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        DROPS_FUTURE, .before = give_command, .launch = launch_command, .after = report_command,
        .finally = end_command, .scratch_bytes = sizeof(room_fanout)),
    RPC(HAND_OUT, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        DROPS_FUTURE, .work = save_for_hand_out, .launch = launch_hand_out,
        .after = report_hand_out, .finally = end_hand_out, .scratch_bytes = sizeof(handing)),
    RPC(COLLECT_ROOM, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .launch = launch_collecting, .background = zip_next_file,
        .after = report_collection, .finally = end_collecting, .scratch_bytes = sizeof(collecting)),
    RPC_END,
};
