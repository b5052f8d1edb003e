#include "server/rpc/setup_calls.h"

#include "server/history/snapshot.h"
#include "server/rpc/library_access.h"
#include "server/rpc/session_calls.h"
#include "server/rpc/setup.h"

static bool configure(call *c, runner *r, error_info *err) {
    const Mashzal__Configure *wanted = c->request->configure;
    setup_changes all = {wanted->settings, wanted->n_settings, wanted->roms, wanted->n_roms,
                         .prefer_originals = false};
    uint64_t cycle = runner_machine(r)->now;
    if (!setup_change(c, runner_machine(r), &all, err))
        return false;
    call_note_change(c, r, cycle);
    return true;
}

static bool reset(call *c, runner *r, error_info *err) {
    return call_act(c, r, ACTION(RESET, .reset = c->request->reset->cold), err);
}

static bool save_snapshot(call *c, runner *r, error_info *err) {
    buffer file = {0};
    const machine *m = runner_machine(r);
    bool ok = snapshot_write(m, &file, err) &&
              call_reply_named(c, m->type->info.id, SNAPSHOT_EXTENSION, &file);
    buffer_free(&file);
    return ok;
}

static bool fetch_snapshot(call *c, error_info *err) {
    const char *id = c->request->restore_snapshot->item;
    return !*id || call_fetch_item(c, id, MASHZAL__ITEM_KIND__ITEM_KIND_SNAPSHOT, NULL, err);
}

static bool restore_snapshot(call *c, runner *r, error_info *err) {
    machine *old = runner_machine(r);
    machine *m =
        setup_open_snapshot(c, c->request->restore_snapshot->snapshot, old->type->info.id, err);
    if (!m)
        return false;
    if (media_charges_cost(runner_state(r), m) >
        media_charges_room(runner_media_charges(r), runner_state(r), c->budget)) {
        machine_free(m);
        return budget_refuse(c->budget, BUDGET_MEDIA, err);
    }
    runner_interrupt(r, "the session was restored to another state");
    runner_state(r)->cursor.machine = m;
    call_note_change(c, r, old->now);
    machine_free(old);
    return true;
}

const rpc_method setup_methods[] = {
    RPC(CONFIGURE, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = configure, .work_is_slow = true, .after = call_reply_session),
    RPC(RESET, ROLE_PLAYER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = reset),
    RPC(SAVE_SNAPSHOT, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = save_snapshot, .work_is_slow = true),
    RPC(RESTORE_SNAPSHOT, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_LATEST,
        COST_LIGHT, DROPS_FUTURE, .before = fetch_snapshot, .work = restore_snapshot,
        .work_is_slow = true, .after = call_reply_session),
    RPC_END,
};
