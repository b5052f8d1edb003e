#include "machines/pravetz8a/media.h"

#include "machines/basic/listing.h"
#include "machines/machine.h"
#include "machines/media/sniff.h"
#include "machines/pravetz8a/code.h"
#include "machines/pravetz8a/listing.h"

enum {
    THREE_INCH_BYTES = 800 << 10,
    BLANK_HARD_DISK_BLOCKS = 8192,
    DISK_ROM_KIND = 0xFF, ///< This byte of a boot ROM is 0 if it reads 16 sectors.
};

enum blank_floppy {
    BLANK_DOS,
    BLANK_PRODOS,
    BLANK_UNFORMATTED,
};

static const char *const floppy_exports[] = {"dsk", "do", "po", "nib", "woz", "2mg", NULL};
static const char *const floppy_blanks[] = {
    [BLANK_DOS] = "dsk", [BLANK_PRODOS] = "po", [BLANK_UNFORMATTED] = "woz", NULL};

const slot_info pravetz_slots[MEDIUM_COUNT] = {
    [MEDIUM_DRIVE_1] = {"drive1", "Drive 1", floppy_exports, .blanks = floppy_blanks},
    [MEDIUM_DRIVE_2] = {"drive2", "Drive 2", floppy_exports, .blanks = floppy_blanks},
    [MEDIUM_HARD_DISK] = {"hard-disk", "Hard disk", NAMES("hdv", "po", "2mg"),
                          .blanks = NAMES("hdv")},
    [MEDIUM_PRINTER] = {"printer", "Printer", NAMES("txt"), .output_only = true},
    [MEDIUM_BASIC] = {"basic", "BASIC program", NAMES("bas"), .output_only = true},
};

static const image_file *image_in(const pravetz *p, unsigned slot) {
    return slot == MEDIUM_HARD_DISK ? &p->hard_disk.image : &p->floppies.drives[slot].disk.image;
}

/// `image` is NULL to take the disk out.
static void change_disk(pravetz *p, unsigned slot, const image_file *image) {
    if (slot == MEDIUM_HARD_DISK)
        block_card_change(&p->hard_disk, image);
    else
        disk2_change(&p->floppies, slot, image, p->m.now);
    pravetz_map(p, SWITCH_ALL);
}

/// The file is known to open.
static bool insert(machine *m, unsigned slot, const media_file *file, gcr_order order,
                   error_info *err) {
    image_file image;
    if (!machine_set_medium(m, slot, file->name, file->contents, err) ||
        !image_open(blob_bytes(m->media[slot].image), order, &image, err))
        return false;
    change_disk((pravetz *)m, slot, &image);
    return true;
}

// Loading disks.

static bool has_extension(const char *name, const char *const *extensions) {
    while (*extensions && !sniff_extension(name, *extensions))
        extensions++;
    return *extensions;
}

static bool wants_blocks(const media_request *request) {
    return request->slot == MEDIUM_HARD_DISK ||
           (request->slot == SLOT_ANY && sniff_extension(request->file->name, "hdv"));
}

/// The file system decides. Without one, only the name can.
static gcr_order choose_order(const media_request *request) {
    bytes file = request->file->contents;
    unsigned dos = volume_evidence(file, GCR_DOS_ORDER);
    unsigned prodos = volume_evidence(file, GCR_PRODOS_ORDER);
    if (dos != prodos)
        return dos > prodos ? GCR_DOS_ORDER : GCR_PRODOS_ORDER;
    return wants_blocks(request) || sniff_extension(request->file->name, "po") ? GCR_PRODOS_ORDER
                                                                               : GCR_DOS_ORDER;
}

static bool is_three_inch(const image_file *image) {
    return image->data.size == THREE_INCH_BYTES || image->data.size == THREE_INCH_BYTES / 2;
}

