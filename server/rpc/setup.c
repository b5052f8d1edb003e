#include "server/rpc/setup.h"

#include <strings.h>

#include "proto/wire.h"
#include "server/engine/machine_status.h"
#include "server/engine/saved_state.h"
#include "server/engine/session_state.h"
#include "server/history/snapshot.h"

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
static bool apply(const call *c, const setup_changes *all, machine_setup *setup, error_info *err) {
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
                           "firmware=original: the server's ROM folder has no original ROM of the "
                           "%s; put a dump there, or send one for the role \"%s\"",
                           setup->type->info.name, setup->type->info.roms[0].name);
    return true;
}

machine *setup_make_machine(const call *c, const char *id, const setup_changes *all,
                            error_info *err) {
    const board *type = machine_find_board(id, err);
    if (!type)
        return NULL;
    machine_setup setup;
    machine_setup_init(&setup, type);
    machine *m = apply(c, all, &setup, err) ? machine_new(&setup, err) : NULL;
    machine_setup_free(&setup);
    return m;
}

bool setup_change(const call *c, machine *m, const setup_changes *all, error_info *err) {
    machine_setup setup;
    machine_setup_of(&setup, m);
    bool ok = apply(c, all, &setup, err) && machine_reconfigure(m, &setup, err);
    machine_setup_free(&setup);
    return ok;
}

static machine *open_file(const call *c, const Mashzal__File *file, error_info *err) {
    if (!call_check_file(c, file, err))
        return NULL;
    machine *m = snapshot_read(wire_bytes(file->contents), call_unpacked_limit(c), err);
    if (!m && *file->name)
        error_prefix(err, file->name);
    return m;
}

machine *setup_open_record(const record *contents, error_info *err) {
    session_state kept;
    machine *m = NULL;
    if (saved_state_restore(&kept, contents, NULL, err)) {
        m = kept.cursor.machine;
        kept.cursor.machine = NULL;
    }
    session_state_free(&kept);
    return m;
}

machine *setup_open_snapshot(const call *c, const Mashzal__File *file, const char *id,
                             error_info *err) {
    size_t fetched;
    const record *found = batch_found(&c->batch, &fetched);
    machine *m = fetched ? setup_open_record(found, err) : open_file(c, file, err);
    if (!m || !*id || strcasecmp(m->type->info.id, id) == 0)
        return m;
    error_set(err, ERROR_UNSUPPORTED,
              "the snapshot is of the machine %s, not %.40s; start a new session from it",
              m->type->info.id, id);
    machine_free(m);
    return NULL;
}

/// Where a replay's original ROMs are looked for.
typedef struct rom_sources {
    const rom_library *library;
    Mashzal__RomFile *const *files;
    size_t file_count;
} rom_sources;

static blob *find_rom(const void *context, const board *type, const digest *id) {
    const rom_sources *sources = context;
    blob *image = rom_library_find_image(sources->library, id);
    for (size_t i = 0; !image && i < sources->file_count; i++) {
        const Mashzal__RomFile *rom = sources->files[i];
        machine_setup trial;
        machine_setup_init(&trial, type);
        if (rom->file)
            machine_setup_fit_rom(&trial, rom->role, "", wire_bytes(rom->file->contents),
                                  &(error_info){0});
        for (size_t k = 0; k < MACHINE_MAX_ROMS; k++)
            if (trial.roms[k] && memcmp(&trial.roms[k]->id, id, sizeof *id) == 0)
                image = blob_retain(trial.roms[k]);
        machine_setup_free(&trial);
    }
    return image;
}

bool setup_open_replay(const call *c, const Mashzal__File *file, Mashzal__RomFile *const *roms,
                       size_t rom_count, replay *out, error_info *err) {
    if (!call_check_file(c, file, err))
        return false;
    rom_finder finder = {find_rom, &(rom_sources){c->roms, roms, rom_count}};
    bool ok = replay_read(out, wire_bytes(file->contents), call_unpacked_limit(c), finder, err);
    size_t frames = out->checks.size / sizeof(uint32_t);
    if (ok && (double)frames > c->limits->run_seconds * out->timeline.type->info.frame_rate)
        ok = error_raise(err, ERROR_TOO_LARGE, "the replay is longer than the limit of %u seconds",
                         c->limits->run_seconds);
    if (!ok && *file->name)
        error_prefix(err, file->name);
    return ok;
}
