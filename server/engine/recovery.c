#include "server/engine/recovery.h"

/// A damaged copy of this release's firmware is no loss.
static void add_builtin_firmware(record *r) {
    for (const board *const *type = machine_boards; r && *type; type++)
        for (size_t i = 0; i < (*type)->info.rom_count; i++)
            blob_set_add_copy(&r->blobs, *(*type)->info.roms[i].builtin, &(error_info){0});
}

bool recovery_restore(session_state *st, stored_records from, bool met_damage, error_info *err) {
    if (met_damage) {
        add_builtin_firmware(from.recording);
        add_builtin_firmware(from.spare);
    }
    const struct {
        const record *recording;
        bool with_progress;
        Mashzal__WarningKind loss;
    } attempts[] = {
        {from.recording, true, WARNING_KIND(NONE)},
        {from.spare, true, WARNING_KIND(PAST_LOST)},
        {from.recording, false, WARNING_KIND(EARLIER_STATE)},
        {from.spare, false, WARNING_KIND(EARLIER_STATE)},
    };
    *st = (session_state){0};
    error_info fault;
    error_set(&fault, ERROR_DAMAGED_FILE, "its stored state is damaged; restore a backup");
    for (size_t i = 0; i < COUNT_OF(attempts); i++) {
        const record *progress = attempts[i].with_progress ? from.progress : NULL;
        if (!attempts[i].recording || (attempts[i].with_progress && !progress))
            continue;
        session_state_free(st);
        if (saved_state_restore(st, attempts[i].recording, progress, &fault)) {
            // A warning that the state has already is the graver one.
            if (attempts[i].loss && (!progress || !st->warning.kind))
                st->warning = (session_warning){attempts[i].loss, 0};
            st->paused |= !progress;
            if (i || met_damage)
                st->serial[0] = 0;
            return true;
        }
        // What there is no memory for now must not be replaced with an earlier state.
        if (fault.code == ERROR_SYSTEM)
            break;
    }
    *err = fault;
    return false;
}
