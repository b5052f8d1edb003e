// A machine's life, time, screen and memory.
#include "machines/machine.h"

#include <assert.h>
#include <stdlib.h>

#include "base/png.h"
#include "machines/common/names.h"

/// Gives each role that has no ROM yet our own.
static bool complete_roms(const machine_setup *setup, blob **roms, error_info *err) {
    const machine_descriptor *info = &setup->type->info;
    for (size_t i = 0; i < info->rom_count; i++) {
        roms[i] =
            setup->roms[i] ? blob_retain(setup->roms[i]) : blob_new(*info->roms[i].builtin, err);
        if (!roms[i]) {
            while (i)
                blob_release(roms[--i]);
            return false;
        }
    }
    return true;
}

bool machine_reconfigure(machine *m, const machine_setup *setup, error_info *err) {
    const machine_descriptor *info = &m->type->info;
    assert(setup->type == m->type);
    blob *roms[MACHINE_MAX_ROMS] = {0};
    if (!complete_roms(setup, roms, err))
        return false;
    bool power_cycle = m->clock_hz == 0;
    for (size_t i = 0; i < info->rom_count; i++) {
        power_cycle |= !m->roms[i] || memcmp(&m->roms[i]->id, &roms[i]->id, DIGEST_BYTES) != 0;
        blob_release(m->roms[i]);
        m->roms[i] = roms[i];
    }
    for (size_t i = 0; i < info->setting_count; i++)
        power_cycle |= info->settings[i].power_cycle && m->settings[i] != setup->settings[i];
    memcpy(m->settings, setup->settings, sizeof m->settings);
    memcpy(m->rom_labels, setup->rom_labels, sizeof m->rom_labels);
    m->type->configure(m);
    // A shorter frame may be over already.
    if (m->now - m->frame_start >= m->frame_cycles)
        m->frame_start = m->now;
    if (power_cycle)
        machine_reset(m, true);
    return true;
}

machine *machine_new(const machine_setup *setup, error_info *err) {
    machine *m = must_allocate(1, setup->type->size);
    m->type = setup->type;
    if (machine_reconfigure(m, setup, err))
        return m;
    machine_free(m);
    return NULL;
}

void machine_free(machine *m) {
    if (!m)
        return;
    if (m->type->release)
        m->type->release(m);
    for (size_t i = 0; i < MACHINE_MAX_ROMS; i++)
        blob_release(m->roms[i]);
    for (size_t i = 0; i < MACHINE_MAX_SLOTS; i++)
        blob_release(m->media[i].image);
    blob_release(m->waiting_program);
    blob_release(m->debug_info);
    machine_cancel_typing(m);
    free(m);
}

void machine_restart(machine *m, bool cold) {
    m->booted = false;
    m->frames_booting = 0;
    keyboard_restart(m);
    m->type->reset(m, cold);
}

void machine_reset(machine *m, bool cold) {
    machine_cancel_typing(m);
    keyboard_flush(m);
    blob_assign(&m->waiting_program, NULL);
    machine_restart(m, cold);
}

static void start_program(machine *m, bytes program) {
    keyboard_start_program(m);
    m->type->start(m, program);
}

bool machine_start_after_boot(machine *m, bytes program, error_info *err) {
    blob *waiting = m->booted ? NULL : blob_new(program, err);
    if (!m->booted && !waiting)
        return false;
    blob_release(m->waiting_program);
    m->waiting_program = waiting;
    if (!waiting)
        start_program(m, program);
    return true;
}

static void end_frame(machine *m) {
    if (m->type->end_frame)
        m->type->end_frame(m);
    m->frame_start += m->frame_cycles;
    m->frames++;
    if (!m->booted)
        m->booted = ++m->frames_booting >= m->type->boot_frames;
    keyboard_end_frame(m);
    if (m->booted && m->waiting_program) {
        blob *program = m->waiting_program;
        m->waiting_program = NULL;
        start_program(m, blob_bytes(program));
        blob_release(program);
    }
}

bool machine_run(machine *m, uint64_t until) {
    uint64_t frame_end = m->frame_start + m->frame_cycles;
    until = LESSER(until, frame_end);
    if (m->now < until)
        m->type->run(m, until);
    if (m->now < frame_end)
        return false;
    end_frame(m);
    return true;
}

bool machine_busy(const machine *m) {
    return m->waiting_program || keyboard_busy(&m->keyboard);
}

void machine_control(machine *m, control_id control, int32_t value) {
    int32_t *field = &m->controls[control];
    if (control == CONTROL_MOUSE_X || control == CONTROL_MOUSE_Y)
        *field = (uint16_t)((uint32_t)*field + (uint32_t)value);
    else if (control <= CONTROL_STICK2_Y)
        *field = GREATER(INT8_MIN, LESSER(value, INT8_MAX));
    else
        *field = value != 0;
}

void machine_draw(const machine *m, canvas *c) {
    if (!c->memo)
        c->memo = must_allocate(m->type->memo_bytes, 1);
    m->type->draw(m, c);
}

void canvas_clear(canvas *c) {
    picture_free(&c->picture);
    free(c->memo);
    c->memo = NULL;
}

bool machine_screenshot(const machine *m, buffer *out, error_info *err) {
    canvas c = {0};
    machine_draw(m, &c);
    bool ok = png_encode(&c.picture, out, err);
    canvas_clear(&c);
    return ok;
}

uint32_t machine_lamps(const machine *m) {
    return m->type->lamps ? m->type->lamps(m) : 0;
}

/// The position of a space that holds all of the range, or -1.
static int find_range(const machine *m, const char *name, uint32_t address, size_t count,
                      error_info *err) {
    const machine_descriptor *info = &m->type->info;
    int index = 0;
    if (*name)
        index = NAMES_FIND(info->spaces, info->space_count, name, "address space",
                           ERROR_INVALID_ARGUMENT, err);
    if (index < 0)
        return -1;
    const space_info *space = &info->spaces[index];
    if (address < space->size && count <= space->size - address)
        return index;
    error_set(err, ERROR_INVALID_ARGUMENT, "%zu byte%s at %04X would pass %04X, the end of \"%s\"",
              count, count == 1 ? "" : "s", address, space->size - 1, space->name);
    return -1;
}

bool machine_peek(const machine *m, const char *space, uint32_t address, uint32_t count,
                  buffer *out, error_info *err) {
    int index = find_range(m, space, address, count, err);
    if (index < 0)
        return false;
    uint8_t *room = buffer_reserve(out, count);
    for (uint32_t i = 0; room && i < count; i++, out->size++)
        room[i] = m->type->peek(m, index, address + i);
    return buffer_check(out, err);
}

bool machine_poke(machine *m, const char *space, uint32_t address, bytes values, error_info *err) {
    int index = find_range(m, space, address, values.size, err);
    for (size_t i = 0; index >= 0 && i < values.size; i++)
        m->type->poke(m, index, address + i, values.data[i]);
    return index >= 0;
}

bool machine_check_address(uint32_t address, error_info *err) {
    return address <= UINT16_MAX ||
           error_raise(err, ERROR_INVALID_ARGUMENT, "%X is past FFFF, the last address", address);
}

bool machine_jump(machine *m, uint32_t address, error_info *err) {
    if (!machine_check_address(address, err))
        return false;
    m->type->jump(m, address);
    return true;
}
