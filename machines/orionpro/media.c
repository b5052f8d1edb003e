// The slots: floppy disks, the ROM disk and the printer's paper.
#include <stdlib.h>

#include "base/phrase.h"
#include "base/utf8.h"
#include "machines/basic/basic_8080.h"
#include "machines/machine.h"
#include "machines/media/hex.h"
#include "machines/media/sniff.h"
#include "machines/orionpro/orionpro.h"

/// The header in a disk's first sector.
enum {
    HEADER_SIZE_CODE = 0x0A,
    HEADER_LAST_SIDE = 0x0B,
    HEADER_SECTORS = 0x0C,
    HEADER_CYLINDERS = 0x0E,
    HEADER_SUM = 0x1F,
    HEADER_LABEL = 0x20,
    HEADER_BOOT_PAGE = 0x2F,
    HEADER_BYTES = 0x30,
    HEADER_SUM_SEED = 0x66,
};

enum {
    LARGEST_ROM_DISK = 1 << 20,
};

static const floppy_geometry usual_disk = {80, 2, 5, 3};

static uint8_t header_sum(const uint8_t *header) {
    uint8_t sum = HEADER_SUM_SEED;
    for (unsigned i = 0; i < HEADER_SUM; i++)
        sum += header[i];
    return sum;
}

static bool header_geometry(bytes image, floppy_geometry *g) {
    const uint8_t *header = image.data;
    if (image.size <= HEADER_SUM || header[HEADER_SUM] != header_sum(header))
        return false;
    *g = (floppy_geometry){header[HEADER_CYLINDERS], header[HEADER_LAST_SIDE] + 1,
                           header[HEADER_SECTORS], header[HEADER_SIZE_CODE]};
    return floppy_geometry_valid(*g);
}

/// For a disk without a header. Formatters often add a few cylinders.
static bool size_geometry(size_t size, floppy_geometry *g) {
    enum {
        MOST_EXTRA_CYLINDERS = 4
    };
    static const floppy_geometry known[] = {
        {80, 2, 5, 3},
        {80, 2, 9, 2},
        {96, 2, 5, 3},
        {85, 2, 10, 3},
    };
    for (unsigned i = 0; i < COUNT_OF(known); i++) {
        *g = known[i];
        size_t cylinder = floppy_cylinder_bytes(*g);
        if (size % cylinder == 0 && size / cylinder - g->cylinders <= MOST_EXTRA_CYLINDERS)
            return true;
    }
    return false;
}

static bool is_disk(const media_request *request) {
    const media_file *file = request->file;
    floppy_geometry g;
    return request->slot != SLOT_ROM_DISK && !sniff_foreign(file->contents) &&
           (header_geometry(file->contents, &g) || size_geometry(file->contents.size, &g) ||
            sniff_extension(file->name, "odi"));
}

/// How the disk in drive A can be started. The firmware takes a first sector that begins with a
/// jump and names a page to run in.
static disk_start way_to_start(const orionpro *o) {
    enum {
        JUMP = 0xC3,
        LAST_PAGE = 3,
        IN_PLACE = 0xFF
    };
    const floppy *disk = &o->floppy.drives[SLOT_DRIVE_A].disk;
    if (!floppy_present(disk))
        return DISK_START_NONE;
    buffer sector = {0};
    floppy_read(disk, 0, 0, &sector);
    const uint8_t *header = sector.data;
    bool has_system =
        sector.size >= HEADER_BYTES && header[0] == JUMP &&
        (header[HEADER_BOOT_PAGE] <= LAST_PAGE || header[HEADER_BOOT_PAGE] == IN_PLACE);
    // The Orion-128's disks have a shorter header, and code where the page should be named.
    bool for_orion_128 = has_system && header[1] < HEADER_BYTES;
    buffer_free(&sector);
    return has_system && !for_orion_128 ? DISK_START_OWN_SYSTEM : DISK_START_CPM;
}

void orionpro_boot(machine *m, __attribute__((unused)) unsigned slot) {
    machine_reset(m, false);
    orionpro_of(m)->disk_start = way_to_start(orionpro_of(m));
}

static bool insert_disk(machine *m, unsigned slot, const char *name, bytes image, floppy_geometry g,
                        error_info *err) {
    if (!machine_set_medium(m, slot, name, image, err))
        return false;
    floppy *disk = &orionpro_of(m)->floppy.drives[slot].disk;
    floppy_remove(disk);
    disk->geometry = g;
    disk->image = blob_bytes(m->media[slot].image);
    return true;
}