/// The slot, or -1.
static int choose_slot(const media_request *request, const image_file *image, error_info *err) {
    bool floppy = image_is_floppy(image), blocks = image->layout == IMAGE_PRODOS_ORDER;
    if (request->slot == SLOT_ANY)
        return !floppy || (blocks && wants_blocks(request)) ? MEDIUM_HARD_DISK : MEDIUM_DRIVE_1;
    if (pravetz_slots[request->slot].output_only)
        error_set(err, ERROR_INVALID_ARGUMENT, "a disk does not go into the %s",
                  request->slot == MEDIUM_PRINTER ? "printer" : "BASIC program");
    else if (request->slot == MEDIUM_HARD_DISK && !blocks)
        error_set(err, ERROR_UNSUPPORTED,
                  "the hard disk takes only blocks in ProDOS order; load this into a drive");
    else if (request->slot != MEDIUM_HARD_DISK && !floppy)
        error_set(err, ERROR_UNSUPPORTED,
                  "this is %s and the drives are 5.25-inch; load it into hard-disk",
                  is_three_inch(image) ? "a 3.5-inch disk" : "a hard disk's volume");
    else
        return request->slot;
    return -1;
}

/// A disk of DOS 3.2 can be read by a converter in any drive, but starts only with its own ROM.
static bool check_sectors(const machine *m, const media_request *request, const image_file *image,
                          media_report *report, error_info *err) {
    static const char problem[] =
        "this is a 13-sector disk of DOS 3.2, which the 16-sector boot ROM cannot start";
    uint8_t room[GCR_ENCODED_BYTES];
    if (image->layout < IMAGE_NIBBLES || m->roms[ROM_DISK]->data[DISK_ROM_KIND] ||
        !gcr_has_13_sectors(image_track(image, 0, room)))
        return true;
    if (request->slot == SLOT_ANY)
        return error_raise(err, ERROR_UNSUPPORTED,
                           "%s; name a drive to put it in anyway, or fit a 13-sector disk-rom",
                           problem);
    phrase_printf(&report->warnings, "%s\n", problem);
    return true;
}

static void describe(const image_file *image, unsigned slot, media_report *report) {
    static const char *const layouts[] = {"DOS order", "ProDOS order", N_("nibbles")};
    size_t size = image->data.size, whole = image->tracks * image->track_bytes;
    if (slot == MEDIUM_HARD_DISK)
        phrase_printf(&report->note, "%s%zu blocks, in the hard disk",
                      is_three_inch(image) ? "a 3.5-inch disk of " : "", size / VOLUME_BLOCK_BYTES);
    else if (image->layout == IMAGE_WOZ)
        phrase_printf(&report->note, "WOZ %u, in drive %u", image->woz.version, slot + 1);
    else
        phrase_printf(&report->note, "%u tracks, %s, in drive %u", image->tracks,
                      layouts[image->layout], slot + 1);
    if (image->locked)
        phrase_printf(&report->note, ", write-protected");
    if (image->layout == IMAGE_WOZ && !woz_sum_holds(&image->woz))
        phrase_printf(&report->warnings, "the checksum is wrong, so the image may be damaged\n");
    if (whole && size < whole)
        phrase_printf(&report->warnings, "the last %zu bytes are missing and read as zeros\n",
                      whole - size);
    if (whole && size > whole)
        phrase_printf(&report->warnings, "%zu bytes after the last track are ignored\n",
                      size - whole);
}

static bool load_disk(machine *m, const media_request *request, media_report *report,
                      error_info *err) {
    gcr_order order = choose_order(request);
    image_file image;
    if (!image_open(request->file->contents, order, &image, err))
        return false;
    int slot = choose_slot(request, &image, err);
    if (slot < 0 || !check_sectors(m, request, &image, report, err) ||
        !insert(m, slot, request->file, order, err))
        return false;
    report->slot = slot;
    describe(&image, slot, report);
    if (slot == MEDIUM_DRIVE_2)
        return true;
    // Once a disk has run, the next is its other side or its data, and a restart would lose work.
    if (((pravetz *)m)->disk_in_use) {
        report->needs_boot = true;
        phrase_printf(&report->note, "; a cold reset starts it%s",
                      slot != MEDIUM_HARD_DISK && m->media[MEDIUM_HARD_DISK].image
                          ? " once the hard disk is ejected"
                          : "");
    } else {
        phrase_printf(&report->note, "; the machine starts anew from disk");
        machine_restart(m, true);
    }
    return true;
}

static bool matches_woz(const media_request *request) {
    return woz_matches(request->file->contents);
}

static bool matches_2img(const media_request *request) {
    return image_has_header(request->file->contents);
}

static const char *const plain_extensions[] = {"dsk", "do",  "po",  "pds", "nib",
                                               "nb2", "d13", "hdv", NULL};

