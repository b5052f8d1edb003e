#include "server/classroom/check_calls.h"

#include "server/classroom/check_process.h"
#include "server/classroom/export_files.h"
#include "server/classroom/room_fanout.h"
#include "server/rpc/service.h"
#include "server/rpc/session_factory.h"

enum {
    CONCURRENCY = 4,
};

typedef struct checking {
    session_factory factory;
    char fork[ID_LENGTH + 1];
} checking;

static bool save_for_fork(call *c, runner *r, error_info *err) {
    return saved_state_of_present(runner_state(r), true, &((checking *)c->scratch)->factory.initial,
                                  err);
}

static bool fork_is_open(void *context) {
    const call *c = context;
    return session_find(&call_service(c)->registry, ((checking *)c->scratch)->fork);
}

static void take_verdict(void *context, const error_info *outcome) {
    call *c = context;
    c->job.error = *outcome;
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
    static const call_stages on_fork = {.work = save_for_fork,
                                        .launch = check_fork,
                                        .finally = close_fork,
                                        .scratch_bytes = sizeof(checking)};
    size_t size = strlen(c->request->check_room->script);
    if (!size)
        return error_raise(err, ERROR_EMPTY_FILE, "the script is empty");
    if (size > c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "a script of %zu bytes is over the limit of %u",
                           size, c->limits->text_bytes);
    *(room_fanout *)c->scratch =
        (room_fanout){.steps = {{&on_fork, NULL}}, .concurrency = CONCURRENCY};
    return room_fanout_launch(c->scratch, c, err);
}

static bool report_check(call *c, error_info *err) {
    static const char *const heading[] = {"Pupil", "Result", "Detail"};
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
