// Checking the pupils' work with a script, on forks that no one else sees.
#include "server/classroom/check_process.h"
#include "server/classroom/export_files.h"
#include "server/rpc/session_factory.h"
#include "server/classroom/room_fanout.h"

enum {
    LANES = 4,
};

typedef struct checking {
    planting planting;
    char fork[ID_LENGTH + 1];
} checking;

static bool seed_fork(call *c, runner *r, error_info *err) {
    return life_save_seed(&r->life, true, &((checking *)c->scratch)->planting.seed, err);
}

static bool fork_is_open(void *context) {
    const call *c = context;
    return session_find(&c->server->hall, ((checking *)c->scratch)->fork);
}

static void take_verdict(void *context, const error_info *outcome) {
    call *c = context;
    c->job.error = *outcome;
    call_resume(c);
}

static bool examine_fork(call *c, error_info *err) {
    checking *k = c->scratch;
    planting *p = &k->planting;
    p->transient = p->hidden = true;
    if (!planting_sow(p, c, 1, "A check", false, err) || !planting_settle(p, c))
        return false;
    memcpy(k->fork, p->seedlings->session->id, sizeof k->fork);
    examiner_start(&c->server->loop,
                   &(exam){.server = buffer_text(&c->server->listener.socket.own_url),
                           .token = p->seedlings->secret,
                           .script = bytes_of_text(c->request->check_room->script),
                           .seconds = c->limits->check_seconds,
                           .is_wanted = fork_is_open,
                           .verdict = take_verdict,
                           .context = c});
    return true;
}

static void close_fork(call *c) {
    checking *k = c->scratch;
    session *fork = session_find(&c->server->hall, k->fork);
    if (fork)
        session_close(fork, "the check is over");
    planting_free(&k->planting);
}

static bool launch_check(call *c, error_info *err) {
    static const call_info on_fork = {.work = seed_fork,
                                      .launch = examine_fork,
                                      .finally = close_fork,
                                      .scratch_bytes = sizeof(checking)};
    size_t size = strlen(c->request->check_room->script);
    if (!size)
        return error_raise(err, ERROR_EMPTY_FILE, "the script is empty");
    if (size > c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "a script of %zu bytes is over the limit of %u",
                           size, c->limits->text_bytes);
    *(tour *)c->scratch = (tour){.steps = {{&on_fork, NULL}}, .lanes = LANES};
    return tour_launch(c->scratch, c, err);
}

static bool report_check(call *c, error_info *err) {
    static const char *const heading[] = {"Pupil", "Result", "Detail"};
    const tour *t = c->scratch;
    buffer table = {0};
    csv_add_row(&table, heading, COUNT_OF(heading));
    for (const visit *v = t->visits; v < t->visits + t->count; v++) {
        const char *row[] = {v->name, v->error.code ? "failed" : "passed",
                             v->error.code ? v->error.message : ""};
        csv_add_row(&table, row, COUNT_OF(row));
    }
    bool ok = buffer_check(&table, err) && tour_reply(t, "csv", &table);
    buffer_free(&table);
    return ok;
}

static void end_check(call *c) {
    tour_free(c->scratch);
}

const call_info check_room_call = {.launch = launch_check,
                                   .after = report_check,
                                   .finally = end_check,
                                   .scratch_bytes = sizeof(tour),
                                   .heavy = true};