static bool matches_plain(const media_request *request) {
    bytes file = request->file->contents;
    return !request->has_address && !sniff_foreign(file) &&
           (image_has_floppy_size(file) || has_extension(request->file->name, plain_extensions) ||
            volume_evidence(file, GCR_DOS_ORDER) || volume_evidence(file, GCR_PRODOS_ORDER));
}

// Programs wait for the end of the boot as their address and then their bytes.

static bool matches_program(const media_request *request) {
    return request->has_address;
}

static bool load_program(machine *m, const media_request *request, media_report *report,
                         error_info *err) {
    bytes code = request->file->contents;
    if (request->slot != SLOT_ANY)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "a program goes into memory, not a slot");
    if (request->address + code.size > PRAVETZ_IO)
        return error_raise(err, ERROR_TOO_LARGE,
                           "%zu bytes at %04X would pass BFFF, the end of RAM", code.size,
                           request->address);
    buffer program = {0};
    buffer_add_le16(&program, request->address);
    buffer_add(&program, code.data, code.size);
    bool ok =
        buffer_check(&program, err) && machine_start_after_boot(m, buffer_bytes(&program), err);
    buffer_free(&program);
    phrase_printf(&report->note, "%04X-%04zX, started at %04X", request->address,
                  request->address + code.size - 1, request->address);
    return ok;
}

void pravetz_start(machine *m, bytes program) {
    reader r = {.rest = program};
    uint16_t address = reader_le16(&r);
    if (!r.failed && address == PRAVETZ_LISTING_MARK)
        pravetz_listing_enter((pravetz *)m, r.rest);
    if (!r.failed && address == PRAVETZ_CODE_MARK)
        pravetz_code_start((pravetz *)m, r.rest);
    if (r.failed || address + r.rest.size > PRAVETZ_IO)
        return;
    memcpy(((pravetz *)m)->main + address, r.rest.data, r.rest.size);
    m->type->jump(m, address);
}

const media_format pravetz_formats[] = {
    {"WOZ disk image", NAMES("woz"), matches_woz, load_disk},
    {"2IMG disk image", NAMES("2mg", "2img"), matches_2img, load_disk},
    {"AppleSingle program", NAMES("as"), pravetz_apple_single_matches, pravetz_apple_single_load},
    {"Intel HEX", NAMES("hex", "ihx"), pravetz_hex_matches, pravetz_hex_load},
    {"disk image", plain_extensions, matches_plain, load_disk},
    {"machine code with a load address", NAMES("bin"), matches_program, load_program},
    {"BASIC listing", NAMES("bas"), basic_listing_matches, pravetz_listing_load},
};

// Slots.

bool pravetz_insert_blank(machine *m, unsigned slot, unsigned kind, error_info *err) {
    bool hard = slot == MEDIUM_HARD_DISK, prodos = hard || kind == BLANK_PRODOS;
    buffer file = {0};
    if (prodos)
        volume_add_prodos(&file,
                          hard ? BLANK_HARD_DISK_BLOCKS : VOLUME_FLOPPY_BYTES / VOLUME_BLOCK_BYTES);
    else if (kind == BLANK_DOS)
        volume_add_dos(&file);
    else
        woz_write(&(woz_file){0}, (gcr_track[GCR_QUARTERS]){0}, &file);
    bool ok =
        buffer_check(&file, err) && insert(m, slot, &(media_file){"blank", buffer_bytes(&file)},
                                           prodos ? GCR_PRODOS_ORDER : GCR_DOS_ORDER, err);
    buffer_free(&file);
    return ok;
}

static uint64_t hash_written(const pravetz *p, unsigned slot) {
    if (slot == MEDIUM_PRINTER)
        return bytes_hash(buffer_bytes(&p->printer.text), 0);
    return slot == MEDIUM_HARD_DISK ? block_card_hash_written(&p->hard_disk)
                                    : diskette_hash_written(&p->floppies.drives[slot].disk);
}

