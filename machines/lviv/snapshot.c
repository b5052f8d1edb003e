// The .sav snapshots of other Lviv emulators.
#include "base/utf8.h"
#include "machines/lviv/lviv.h"
#include "machines/machine.h"

static const char family[] = "LVOV/DUMP/", signature[] = "LVOV/DUMP/2.0/";

enum {
    HEAD_BYTES = 0x11,
    PORT_COUNT = 256,
    REGISTER_BYTES = 12,
    /// Some files have 14 bytes more, about their emulator's own tape traps.
    SNAPSHOT_BYTES = HEAD_BYTES + LVIV_ROM + 2 * LVIV_BANK_BYTES + PORT_COUNT + REGISTER_BYTES,
};

bool lviv_snapshot_matches(const media_request *request) {
    return bytes_start_with(request->file->contents, family, sizeof family - 1);
}

/// The program counter and the stack usually point into the ROM that the snapshot was taken with,
/// so that ROM is fitted too. A file from which it has been wiped keeps the machine's.
static bool fit_rom(machine *m, const char *name, bytes rom, buffer *note, error_info *err) {
    bool wiped = memcmp(rom.data, rom.data + 1, rom.size - 1) == 0;
    if (wiped || memcmp(rom.data, m->roms[0]->data, rom.size) == 0)
        return true;
    blob *copy = blob_new(rom, err);
    if (!copy)
        return false;
    blob_release(m->roms[0]);
    m->roms[0] = copy;
    buffer label = {0};
    // Not translated: it is a name, and part of the state.
    buffer_printf(&label, "The ROM in %s", *name ? name : "a snapshot");
    utf8_copy(m->rom_labels[0], MEDIA_NAME_BYTES, buffer_text(&label));
    buffer_free(&label);
    phrase_printf(note, "the ROM in the snapshot has replaced the machine's; ");
    return true;
}

static void restore_ppi(lviv *l, uint8_t port, const uint8_t *ports, uint8_t usual_mode) {
    enum {
        MODE_WORD = 0x80,
    };
    // The last byte written to the control register may have been a command for one bit.
    uint8_t control = ports[port + I8255_CONTROL];
    lviv_out(l, port + I8255_CONTROL,
             control & MODE_WORD && control != 0xFF ? control : usual_mode);
    for (unsigned address = I8255_A; address <= I8255_C; address++)
        lviv_out(l, port + address, ports[port + address]);
}

bool lviv_snapshot_load(machine *m, const media_request *request, media_report *report,
                        error_info *err) {
    enum {
        SYSTEM_MODE = 0x88,
        KEYBOARD_MODE = 0x8A,
    };
    bytes file = request->file->contents;
    if (file.size >= sizeof signature && !bytes_start_with(file, signature, sizeof signature - 1))
        return error_raise(err, ERROR_UNSUPPORTED, "only snapshots of version 2.0 (.sav) load");
    if (file.size < SNAPSHOT_BYTES)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the snapshot has %zu of its %d bytes",
                           file.size, SNAPSHOT_BYTES);
    if (request->slot != SLOT_ANY)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "a snapshot goes into no slot");
    reader in = {.rest = file};
    reader_take(&in, HEAD_BYTES);
    bytes ram = reader_take(&in, LVIV_ROM), rom = reader_take(&in, LVIV_BANK_BYTES);
    bytes video = reader_take(&in, LVIV_BANK_BYTES), ports = reader_take(&in, PORT_COUNT);
    if (!fit_rom(m, request->file->name, rom, &report->note, err))
        return false;

    lviv *l = lviv_of(m);
    lviv_configure(m);
    machine_reset(m, true);
    m->booted = l->launched = true;
    memcpy(l->ram, ram.data, ram.size);
    memcpy(l->video, video.data, video.size);
    restore_ppi(l, LVIV_SYSTEM_PPI, ports.data, SYSTEM_MODE);
    restore_ppi(l, LVIV_KEYBOARD_PPI, ports.data, KEYBOARD_MODE);
    l->printer.phase = LVIV_PRINTER_IDLE;
    i8080 *cpu = &l->cpu;
    cpu->bc = reader_be16(&in);
    cpu->de = reader_be16(&in);
    cpu->hl = reader_be16(&in);
    cpu->a = reader_u8(&in);
    cpu->flags = reader_u8(&in) & I8080_FLAGS;
    cpu->sp = reader_le16(&in);
    cpu->pc = reader_le16(&in);
    phrase_printf(&report->note, "resumed at %04X", cpu->pc);
    return true;
}
