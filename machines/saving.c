// The state that all boards share, and the way to their own.
#include "machines/common/names.h"
#include "machines/machine.h"

/// Thousands of years at any clock, and far from where sums of times overflow.
#define LATEST_CYCLE (UINT64_C(1) << 61)

static void visit_rom(const rom_role *role, blob **rom, state *s, unsigned tag) {
    bytes image = blob_bytes(*rom);
    bool is_implied = *rom && role->implied && image.size == role->implied->size &&
                      bytes_start_with(image, role->implied->data, image.size);
    state_blob(s, tag, is_implied ? &(blob *){NULL} : rom);
    if (state_loading(s) && !*rom && role->implied)
        *rom = blob_new(*role->implied, &(error_info){0});
    size_t size = blob_bytes(*rom).size;
    state_require(s, size && size >= role->least && size <= role->most, "the size of a ROM");
}

static void visit_setup(machine *m, state *s) {
    const machine_descriptor *info = &m->type->info;
    state_enter(s, 1);
    for (size_t i = 0; i < info->setting_count; i++) {
        const setting_info *setting = &info->settings[i];
        // Saved as the difference from the initial value, so that a setting added later is at its
        // initial value in older snapshots.
        uint8_t change = m->settings[i] ^ setting->initial;
        state_any(s, i + 1, &change);
        uint8_t value = change ^ setting->initial;
        state_require(s, setting->switches || value < names_count(setting->choices), setting->name);
        if (state_loading(s))
            m->settings[i] = value;
    }
    state_leave(s);
    state_enter(s, 2);
    for (size_t i = 0; i < info->rom_count; i++) {
        visit_rom(&info->roms[i], &m->roms[i], s, 2 * i + 1);
        state_label(s, 2 * i + 2, m->rom_labels[i], MEDIA_NAME_BYTES);
    }
    state_leave(s);
}

static void visit_media(machine *m, state *s) {
    for (size_t i = 0; i < m->type->info.slot_count; i++) {
        state_blob(s, 2 * i + 1, &m->media[i].image);
        state_label(s, 2 * i + 2, m->media[i].name, MEDIA_NAME_BYTES);
    }
}

static void visit_controls(machine *m, state *s) {
    for (control_id id = 0; id < CONTROL_COUNT; id++) {
        bool stick = id <= CONTROL_STICK2_Y;
        bool mouse = id == CONTROL_MOUSE_X || id == CONTROL_MOUSE_Y;
        state_int(s, id + 1, &m->controls[id], stick ? INT8_MIN : 0,
                  stick   ? INT8_MAX
                  : mouse ? UINT16_MAX
                          : 1);
    }
}

static void visit_group(machine *m, state *s, unsigned tag, void (*fields)(machine *, state *)) {
    state_enter(s, tag);
    fields(m, s);
    state_leave(s);
}

static void visit(void *object, state *s) {
    machine *m = object;
    visit_group(m, s, 1, visit_setup);
    bool loading = m->clock_hz == 0;
    // A board can rely on its settings and ROMs, so it is not asked when they are unsound.
    if (loading && !state_loading(s))
        return;
    if (loading)
        m->type->configure(m);
    state_uint(s, 2, &m->now, LATEST_CYCLE);
    state_uint(s, 3, &m->frame_start, m->now);
    state_require(s, m->now - m->frame_start < 2 * (uint64_t)m->frame_cycles, "the frame's start");
    state_uint(s, 4, &m->frames, m->now);
    state_bool(s, 5, &m->booted);
    state_uint(s, 6, &m->frames_booting, INT32_MAX);
    state_blob(s, 7, &m->waiting_program);
    state_require(s, !m->waiting_program || m->type->start, "a waiting program");
    state_any(s, 8, &m->sound_level);
    visit_group(m, s, 9, visit_media);
    visit_group(m, s, 10, keyboard_visit);
    visit_group(m, s, 11, visit_controls);
    state_unhashed_blob(s, 14, &m->debug_info);
    if (!loading || state_loading(s))
        visit_group(m, s, 15, m->type->visit);
}

// A visitor that saves or hashes writes to no field, which makes the casts below sound.

bool machine_save(const machine *m, buffer *out, blob_set *blobs, error_info *err) {
    state_save(visit, (machine *)m, out, blobs);
    return buffer_check(out, err);
}

bool machine_hash(const machine *m, digest *hash, error_info *err) {
    buffer fields = {0};
    bool ok = machine_save(m, &fields, NULL, err);
    *hash = digest_of(buffer_bytes(&fields));
    buffer_free(&fields);
    return ok;
}

machine *machine_restore(const board *type, bytes saved, const blob_set *blobs, error_info *err) {
    machine *m = must_allocate(1, type->size);
    m->type = type;
    if (!state_load(visit, m, saved, blobs, err)) {
        machine_free(m);
        return NULL;
    }
    type->configure(m);
    return m;
}
