// ORDOS files (.ord, .bru, and .rko from tape), the disks that are chains of them, and their start.
#include "base/phrase.h"
#include "base/utf8.h"
#include "machines/media/sniff.h"
#include "machines/orionpro/orionpro.h"

enum {
    NAME_BYTES = 8,
    HEADER_BYTES = 16,
    END_OF_DISK = 0xFF,
    /// While files wait for the boot, the end mark and an entry address may follow them.
    ENTRY_NOTE_BYTES = 3,
    RUNNABLE_MARK = '$',
    MOST_MISSING = 16, ///< Some tools count the header in the length.
    MOST_SPARE = 2048, ///< CP/M pads a file to whole blocks.

    RKO_LEADER_BYTES = 64,
    RKO_SYNC = 0xE6,
    RKO_HEADER_BYTES = NAME_BYTES + RKO_LEADER_BYTES + 5,

    /// Drive B: is page 1 of RAM, below the screen's colours.
    DRIVE_B_START = PAGE_SEGMENTS * SEGMENT_BYTES,
    DRIVE_B_BYTES = 0xC000,
    SCREEN_COLOURS_START = DRIVE_B_START + DRIVE_B_BYTES,
    SCREEN_COLOURS_BYTES = 0x3000,
    WHITE_ON_BLUE = 0x1F,

    ORDOS_SET_NAME = 0xBFD0,
    ORDOS_SET_DRIVE = 0xBFD6,
    ORDOS_WARM_START = 0xBFFD,
    LAUNCH_NAME = 0xF300, ///< Between the monitor's font and its stack.
    LAUNCH_CODE = 0xF310,
    ORDOS_CALLS_BYTES = 11, ///< At the start of that code.
    MONITOR_STACK = 0xF3C0,
    MONITOR_PRINT = 0xF809,
    CLEAR_SCREEN = 0x1F,
};

typedef struct ordos_file {
    const uint8_t *header;
    uint16_t address, length;
    bytes data; ///< Shorter than `length` if the file was cut.
} ordos_file;

static bool is_name(const uint8_t *name) {
    for (unsigned i = 0; i < NAME_BYTES; i++)
        if (name[i] < ' ' || name[i] > '~')
            return false;
    return name[0] != ' ';
}

/// Takes a file off the front of a chain. False if there is no header.
static bool take_file(bytes *chain, ordos_file *file) {
    reader in = {.rest = *chain};
    file->header = reader_take(&in, NAME_BYTES).data;
    file->address = reader_le16(&in);
    file->length = reader_le16(&in);
    reader_le32(&in);
    if (in.failed || !is_name(file->header))
        return false;
    file->data = reader_take(&in, LESSER(file->length, in.rest.size));
    *chain = in.rest;
    return true;
}

static void add_file(buffer *chain, const ordos_file *file) {
    buffer_add(chain, file->header, HEADER_BYTES);
    buffer_add(chain, file->data.data, file->data.size);
    buffer_fill(chain, 0, file->length - file->data.size);
}

static bool is_runnable(const ordos_file *file) {
    unsigned length = NAME_BYTES;
    while (file->header[length - 1] == ' ')
        length--;
    return file->header[length - 1] == RUNNABLE_MARK;
}

// Telling the formats.

static bool is_ord(const media_file *source) {
    bytes rest = source->contents;
    bool named = sniff_extension(source->name, "ord") || sniff_extension(source->name, "bru");
    ordos_file file;
    if (sniff_foreign(rest))
        return false;
    if (!take_file(&rest, &file))
        return named;
    return named || (file.length && file.length % 16 == 0 && rest.size <= MOST_SPARE);
}

static bool is_rko(const media_file *source) {
    bytes file = source->contents;
    return file.size > NAME_BYTES + RKO_LEADER_BYTES &&
           bytes_all_zero((bytes){file.data + NAME_BYTES, RKO_LEADER_BYTES}) &&
           file.data[NAME_BYTES + RKO_LEADER_BYTES] == RKO_SYNC;
}

bool orionpro_is_ord(const media_request *request) {
    return is_ord(request->file);
}