slot_status pravetz_slot_status(const machine *m, unsigned slot) {
    const pravetz *p = (const pravetz *)m;
    if (slot == MEDIUM_BASIC)
        return (slot_status){.exportable = pravetz_listing_exists(p)};
    bool loaded = slot == MEDIUM_PRINTER ? p->printer.text.size != 0 : m->media[slot].image != NULL;
    bool written = slot == MEDIUM_PRINTER     ? loaded
                   : slot == MEDIUM_HARD_DISK ? p->hard_disk.written_end != 0
                                              : diskette_written(&p->floppies.drives[slot].disk);
    return (slot_status){.loaded = loaded,
                         .written = written,
                         .exportable = loaded,
                         .work_hash = hash_written(p, slot),
                         .bootable =
                             loaded && (slot == MEDIUM_DRIVE_1 || slot == MEDIUM_HARD_DISK)};
}

void pravetz_boot(machine *m, unsigned slot) {
    pravetz *p = (pravetz *)m;
    machine_reset(m, true);
    p->hard_disk_hidden = slot != MEDIUM_HARD_DISK && m->media[MEDIUM_HARD_DISK].image;
    pravetz_map(p, SWITCH_ALL);
}

void pravetz_eject(machine *m, unsigned slot) {
    pravetz *p = (pravetz *)m;
    // The page map depends on which slots are empty, so that cannot wait for the caller.
    blob_assign(&m->media[slot].image, NULL);
    if (slot == MEDIUM_PRINTER)
        buffer_free(&p->printer.text);
    else
        change_disk(p, slot, NULL);
}

// Exports.

static const char *own_format(const machine *m, unsigned slot) {
    const image_file *image = image_in((const pravetz *)m, slot);
    const char *name = m->media[slot].name;
    if (image->has_header)
        return "2mg";
    switch (image->layout) {
    case IMAGE_DOS_ORDER:
        return sniff_extension(name, "do") ? "do" : "dsk";
    case IMAGE_PRODOS_ORDER:
        return slot == MEDIUM_HARD_DISK && !sniff_extension(name, "po") ? "hdv" : "po";
    default:
        return image->layout == IMAGE_WOZ ? "woz" : "nib";
    }
}

static image_layout layout_of(const char *format, const image_file *image) {
    if (strcmp(format, "2mg") == 0)
        return image->layout == IMAGE_WOZ ? IMAGE_DOS_ORDER : image->layout;
    if (strcmp(format, "woz") == 0)
        return IMAGE_WOZ;
    if (strcmp(format, "nib") == 0)
        return IMAGE_NIBBLES;
    return strcmp(format, "dsk") == 0 || strcmp(format, "do") == 0 ? IMAGE_DOS_ORDER
                                                                   : IMAGE_PRODOS_ORDER;
}

static bool export_disk(const pravetz *p, unsigned slot, const char *format, buffer *out,
                        error_info *err) {
    const image_file *image = image_in(p, slot);
    image_layout layout = layout_of(format, image);
    bool with_header = strcmp(format, "2mg") == 0;
    if (layout == image->layout && with_header == image->has_header &&
        !pravetz_slot_status(&p->m, slot).written) {
        buffer_add(out, image->all.data, image->all.size);
        return true;
    }
    buffer data = {0};
    if (slot == MEDIUM_HARD_DISK)
        block_card_export(&p->hard_disk, &data);
    bool ok = (slot == MEDIUM_HARD_DISK ||
               diskette_export(&p->floppies.drives[slot].disk, layout, &data, err)) &&
              buffer_check(&data, err);
    if (ok && with_header)
        image_add_2img(image, layout, buffer_bytes(&data), out);
    else if (ok)
        buffer_add(out, data.data, data.size);
    buffer_free(&data);
    return ok;
}

bool pravetz_export(const machine *m, unsigned slot, const char **format, buffer *out,
                    error_info *err) {
    const pravetz *p = (const pravetz *)m;
    if (slot == MEDIUM_PRINTER) {
        *format = "txt";
        buffer_add(out, p->printer.text.data, p->printer.text.size);
        return true;
    }
    if (slot == MEDIUM_BASIC) {
        *format = "bas";
        return pravetz_listing_export(p, out, err);
    }
    if (*format)
        return export_disk(p, slot, *format, out, err);
    *format = own_format(m, slot);
    if (export_disk(p, slot, *format, out, err))
        return true;
    if (err->code != ERROR_UNSUPPORTED)
        return false;
    *format = "woz"; // The guest wrote something that only bits can hold.
    return export_disk(p, slot, *format, out, err);
}
