// Changing a machine's settings, resetting it, and replacing it with a snapshot.
#include "server/history/snapshot.h"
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
    runner_interrupt(r, "the session was restored to another state");
    r->state.cursor.machine = m;
    call_note_change(c, r, old->now);
    machine_free(old);
    return true;
}

const call_stages configure_call = {.work = configure, .after = call_reply_session};
const call_stages reset_call = {.work = reset};
const call_stages save_snapshot_call = {.work = save_snapshot};
const call_stages restore_snapshot_call = {fetch_snapshot, restore_snapshot,
                                           .after = call_reply_session};