bool orionpro_is_rko(const media_request *request) {
    return is_rko(request->file);
}

/// A system that starts with a jump to B8xx and has its files at 0800, or files at 0010.
bool orionpro_is_rom_disk(const media_request *request) {
    enum {
        JUMP = 0xC3,
        SYSTEM_PAGE = 0xB8,
        SYSTEM_BYTES = 0x800
    };
    bytes image = request->file->contents;
    if (request->slot == SLOT_ROM_DISK)
        return !sniff_foreign(image);
    if (image.size < SYSTEM_BYTES)
        return false;
    if (image.data[0] == JUMP)
        return image.data[2] == SYSTEM_PAGE;
    bytes chain = {image.data + HEADER_BYTES, image.size - HEADER_BYTES};
    ordos_file file;
    return !is_name(image.data) && take_file(&chain, &file) && file.length % 16 == 0 &&
           file.length && file.data.size == file.length;
}

// Reading them.

/// The last byte adds to the low half alone.
static uint16_t tape_checksum(bytes data) {
    uint16_t sum = 0;
    for (size_t i = 0; i + 1 < data.size; i++)
        sum += 0x0101 * data.data[i];
    return (sum & 0xFF00) | (uint8_t)(sum + data.data[data.size - 1]);
}

static bool unwrap_rko(bytes *contents, buffer *warnings, error_info *err) {
    reader in = {.rest = *contents};
    reader_take(&in, RKO_HEADER_BYTES - 2);
    size_t size = reader_be16(&in) + 1;
    if (in.failed || size > in.rest.size)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the tape is cut short: %zu of %zu bytes",
                           in.rest.size, size);
    *contents = reader_take(&in, size);
    while (in.rest.size && reader_u8(&in) != RKO_SYNC)
        continue;
    uint16_t stored = reader_be16(&in), sum = tape_checksum(*contents);
    if (in.failed)
        phrase_printf(warnings, "the tape has no checksum\n");
    else if (stored != sum)
        phrase_printf(warnings, "the tape's checksum is %04X, but its data gives %04X\n", stored,
                      sum);
    return true;
}

static bool read_file(const media_file *source, ordos_file *file, buffer *warnings,
                      error_info *err) {
    bytes rest = source->contents;
    if (is_rko(source) && !unwrap_rko(&rest, warnings, err))
        return false;
    if (rest.size < HEADER_BYTES)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the file is cut short, within its header");
    if (!take_file(&rest, file))
        return error_raise(err, ERROR_DAMAGED_FILE, "the header has no ORDOS file name");
    size_t missing = file->length - file->data.size;
    if (missing > MOST_MISSING)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the file is cut short: %zu of %u bytes",
                           file->data.size, file->length);
    if (file->length + HEADER_BYTES >= DRIVE_B_BYTES)
        return error_raise(err, ERROR_TOO_LARGE, "%u bytes do not fit on drive B:, which holds %d",
                           file->length, DRIVE_B_BYTES - HEADER_BYTES - 1);
    if (is_runnable(file) && file->address + file->length > PINNED_START)
        return error_raise(err, ERROR_DAMAGED_FILE, "%u bytes at %04X would pass the end of RAM",
                           file->length, file->address);
    if (missing)
        phrase_printf(warnings, "the file is %zu bytes short; zeros stand in for them\n", missing);
    return true;
}

// Drive B:.

/// Puts a file at the end of a chain. It replaces one of its name, and the oldest make room for it.
static void put_file(buffer *chain, const ordos_file *file, buffer *warnings) {
    buffer others = {0};
    ordos_file old;
    for (bytes rest = buffer_bytes(chain); take_file(&rest, &old) && old.data.size == old.length;)
        if (memcmp(old.header, file->header, NAME_BYTES) != 0)
            add_file(&others, &old);
    bytes kept = buffer_bytes(&others);
    while (kept.size + HEADER_BYTES + file->length >= DRIVE_B_BYTES && take_file(&kept, &old))
        phrase_printf(warnings, "%.8s has left drive B: to make room\n", (const char *)old.header);
    chain->size = 0;
    chain->failed |= others.failed;
    buffer_add(chain, kept.data, kept.size);
    add_file(chain, file);
    buffer_free(&others);
}

