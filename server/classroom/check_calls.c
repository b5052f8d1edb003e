#include "server/classroom/check_calls.h"

#include "server/classroom/check_process.h"
#include "server/classroom/export_files.h"
#include "server/classroom/room.h"
#include "server/classroom/room_fanout.h"
#include "server/engine/present.h"
#include "server/rpc/service.h"
#include "server/rpc/session_factory.h"

enum {
    CONCURRENCY = 4,
};

typedef struct checking {
    session_factory factory;
    char fork[ID_LENGTH + 1];
    bool is_trial_run; ///< On the room's start, to find the mistakes in the script itself.
} checking;

static bool save_present(call *c, runner *r, error_info *err) {
    session_factory *factory = &((checking *)c->scratch)->factory;
    const session_state *st = runner_state(r);
    return session_state_in_past(st)
               ? session_factory_take_machine(factory, present_open(&st->timeline, err), true, err)
               : saved_state_of_machine(runner_machine(r), true, &factory->initial, err);
}

static bool fetch_start(call *c, error_info *err) {
    (void)err;
    ((checking *)c->scratch)->is_trial_run = true;
    room_get_start(room_of(call_session(c)), &c->batch);
    return true;
}

static bool save_start(call *c, runner *r, error_info *err) {
    (void)r;
    return session_factory_take_machine(&((checking *)c->scratch)->factory,
                                        room_open_start(&c->batch, err), true, err);
}

static bool fork_is_open(void *context) {
    const call *c = context;
    return session_find(&call_service(c)->registry, ((checking *)c->scratch)->fork);
}

static void take_verdict(void *context, const error_info *outcome) {
    call *c = context;
    if (!((checking *)c->scratch)->is_trial_run)
        c->job.error = *outcome;
    else if (outcome->code && outcome->code != ERROR_TIMEOUT)
        error_set(&c->job.error, outcome->code, "no pupil was checked: %s", outcome->phrase);
    call_resume(c);
}

static bool check_fork(call *c, error_info *err) {
    checking *k = c->scratch;
    session_factory *p = &k->factory;
    p->transient = p->hidden = true;
    if (!session_factory_reserve(p, c, 1, "A check", false, err) || !session_factory_commit(p, c))
        return false;
    memcpy(k->fork, p->sessions->session->id, sizeof k->fork);
    check_process_start(
        &call_service(c)->loop,
        &(check_request){.server = buffer_text(&call_service(c)->listener.socket.own_url),
                         .token = p->sessions->secret,
                         .script = bytes_of_text(c->request->check_room->script),
                         .ignore_expectations = k->is_trial_run,
                         .seconds = c->limits->check_seconds,
                         .is_wanted = fork_is_open,
                         .verdict = take_verdict,
                         .context = c});
    return true;
}

static void close_fork(call *c) {
    checking *k = c->scratch;
    session *fork = session_find(&call_service(c)->registry, k->fork);
    if (fork)
        session_close(fork, "the check is over");
    session_factory_free(&k->factory);
}

static bool launch_check(call *c, error_info *err) {
    static const call_stages on_fork = {.work = save_present,
                                        .launch = check_fork,
                                        .finally = close_fork,
                                        .scratch_bytes = sizeof(checking)};
    static const call_stages on_start = {.before = fetch_start,
                                         .work = save_start,
                                         .launch = check_fork,
                                         .finally = close_fork,
                                         .scratch_bytes = sizeof(checking)};
    size_t size = strlen(c->request->check_room->script);
    if (!size)
        return error_raise(err, ERROR_EMPTY_FILE, "the script is empty");
    if (size > c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "a script of %zu bytes is over the limit of %u",
                           size, c->limits->text_bytes);
    *(room_fanout *)c->scratch = (room_fanout){.first = {.stages = &on_start},
                                               .steps = {{.stages = &on_fork}},
                                               .concurrency = CONCURRENCY};
    return room_fanout_launch(c->scratch, c, err);
}

static bool report_check(call *c, error_info *err) {
    static const char *const heading[] = {N_LABEL("Pupil"), N_LABEL("Result"), N_LABEL("Detail")};
    const room_fanout *t = c->scratch;
    buffer table = {0};
    csv_add_row(&table, heading, COUNT_OF(heading));
    for (const pupil_task *v = t->tasks; v < t->tasks + t->count; v++) {
        const char *row[] = {v->name, v->error.code ? "failed" : "passed",
                             v->error.code ? v->error.message : ""};
        csv_add_row(&table, row, COUNT_OF(row));
    }
    bool ok = buffer_check(&table, err) && room_fanout_reply(t, "csv", &table);
    buffer_free(&table);
    return ok;
}

static void end_check(call *c) {
    room_fanout_free(c->scratch);
}

const rpc_method check_methods[] = {
    RPC(CHECK_ROOM, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .launch = launch_check, .after = report_check, .finally = end_check,
        .scratch_bytes = sizeof(room_fanout)),
    RPC_END,
};