static bool load_disk(machine *m, const media_request *request, media_report *report,
                      error_info *err) {
    bytes image = request->file->contents;
    int slot = request->slot == SLOT_ANY ? SLOT_DRIVE_A : request->slot;
    if (slot > SLOT_DRIVE_B)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "a disk goes into slot a or b");
    floppy_geometry g;
    if (!header_geometry(image, &g) && !size_geometry(image.size, &g))
        return error_raise(err, ERROR_DAMAGED_FILE,
                           "the disk has no sound header, and %zu bytes is no size of disk; the "
                           "usual one has 819200",
                           image.size);
    size_t cylinder = floppy_cylinder_bytes(g), cylinders = image.size / cylinder;
    if (cylinders < g.cylinders)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the disk is cut short: %zu of %zu bytes",
                           image.size, g.cylinders * cylinder);
    if (cylinders > FLOPPY_MAX_CYLINDERS)
        return error_raise(err, ERROR_TOO_LARGE, "%zu cylinders are too many for a floppy disk",
                           cylinders);
    g.cylinders = cylinders;
    if (image.size % cylinder)
        phrase_printf(&report->warnings, "%zu bytes after the last cylinder are left out\n",
                      image.size % cylinder);
    report->slot = slot;
    phrase_printf(&report->note, "%u cylinders, %u side%s, %u sectors of %u bytes", g.cylinders,
                  g.sides, g.sides > 1 ? "s" : "", g.sectors, floppy_sector_bytes(g.size_code));
    if (!insert_disk(m, slot, request->file->name, image, g, err))
        return false;
    report->needs_boot = slot == SLOT_DRIVE_A;
    return true;
}

/// Formatted for CP/M, with no system. All after the header is filler, and so needs no image.
bool orionpro_insert_blank(machine *m, unsigned slot, __attribute__((unused)) unsigned kind,
                           error_info *err) {
    // clang-format off
    uint8_t header[HEADER_BYTES] = {
        [8] = 1, 1, usual_disk.size_code, usual_disk.sides - 1, usual_disk.sectors, 0,
        usual_disk.cylinders, 0,
        // CP/M's parameter block: SPT, BSH, BLM, EXM, DSM, DRM, AL, CKS, OFF.
        40, 0, 4, 15, 0, 0x84, 0x01, 127, 0, 0xC0, 0x00, 32, 0, 4, 0,
    };
    // clang-format on
    header[HEADER_SUM] = header_sum(header);
    memset(header + HEADER_LABEL, ' ', HEADER_BOOT_PAGE - HEADER_LABEL);
    return insert_disk(m, slot, "blank.odi", (bytes){header, sizeof header}, usual_disk, err);
}

static bool load_rom_disk(machine *m, const media_request *request, media_report *report,
                          error_info *err) {
    const media_file *file = request->file;
    if (request->slot != SLOT_ANY && request->slot != SLOT_ROM_DISK)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "a ROM disk goes into slot rom-disk");
    if (file->contents.size > LARGEST_ROM_DISK)
        return error_raise(err, ERROR_TOO_LARGE, "a ROM disk has at most 1 MB");
    if (file->contents.size > (size_t)ROM_DISK_BANKS * ROM_DISK_BANK_BYTES)
        phrase_printf(&report->warnings, "the multicard reaches only the first 256 KB\n");
    report->slot = SLOT_ROM_DISK;
    phrase_printf(&report->note, "drive A: in Orion-128 mode; dip=E7 and a reset start its system");
    return machine_set_medium(m, SLOT_ROM_DISK, file->name, file->contents, err);
}

static bool is_raw(const media_request *request) {
    return request->has_address && request->slot == SLOT_ANY;
}

static bool load_raw(machine *m, const media_request *request, media_report *report,
                     error_info *err) {
    return orionpro_start_code(orionpro_of(m), request->address, request->address,
                               request->file->contents, report, err);
}

static bool is_hex(const media_request *request) {
    return request->slot == SLOT_ANY && hex_matches(request->file->contents);
}

static bool load_hex(machine *m, const media_request *request, media_report *report,
                     error_info *err) {
    hex_image *image = must_allocate(1, sizeof *image);
    bool ok =
        hex_decode(request->file->contents, image, err) &&
        orionpro_start_code(orionpro_of(m), image->first, image->entry,
                            (bytes){image->memory + image->first, image->last - image->first + 1},
                            report, err);
    free(image);
    return ok;
}