static void write_ram(orionpro *o, uint32_t address, bytes data) {
    for (size_t i = 0; i < data.size; i++)
        orionpro_store(o, o->ram, address + i, data.data[i]);
}

void orionpro_write_drive_b(orionpro *o, bytes chain) {
    write_ram(o, DRIVE_B_START, (bytes){chain.data, LESSER(chain.size, DRIVE_B_BYTES - 1)});
    orionpro_store(o, o->ram, DRIVE_B_START + LESSER(chain.size, DRIVE_B_BYTES - 1), END_OF_DISK);
}

/// Orion-128 mode may also have CP/M in page 1.
static bool runs_ordos(const orionpro *o) {
    const uint8_t *drive_b = orionpro_segment(o->ram, DRIVE_B_START / SEGMENT_BYTES);
    return o->m.booted && orionpro_dispatch(o) & DISPATCH_ORION_128 &&
           (drive_b[0] == END_OF_DISK || is_name(drive_b));
}

/// What is on drive B: or on its way there, with whatever follows the last file.
static void read_drive_b(const orionpro *o, buffer *chain) {
    bytes waiting = blob_bytes(o->m.waiting_program);
    buffer_add(chain, waiting.data, waiting.size);
    for (unsigned at = 0; runs_ordos(o) && at < DRIVE_B_BYTES; at += SEGMENT_BYTES)
        buffer_add(chain, orionpro_segment(o->ram, (DRIVE_B_START + at) / SEGMENT_BYTES),
                   SEGMENT_BYTES);
}

/// The whole files at the start of a chain.
static bytes whole_files(bytes chain) {
    bytes rest = chain;
    ordos_file file;
    for (bytes next = rest; take_file(&next, &file) && file.data.size == file.length;)
        rest = next;
    return (bytes){chain.data, chain.size - rest.size};
}

void orionpro_export_drive_b(const orionpro *o, buffer *out) {
    buffer chain = {0};
    read_drive_b(o, &chain);
    bytes files = whole_files(buffer_bytes(&chain));
    buffer_add(out, files.data, files.size);
    out->failed |= chain.failed;
    buffer_free(&chain);
}

/// The slot's medium is the drive as the host left it, so any difference is the guest's work.
static void remember_drive_b(orionpro *o, bytes chain) {
    machine_set_medium(&o->m, SLOT_RAM_DRIVE, "", whole_files(chain), &(error_info){0});
}

slot_status orionpro_drive_b_status(const orionpro *o) {
    buffer files = {0};
    orionpro_export_drive_b(o, &files);
    bytes loaded = blob_bytes(o->m.media[SLOT_RAM_DRIVE].image);
    bool any = files.size;
    bool as_loaded =
        any && files.size == loaded.size && memcmp(files.data, loaded.data, loaded.size) == 0;
    uint64_t hash = any && !as_loaded ? bytes_hash(buffer_bytes(&files), 0) : 0;
    buffer_free(&files);
    return (slot_status){
        .loaded = any, .written = any && !as_loaded, .exportable = any, .work_hash = hash};
}

/// Starts the machine anew in Orion-128 mode, whatever the switches say, with these files to come.
static bool launch(orionpro *o, bytes chain, error_info *err) {
    bool booted = o->m.booted;
    o->m.booted = false;
    if (!machine_start_after_boot(&o->m, chain, err)) {
        o->m.booted = booted;
        return false;
    }
    machine_restart(&o->m, false);
    o->launching = true;
    return true;
}

/// Puts a file on the drive, but for the one that is to run: the first program, and failing that
/// the file that `last` holds.
static void gather_file(ordos_file file, ordos_file *last, buffer *chain, buffer *warnings) {
    bool leads = !is_runnable(last) && is_runnable(&file);
    put_file(chain, leads ? last : &file, warnings);
    *last = leads ? file : *last;
}

