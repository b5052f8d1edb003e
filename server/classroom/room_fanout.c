#include "server/classroom/room_fanout.h"

#include <stdlib.h>

#include "base/file.h"
#include "proto/wire.h"
#include "server/classroom/room.h"
#include "server/engine/present.h"
#include "server/rpc/service.h"
#include "server/util/phrase_fields.h"

// Each step is begun from the mailbox, so that no call ends inside a stage of another.

static void end_step(void *context, const error_info *err) {
    pupil_task *v = context;
    v->error = *err;
    mailbox_post(&call_service(v->fanout->call)->mailbox, &v->stepped);
}

static void start_call(const room_fanout *t, const fanout_step *step, internal_call made) {
    made.stages = step->stages;
    made.request = step->request ? step->request : t->call->request;
    made.drops_future = step->drops_future;
    call_start_internal(call_client(t->call), &made);
}

static void take_step(pupil_task *v) {
    start_call(v->fanout, &v->fanout->steps[v->step++],
               (internal_call){.session = v->session, .ended = end_step, .context = v});
}

static void go_on(room_fanout *t) {
    while (t->begun < t->count && (!t->concurrency || t->begun - t->ended < t->concurrency))
        take_step(&t->tasks[t->begun++]);
    if (t->ended == t->count)
        call_resume(t->call);
}

static void on_stepped(mailbox_entry *l) {
    pupil_task *v = CONTAINER_OF(l, pupil_task, stepped);
    room_fanout *t = v->fanout;
    if (!v->error.code && v->step < FANOUT_MOST_STEPS && t->steps[v->step].stages) {
        take_step(v);
        return;
    }
    t->ended++;
    go_on(t);
}

static void list_pupils(room_fanout *t, const room *rm) {
    t->tasks = must_allocate(rm->pupils.count, sizeof *t->tasks);
    LIST_EACH (pupil, p, &rm->pupils, in_room) {
        if (!p->session->open)
            continue;
        pupil_task *v = &t->tasks[t->count++];
        v->fanout = t;
        v->stepped.deliver = on_stepped;
        memcpy(v->session, p->session->id, sizeof v->session);
        v->name = must_copy_text(p->session->name);
    }
}

static void on_started(mailbox_entry *entry) {
    go_on(CONTAINER_OF(entry, room_fanout, started));
}

static void end_first_step(void *context, const error_info *err) {
    room_fanout *t = context;
    const room *rm = room_fanout_room(t);
    t->call->job.error = *err;
    if (rm && !err->code)
        list_pupils(t, rm);
    mailbox_post(&call_service(t->call)->mailbox, &t->started);
}

bool room_fanout_launch(room_fanout *t, call *c, error_info *err) {
    if (!call_check_open(c, err))
        return false;
    room *rm = room_of(call_session(c));
    if (t->concurrency && rm->busy)
        return error_raise(err, ERROR_AT_CAPACITY,
                           "the room is still handing out, collecting or checking; wait for that");
    rm->busy |= t->concurrency != 0;
    t->call = c;
    memcpy(t->room, rm->teacher_session->id, sizeof t->room);
    t->started.deliver = on_started;
    if (t->first.stages) {
        start_call(t, &t->first,
                   (internal_call){.session = t->room, .ended = end_first_step, .context = t});
        return true;
    }
    list_pupils(t, rm);
    mailbox_post(&call_service(c)->mailbox, &t->started);
    return true;
}

room *room_fanout_room(const room_fanout *t) {
    const session *teacher_session =
        t->call ? session_find(&call_service(t->call)->registry, t->room) : NULL;
    return teacher_session ? room_of(teacher_session) : NULL;
}

bool room_fanout_reply(const room_fanout *t, const char *extension, const buffer *file) {
    arena memory = {0};
    Mashzal__Report report = MASHZAL__REPORT__INIT;
    report.outcomes =
        arena_messages(&memory, &mashzal__outcome__descriptor, t->count, &report.n_outcomes);
    for (size_t i = 0; i < t->count; i++) {
        pupil_task *v = &t->tasks[i];
        report.outcomes[i]->session = v->session;
        report.outcomes[i]->name = v->name;
        report.outcomes[i]->ok = !v->error.code;
        SET_PHRASE(&memory, report.outcomes[i], detail, v->error.code ? v->error.phrase : NULL);
    }
    buffer name = {0};
    if (file) {
        const room *rm = room_fanout_room(t);
        file_add_safe_name(&name, rm ? rm->teacher_session->name : "room");
        buffer_printf(&name, ".%s", extension);
        report.file = arena_message(&memory, &mashzal__file__descriptor);
        report.file->name = (char *)buffer_text(&name);
        report.file->contents = wire_field(buffer_bytes(file));
    }
    bool ok = CALL_REPLY(t->call, REPORT, report, &report);
    buffer_free(&name);
    arena_free(&memory);
    return ok;
}

void room_fanout_free(room_fanout *t) {
    room *rm = room_fanout_room(t);
    if (rm && t->concurrency)
        rm->busy = false;
    for (size_t i = 0; i < t->count; i++)
        free(t->tasks[i].name);
    free(t->tasks);
}

static bool note_room_paused(call *c, error_info *err) {
    (void)err;
    *(bool *)c->scratch = room_of(call_session(c))->paused;
    return true;
}

static bool return_to_present(call *c, runner *r, error_info *err) {
    session_state *st = runner_state(r);
    if (!session_state_in_past(st))
        return true;
    runner_interrupt(r, "the teacher brought the session back to its present");
    // Rewinding has paused the machine, and a pupil expects it to run now like all the others.
    st->paused = *(bool *)c->scratch;
    runner_debugger(r)->stopped = false;
    return present_return(st, err);
}

const call_stages room_return_to_present = {
    .before = note_room_paused, .work = return_to_present, .scratch_bytes = sizeof(bool)};
