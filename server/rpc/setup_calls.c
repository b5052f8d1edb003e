// Making a machine, changing its settings and ROMs, and replacing it with a snapshot.
#include <strings.h>

#include "proto/wire.h"
#include "server/rpc/call.h"
#include "server/session/describe.h"
#include "server/snapshot.h"

/// The part that CreateSession and Configure have in common.
typedef struct changes {
    Mashzal__Setting **settings;
    size_t setting_count;
    Mashzal__RomFile **roms;
    size_t rom_count;
    bool prefer_originals;
} changes;

static void use_builtin(machine_setup *setup, size_t index) {
    blob_assign(&setup->roms[index], NULL);
    memset(setup->rom_labels[index], 0, MEDIA_NAME_BYTES);
}

static bool set_firmware(const call *c, machine_setup *setup, const char *value, error_info *err) {
    if (strcasecmp(value, FIRMWARE_ORIGINAL) == 0)
        return rom_library_fit_originals(c->roms, setup, err);
    if (strcasecmp(value, FIRMWARE_BUILTIN) != 0)
        return error_raise(err, ERROR_BAD_SETTING,
                           "firmware: there is no value \"%.60s\"; there are: builtin, original",
                           value);
    for (size_t i = 0; i < setup->type->info.rom_count; i++)
        use_builtin(setup, i);
    return true;
}

static bool set_other(const call *c, machine_setup *setup, const Mashzal__Setting *setting,
                      error_info *err) {
    const machine_descriptor *info = &setup->type->info;
    for (size_t i = 0; i < info->rom_count; i++) {
        if (strcasecmp(info->roms[i].name, setting->name) != 0)
            continue;
        if (strcasecmp(setting->value, FIRMWARE_BUILTIN) != 0)
            return rom_library_fit(c->roms, setup, &info->roms[i], setting->value, err);
        use_builtin(setup, i);
        return true;
    }
    return strcasecmp(setting->name, FIRMWARE_SETTING) == 0 ||
           machine_setup_set(setup, setting->name, setting->value, err);
}

/// "firmware" goes first, whatever its place, so that a ROM named for one role overrides it.
static bool apply(const call *c, const changes *all, machine_setup *setup, error_info *err) {
    const char *firmware = NULL;
    for (size_t i = 0; i < all->setting_count; i++)
        if (strcasecmp(all->settings[i]->name, FIRMWARE_SETTING) == 0)
            firmware = all->settings[i]->value;
    if ((firmware || all->prefer_originals) &&
        !set_firmware(c, setup, firmware ? firmware : FIRMWARE_ORIGINAL, err))
        return false;
    for (size_t i = 0; i < all->setting_count; i++)
        if (!set_other(c, setup, all->settings[i], err))
            return false;
    for (size_t i = 0; i < all->rom_count; i++) {
        const Mashzal__File *file = all->roms[i]->file;
        if (!call_check_file(c, file, err) ||
            !machine_setup_fit_rom(setup, all->roms[i]->role, file->name,
                                   wire_bytes(file->contents), err))
            return false;
    }
    if (firmware && strcasecmp(firmware, FIRMWARE_ORIGINAL) == 0 && !*setup->rom_labels[0])
        return error_raise(err, ERROR_BAD_SETTING,
                           "firmware=original: the ROM folder (--roms) has no original ROM of the "
                           "%s; put a dump there, or give one as %s=FILE",
                           setup->type->info.name, setup->type->info.roms[0].name);
    return true;
}

static machine *make_machine(const call *c, const char *id, const changes *all, error_info *err) {
    const board *type = machine_find_board(id, err);
    if (!type)
        return NULL;
    machine_setup setup;
    machine_setup_init(&setup, type);
    machine *m = apply(c, all, &setup, err) ? machine_new(&setup, err) : NULL;
    machine_setup_free(&setup);
    return m;
}

static bool reconfigure(const call *c, machine *m, const changes *all, error_info *err) {
    machine_setup setup;
    machine_setup_of(&setup, m);
    bool ok = apply(c, all, &setup, err) && machine_reconfigure(m, &setup, err);
    machine_setup_free(&setup);
    return ok;
}

/// `id` is the kind of machine that the snapshot must be of, or empty for any.
static machine *open_snapshot(const call *c, const Mashzal__File *file, const char *id,
                              error_info *err) {
    if (!call_check_file(c, file, err))
        return NULL;
    // It may hold a medium of the largest size and as much again that the guest wrote over it.
    machine *m = snapshot_read(wire_bytes(file->contents),
                               3 * (size_t)c->limits->file_bytes + (16 << 20), err);
    if (m && *id && strcasecmp(m->type->info.id, id) != 0) {
        error_set(err, ERROR_UNSUPPORTED,
                  "the snapshot is of the machine %s, not %.40s; start a new session from it",
                  m->type->info.id, id);
        machine_free(m);
        m = NULL;
    }
    if (!m && *file->name)
        error_prefix(err, file->name);
    return m;
}

bool call_create(call *c, runner *r, error_info *err) {
    const Mashzal__CreateSession *create = c->request->create_session;
    changes all = {create->settings, create->n_settings, create->roms, create->n_roms,
                   .prefer_originals = !create->snapshot};
    machine *m = create->snapshot ? open_snapshot(c, create->snapshot, create->machine, err)
                                  : make_machine(c, create->machine, &all, err);
    if (!m || (create->snapshot && !reconfigure(c, m, &all, err))) {
        machine_free(m);
        return false;
    }
    r->paused = create->paused;
    runner_install(r, m);
    return true;
}

bool call_configure(call *c, runner *r, error_info *err) {
    const Mashzal__Configure *configure = c->request->configure;
    changes all = {configure->settings, configure->n_settings, configure->roms, configure->n_roms,
                   .prefer_originals = false};
    runner_redraw(r);
    return reconfigure(c, r->machine, &all, err);
}

bool call_reset(call *c, runner *r, error_info *err) {
    (void)err;
    machine_reset(r->machine, c->request->reset->cold);
    runner_redraw(r);
    return true;
}

bool call_save_snapshot(call *c, runner *r, error_info *err) {
    char name[64];
    snprintf(name, sizeof name, "%s.mashsnap", r->machine->type->info.id);
    buffer file = {0};
    bool ok = snapshot_write(r->machine, &file, err) && call_reply_file(c, name, &file);
    buffer_free(&file);
    return ok;
}

bool call_restore_snapshot(call *c, runner *r, error_info *err) {
    machine *m =
        open_snapshot(c, c->request->restore_snapshot->snapshot, r->machine->type->info.id, err);
    if (m)
        runner_install(r, m);
    return m != NULL;
}
