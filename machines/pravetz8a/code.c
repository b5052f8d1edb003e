#include "machines/pravetz8a/code.h"

#include <stdlib.h>

#include "base/phrase.h"
#include "machines/debug/processor.h"
#include "machines/media/hex.h"

enum {
    JMP = 0x4C,
    STACK_TOP = 0x01FF,
    SYSTEM_WARM_START = 0x03D0, ///< DOS and ProDOS keep a jump here, and programs end by it.
    BASIC_WARM_START = 0xE003,
};

static void set_word(uint8_t *memory, uint16_t word) {
    memory[0] = word & 0xFF;
    memory[1] = word >> 8;
}

void pravetz_code_start(pravetz *p, bytes program) {
    bool has_system = p->main[SYSTEM_WARM_START] == JMP;
    if (!has_system) {
        p->main[SYSTEM_WARM_START] = JMP;
        set_word(p->main + SYSTEM_WARM_START + 1, BASIC_WARM_START);
    }
    set_word(p->main + STACK_TOP - 1, (has_system ? SYSTEM_WARM_START : BASIC_WARM_START) - 1);
    // Whenever the load came, the program finds the same registers.
    p->cpu = (mos6502){.s = (STACK_TOP - 2) & 0xFF, .p = MOS6502_ALWAYS | MOS6502_NO_IRQ};

    reader in = {.rest = program};
    uint16_t entry = reader_le16(&in);
    while (in.rest.size && !in.failed) {
        unsigned address = reader_le16(&in);
        bytes run = reader_take(&in, reader_le16(&in));
        if (run.size && address + run.size <= PRAVETZ_IO)
            memcpy(p->main + address, run.data, run.size);
    }
    p->m.type->jump(&p->m, entry);
}

static bool check_range(const media_request *request, size_t first, size_t size, error_info *err) {
    if (request->slot != SLOT_ANY)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "a program goes into memory, not a slot");
    return first + size <= PRAVETZ_IO ||
           error_raise(err, ERROR_TOO_LARGE, "%zu bytes at %04zX would pass BFFF, the end of RAM",
                       size, first);
}

static bool launch(machine *m, const hex_image *image, media_report *report, error_info *err) {
    buffer program = {0};
    buffer_add_le16(&program, PRAVETZ_CODE_MARK);
    buffer_add_le16(&program, image->entry);
    hex_add_runs(image, &program);
    bool ok = buffer_check(&program, err);
    // An earlier program may have left the switches and the firmware's cells in any state.
    if (ok && m->booted && !(m->keyboard.eager && processor_position(m).pc >= PRAVETZ_IO))
        machine_restart(m, false);
    ok = ok && machine_start_after_boot(m, buffer_bytes(&program), err);
    buffer_free(&program);
    phrase_printf(&report->note, "%04X-%04X, started at %04X", image->first, image->last,
                  image->entry);
    return ok;
}

bool pravetz_hex_matches(const media_request *request) {
    return !request->has_address && hex_matches(request->file->contents);
}

bool pravetz_hex_load(machine *m, const media_request *request, media_report *report,
                      error_info *err) {
    hex_image *image = must_allocate(1, sizeof *image);
    bool ok = hex_decode(request->file->contents, image, err) &&
              check_range(request, image->first, image->last - image->first + 1, err) &&
              launch(m, image, report, err);
    free(image);
    return ok;
}

// AppleSingle: a header, and then a directory of entries. Numbers have their high byte first.

enum {
    HEADER_BYTES = 24,
    ENTRY_DATA = 1,
    ENTRY_PRODOS = 11,
    TYPE_BINARY = 0x06,
    TYPE_SYSTEM = 0xFF,
    SYSTEM_ADDRESS = 0x2000,
};

bool pravetz_apple_single_matches(const media_request *request) {
    return !request->has_address && bytes_start_with(request->file->contents, "\0\x05\x16\0", 4);
}

static uint32_t take_be32(reader *in) {
    uint32_t high = reader_be16(in);
    return high << 16 | reader_be16(in);
}

static bool find_entries(bytes file, bytes *data, bytes *prodos) {
    reader in = {.rest = file};
    reader_take(&in, HEADER_BYTES);
    for (unsigned count = reader_be16(&in); count && !in.failed; count--) {
        uint32_t id = take_be32(&in);
        reader whole = {.rest = file};
        reader_take(&whole, take_be32(&in));
        bytes entry = reader_take(&whole, take_be32(&in));
        in.failed |= whole.failed;
        if (id == ENTRY_DATA || id == ENTRY_PRODOS)
            *(id == ENTRY_DATA ? data : prodos) = entry;
    }
    return !in.failed;
}

bool pravetz_apple_single_load(machine *m, const media_request *request, media_report *report,
                               error_info *err) {
    bytes data = {0};
    reader prodos = {0};
    if (!find_entries(request->file->contents, &data, &prodos.rest))
        return error_raise(err, ERROR_TRUNCATED_FILE, "the AppleSingle file is cut short");
    reader_be16(&prodos); // Who may read and write it.
    unsigned type = reader_be16(&prodos);
    uint16_t address = type == TYPE_SYSTEM ? SYSTEM_ADDRESS : take_be32(&prodos);
    if (!data.size || prodos.failed || (type != TYPE_BINARY && type != TYPE_SYSTEM))
        return error_raise(err, ERROR_UNSUPPORTED,
                           "the AppleSingle file holds no program of the type BIN or SYS");
    if (!check_range(request, address, data.size, err))
        return false;
    hex_image *image = must_allocate(1, sizeof *image);
    image->entry = image->first = address;
    image->last = address + data.size - 1;
    memcpy(image->memory + address, data.data, data.size);
    memset(image->filled + address, true, data.size);
    bool ok = launch(m, image, report, err);
    free(image);
    return ok;
}
