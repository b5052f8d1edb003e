#include "server/rpc/replay_calls.h"

#include "server/history/export.h"
#include "server/rpc/setup.h"

/// A frame that the session stands in is taken as far as it has come, with all that was done to the
/// machine while it was paused there.
static moment last_moment(const Mashzal__ExportReplay *wanted, const session_state *st) {
    if (wanted->until_now || (wanted->last_frame && wanted->last_frame == st->cursor.frame))
        return cursor_moment(&st->cursor);
    return wanted->last_frame && wanted->last_frame < st->timeline.end.frame
               ? moment_of_frame(wanted->last_frame)
               : st->timeline.end;
}

static bool begin_export(call *c, runner *r, error_info *err) {
    const Mashzal__ExportReplay *wanted = c->request->export_replay;
    export *e = c->scratch;
    if (wanted->last_frame && wanted->last_frame < wanted->first_frame)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "the last frame lies before the first");
    e->format = export_find_format(wanted->format, err);
    e->first_frame = wanted->first_frame;
    e->last = last_moment(wanted, runner_state(r));
    e->open_at_end = wanted->open_at_end;
    e->size_limit = c->limits->file_bytes;
    return e->format && timeline_copy(&e->timeline, &runner_state(r)->timeline, err) &&
           timeline_mark(&e->timeline, &runner_state(r)->cursor, err);
}

static bool continue_export(call *c, error_info *err) {
    export *e = c->scratch;
    size_t before = e->file.size;
    if (!export_proceed(e, err))
        return !call_hold(c, e->file.size - before, err);
    if (!err->code)
        call_reply_named(c, e->timeline.type->info.id, e->format->extension, &e->file);
    return true;
}

static void end_export(call *c) {
    export_free(c->scratch);
}

typedef struct verifying {
    replay replay;
    cursor cursor;
    reader checks;
    buffer scratch;
} verifying;

static bool begin_verifying(call *c, verifying *v, error_info *err) {
    const Mashzal__VerifyReplay *wanted = c->request->verify_replay;
    if (!setup_open_replay(c, wanted->replay, wanted->roms, wanted->n_roms, &v->replay, err))
        return false;
    replay_drop_sync_points(&v->replay);
    v->checks.rest = buffer_bytes(&v->replay.checks);
    return timeline_rewind(&v->replay.timeline, &v->cursor, moment_of_frame(0), err);
}

static bool next_check_holds(verifying *v) {
    return reader_le32(&v->checks) == replay_check(v->cursor.machine, &v->scratch) &&
           !v->checks.failed;
}

static bool continue_verifying(call *c, error_info *err) {
    verifying *v = c->scratch;
    const timeline *t = &v->replay.timeline;
    if (!v->cursor.machine)
        return !begin_verifying(c, v, err);
    uint64_t frame = v->cursor.frame;
    bool at_end = timeline_play(t, &v->cursor, t->end);
    bool same =
        (v->cursor.frame == frame || next_check_holds(v)) && (!at_end || next_check_holds(v));
    if (same && !at_end)
        return false;
    Mashzal__Verdict verdict = MASHZAL__VERDICT__INIT;
    verdict.same = same;
    verdict.frame = v->cursor.frame;
    verdict.first_frame = timeline_start(t).frame;
    verdict.machine = (char *)t->type->info.id;
    verdict.revision = v->replay.revision;
    verdict.current_revision = t->type->revision;
    replay_count(&v->replay, &verdict.inputs, &verdict.players);
    if (buffer_check(&v->scratch, err))
        CALL_REPLY(c, VERDICT, verdict, &verdict);
    return true;
}

static void end_verifying(call *c) {
    verifying *v = c->scratch;
    replay_free(&v->replay);
    machine_free(v->cursor.machine);
    buffer_free(&v->scratch);
}

const rpc_method replay_methods[] = {
    RPC(EXPORT_REPLAY, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .work = begin_export, .background = continue_export, .finally = end_export,
        .scratch_bytes = sizeof(export)),
    RPC(VERIFY_REPLAY, ROLE_ADMIN, SCOPE_SERVER, RULE_NONE, ROUTE_ANY_NODE, READS_CACHED,
        COST_HEAVY, KEEPS_FUTURE, .background = continue_verifying, .finally = end_verifying,
        .scratch_bytes = sizeof(verifying)),
    RPC_END,
};