#define EXTENSIONS(...) ((const char *const[]){__VA_ARGS__, NULL})

const media_format orionpro_formats[] = {
    {"raw binary with an address", EXTENSIONS("bin"), is_raw, load_raw},
    {"Intel HEX", EXTENSIONS("hex", "ihx"), is_hex, load_hex},
    {"BASIC listing", EXTENSIONS("bas"), basic_listing_matches, orionpro_load_listing},
    {"ODI disk image", EXTENSIONS("odi", "od2", "od3"), is_disk, load_disk},
    {"ROM disk", EXTENSIONS("rom", "bin"), orionpro_is_rom_disk, load_rom_disk},
    {"RKO tape", EXTENSIONS("rko"), orionpro_is_rko, orionpro_load_program},
    {"ORDOS file", EXTENSIONS("ord", "bru"), orionpro_is_ord, orionpro_load_program},
};

// The printer.

/// Russian text has most of its letters in 80-AF in the alternative set, and in C0-DF in KOI-8.
static orionpro_charset printer_charset(const orionpro *o) {
    if (o->m.settings[SETTING_PRINTER])
        return o->m.settings[SETTING_PRINTER] - 1;
    size_t high = 0, alt = 0;
    for (size_t i = 0; i < o->printed.size; i++) {
        high += o->printed.data[i] >= 0x80;
        alt += o->printed.data[i] >= 0x80 && o->printed.data[i] < 0xB0;
    }
    if (!high && orionpro_dispatch(o) & DISPATCH_ORION_128)
        return CHARSET_KOI7;
    return 8 * alt > high ? CHARSET_ALT : CHARSET_KOI8;
}

/// CR, LF and the two together each end a line.
static void export_text(const orionpro *o, buffer *out) {
    orionpro_charset charset = printer_charset(o);
    for (size_t i = 0; i < o->printed.size; i++) {
        uint8_t code = o->printed.data[i];
        uint16_t character = orionpro_character(charset, code);
        if (code == '\r' || code == '\n') {
            character = '\n';
            i += i + 1 < o->printed.size && o->printed.data[i + 1] == '\r' + '\n' - code;
        } else if (code == '\t' || code == '\f') {
            character = code;
        }
        if (character)
            utf8_add(out, character);
    }
}

// All slots.

slot_status orionpro_slot_status(const machine *m, unsigned slot) {
    const orionpro *o = orionpro_of(m);
    if (slot == SLOT_BASIC)
        return orionpro_basic_status(o);
    if (slot == SLOT_RAM_DRIVE)
        return orionpro_drive_b_status(o);
    bool loaded = slot == SLOT_PRINTER ? o->printed.size > 0 : m->media[slot].image != NULL;
    bool written = slot <= SLOT_DRIVE_B ? floppy_written(&o->floppy.drives[slot].disk)
                                        : slot == SLOT_PRINTER && loaded;
    uint64_t hash = slot <= SLOT_DRIVE_B ? floppy_hash_written(&o->floppy.drives[slot].disk)
                    : written            ? bytes_hash(buffer_bytes(&o->printed), 0)
                                         : 0;
    return (slot_status){loaded, written, .exportable = loaded && slot != SLOT_ROM_DISK,
                         .work_hash = hash, .bootable = slot == SLOT_DRIVE_A && way_to_start(o)};
}

void orionpro_eject(machine *m, unsigned slot) {
    orionpro *o = orionpro_of(m);
    if (slot <= SLOT_DRIVE_B)
        floppy_remove(&o->floppy.drives[slot].disk);
    else if (slot == SLOT_PRINTER)
        buffer_free(&o->printed);
    else if (slot == SLOT_RAM_DRIVE)
        orionpro_write_drive_b(o, (bytes){0});
}

bool orionpro_export(const machine *m, unsigned slot, const char **format, buffer *out,
                     error_info *err) {
    const orionpro *o = orionpro_of(m);
    if (slot == SLOT_BASIC)
        return orionpro_export_listing(o, format, out, err);
    if (!*format)
        *format = m->type->info.slots[slot].exports[0];
    if (slot <= SLOT_DRIVE_B)
        return floppy_export(&o->floppy.drives[slot].disk, out, err);
    if (slot == SLOT_RAM_DRIVE)
        orionpro_export_drive_b(o, out);
    else if (strcmp(*format, "txt") == 0)
        export_text(o, out);
    else
        buffer_add(out, o->printed.data, o->printed.size);
    return true;
}