/// An exported drive is files and nothing else. Any other .ord may be padded with anything.
static void gather_rest_of_drive(bytes drive, ordos_file *last, buffer *chain, buffer *warnings) {
    ordos_file file;
    if (whole_files(drive).size != drive.size || drive.size >= DRIVE_B_BYTES)
        return;
    for (bool first = true; take_file(&drive, &file); first = false)
        if (!first && (!is_runnable(&file) || file.address + file.length <= PINNED_START))
            gather_file(file, last, chain, warnings);
}

/// Of the files that came together, the first program runs; failing that, the file that was found.
static ordos_file gather_files(const media_request *request, ordos_file found, buffer *chain,
                               buffer *warnings) {
    gather_rest_of_drive(request->file->contents, &found, chain, warnings);
    for (size_t i = 0; i < request->file_count; i++) {
        const media_file *other = &request->files[i];
        ordos_file file;
        error_info fault;
        if (other == request->file || !(is_rko(other) || is_ord(other)))
            continue;
        if (!read_file(other, &file, warnings, &fault)) {
            phrase_printf(warnings, "%s: %s\n", other->name, fault.phrase);
            continue;
        }
        gather_file(file, &found, chain, warnings);
    }
    put_file(chain, &found, warnings);
    return found;
}

bool orionpro_load_program(machine *m, const media_request *request, media_report *report,
                           error_info *err) {
    orionpro *o = orionpro_of(m);
    ordos_file file;
    if (request->slot != SLOT_ANY && request->slot != SLOT_RAM_DRIVE)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "an ORDOS file goes into memory, so name no slot for it but ram-b");
    if (!read_file(request->file, &file, &report->warnings, err))
        return false;
    buffer chain = {0};
    read_drive_b(o, &chain);
    bool has_work = orionpro_drive_b_status(o).written;
    file = gather_files(request, file, &chain, &report->warnings);
    bool ok = buffer_check(&chain, err);
    bool only_copied = runs_ordos(o) && (!is_runnable(&file) || request->slot == SLOT_RAM_DRIVE);
    if (ok && only_copied)
        orionpro_write_drive_b(o, buffer_bytes(&chain));
    else
        ok = ok && launch(o, buffer_bytes(&chain), err);
    if (ok && !has_work)
        remember_drive_b(o, buffer_bytes(&chain));
    report->slot = request->slot;
    buffer_free(&chain);

    for (unsigned i = 0; i < NAME_BYTES && file.header[i] != ' '; i++)
        utf8_add(&report->note, orionpro_character(CHARSET_KOI7, file.header[i]));
    phrase_printf(&report->note, " is on drive B:");
    if (is_runnable(&file) && !only_copied)
        phrase_printf(&report->note, " and starts at %04X in Orion-128 mode", file.address);
    return ok;
}

bool orionpro_start_code(orionpro *o, uint32_t address, uint16_t entry, bytes code,
                         media_report *report, error_info *err) {
    size_t length = (code.size + HEADER_BYTES - 1) / HEADER_BYTES * HEADER_BYTES;
    if (address >= PINNED_START || code.size > PINNED_START - address)
        return error_raise(err, ERROR_TOO_LARGE,
                           "%zu bytes at %04X would pass %04X, the end of RAM", code.size, address,
                           PINNED_START - 1);
    if (length + HEADER_BYTES + ENTRY_NOTE_BYTES >= DRIVE_B_BYTES)
        return error_raise(err, ERROR_TOO_LARGE, "%zu bytes do not fit on drive B:, which holds %d",
                           code.size, DRIVE_B_BYTES - 2 * HEADER_BYTES);
    buffer whole = {0}, chain = {0};
    buffer_add(&whole, "CODE$   ", NAME_BYTES);
    buffer_add_le16(&whole, address);
    buffer_add_le16(&whole, length);
    buffer_fill(&whole, 0, HEADER_BYTES - whole.size);
    buffer_add(&whole, code.data, code.size);
    // A file's length is a multiple of 16, and what lies behind the code must stay as it is.
    for (size_t at = address + code.size; at < address + length; at++)
        buffer_add_u8(&whole, orionpro_load(o->ram, at));
    bytes rest = buffer_bytes(&whole);
    ordos_file file;
    bool has_work = orionpro_drive_b_status(o).written;
    bool ok = buffer_check(&whole, err) && take_file(&rest, &file);
    if (ok) {
        read_drive_b(o, &chain);
        put_file(&chain, &file, &report->warnings);
        buffer_add_u8(&chain, END_OF_DISK);
        buffer_add_le16(&chain, entry);
        ok = buffer_check(&chain, err) && launch(o, buffer_bytes(&chain), err);
    }
    if (ok && !has_work)
        remember_drive_b(o, buffer_bytes(&chain));
    phrase_printf(&report->note, "%04X-%04zX, started at %04X in Orion-128 mode", address,
                  address + code.size - 1, entry);
    buffer_free(&chain);
    buffer_free(&whole);
    return ok;
}

/// Guest code that does what a shell does last: tells ORDOS the drive and the file, so that a
/// program can find itself and its data, and calls it on a clear screen.
static void enter_through_ordos(orionpro *o, const ordos_file *file, uint16_t entry) {
#define WORD(value) (value) & 0xFF, (value) >> 8
    // clang-format off
    const uint8_t code[] = {
        0x3E, 'B',                    // LD A
        0xCD, WORD(ORDOS_SET_DRIVE),  // CALL
        0x21, WORD(LAUNCH_NAME),      // LD HL
        0xCD, WORD(ORDOS_SET_NAME),   // CALL
        0x0E, CLEAR_SCREEN,           // LD C
        0xCD, WORD(MONITOR_PRINT),    // CALL
        0x21, WORD(ORDOS_WARM_START), // LD HL
        0xE5,                         // PUSH HL
        0xC3, WORD(entry),            // JP
    };
    // clang-format on
#undef WORD
    uint32_t pinned_page = SYSTEM_SEGMENT / PAGE_SEGMENTS << 16;
    write_ram(o, pinned_page + LAUNCH_NAME, (bytes){file->header, NAME_BYTES});
    orionpro_poke(o, LAUNCH_NAME + NAME_BYTES, ' ');
    write_ram(o, pinned_page + LAUNCH_CODE, (bytes){code, sizeof code});
    o->cpu.iff1 = o->cpu.iff2 = false;
    o->cpu.interrupt_mode = 0;
    bool overwrites_ordos = file->address + file->length > ORDOS_SET_NAME && is_runnable(file);
    o->cpu.sp = MONITOR_STACK;
    z80_jump(&o->cpu, LAUNCH_CODE + (overwrites_ordos ? ORDOS_CALLS_BYTES : 0));
}

/// Puts the files on drive B: and runs the last, or else has the shell list them.
void orionpro_start(machine *m, bytes files) {
    orionpro *o = orionpro_of(m);
    o->launching = false;
    orionpro_write_drive_b(o, files);
    ordos_file file = {0};
    bytes rest = files;
    while (rest.size >= HEADER_BYTES && take_file(&rest, &file))
        continue;
    if (!file.data.size || !is_name(file.header))
        return;
    bool slow = is_runnable(&file) && m->settings[SETTING_PROGRAM_CLOCK] == 0;
    orionpro_out(&o->cpu, PORT_DISPATCHER,
                 DISPATCH_ORION_128 | DISPATCH_PINNED | (slow ? DISPATCH_SLOW : 0));
    orionpro_out(&o->cpu, PORT_PAGE_128, 0);
    orionpro_out(&o->cpu, PORT_ROM2_SEGMENT, 0);
    for (unsigned i = 0; i < SCREEN_COLOURS_BYTES; i++)
        orionpro_store(o, o->ram, SCREEN_COLOURS_START + i, WHITE_ON_BLUE);
    if (is_runnable(&file))
        write_ram(o, file.address, file.data);
    uint16_t entry = is_runnable(&file) ? file.address : ORDOS_WARM_START;
    if (rest.size == ENTRY_NOTE_BYTES)
        entry = rest.data[1] | rest.data[2] << 8;
    enter_through_ordos(o, &file, entry);
}
