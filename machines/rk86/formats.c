// Files on their way in. A program is started, unless the user sends it to the tape or the guest
// is waiting for one; what only the guest can read goes into the deck.
#include <stdlib.h>

#include "base/phrase.h"
#include "machines/basic/basic_8080.h"
#include "machines/media/sniff.h"
#include "machines/media/wav.h"
#include "machines/rk86/basic_tape.h"
#include "machines/rk86/block.h"
#include "machines/rk86/rk86.h"
#include "machines/rk86/signal.h"

enum {
    LONGEST_TAPE = 256 << 10, ///< Bytes, which take about half an hour.
    LONGEST_PADDING = 1024,   ///< What tools leave after a block to fill a sector.
    LONGEST_FADE = 64,        ///< Bytes of pulses: the clicks after a recording has been cut off.
};

#define PLAY_IT_ANYWAY " (to play it as it is, name the slot tape)"

static const char *const tape_extensions[] = {"rk", "rkr", "gam", "pki", NULL};

// The two ways in.

static bool is_for_deck(const machine *m, const media_request *request) {
    return request->slot == RK86_SLOT_TAPE || rk86_waits_for_tape((const rk86 *)m, m->now);
}

static bool insert_tape(machine *m, const media_request *request, bytes pulses,
                        media_report *report, error_info *err) {
    if (!machine_set_medium(m, RK86_SLOT_TAPE, request->file->name, pulses, err))
        return false;
    ((rk86 *)m)->player = (tape_player){0};
    if (report->note.size) {
        phrase_printf(&report->note, "; the rest of the tape is in the deck");
    } else {
        phrase_printf(&report->note, "in the deck, and plays when the guest reads it, as with the "
                                     "Monitor's I or BASIC's CLOAD");
        report->slot = RK86_SLOT_TAPE;
    }
    return true;
}

static bool insert_bytes(machine *m, const media_request *request, bytes tape, media_report *report,
                         error_info *err) {
    buffer pulses = {0};
    rk86_modulate(tape, &pulses);
    bool ok =
        buffer_check(&pulses, err) && insert_tape(m, request, buffer_bytes(&pulses), report, err);
    buffer_free(&pulses);
    return ok;
}

static bool check_range(size_t first, size_t size, error_info *err) {
    if (first + size <= RK86_RAM_BYTES)
        return true;
    return error_raise(err, ERROR_TOO_LARGE,
                       "%04zX-%04zX does not fit into RAM, which ends at 7FFF", first,
                       first + size - 1);
}

static bool load_image(machine *m, const media_request *request, const hex_image *image,
                       media_report *report, error_info *err) {
    bytes data = {image->memory + image->first, image->last - image->first + 1};
    if (!check_range(image->first, data.size, err))
        return false;
    if (is_for_deck(m, request)) {
        buffer tape = {0};
        rk86_add_sync(&tape);
        rk86_block_write(
            &(rk86_block){.first = image->first, .data = data, .checksum = rk86_checksum(data)},
            &tape);
        bool ok =
            buffer_check(&tape, err) && insert_bytes(m, request, buffer_bytes(&tape), report, err);
        buffer_free(&tape);
        return ok;
    }
    phrase_printf(&report->note, "%04X-%04X, started at %04X", image->first, image->last,
                  image->entry);
    return rk86_launch(m, image, err);
}

/// The bytes must lie within RAM. Free the image.
static hex_image *image_of(uint32_t first, bytes data) {
    hex_image *image = must_allocate(1, sizeof *image);
    image->entry = image->first = first;
    image->last = first + data.size - 1;
    memcpy(image->memory + first, data.data, data.size);
    memset(image->filled + first, true, data.size);
    return image;
}

static bool launch_bytes(machine *m, uint32_t first, bytes data, error_info *err) {
    hex_image *image = image_of(first, data);
    bool ok = rk86_launch(m, image, err);
    free(image);
    return ok;
}

static bool load_bytes(machine *m, const media_request *request, uint32_t first, bytes data,
                       media_report *report, error_info *err) {
    if (!check_range(first, data.size, err))
        return false;
    hex_image *image = image_of(first, data);
    bool ok = load_image(m, request, image, report, err);
    free(image);
    return ok;
}

// BASIC programs.

/// Starts the built-in BASIC with these lines, which are linked for their place behind it.
static bool start_basic(machine *m, bytes lines, media_report *report, error_info *err) {
    buffer image = {0};
    buffer_add(&image, rk86_basic_code.data, basic_8080_program_start(rk86_basic_code));
    buffer_add(&image, lines.data, lines.size);
    bool ok = buffer_check(&image, err) && launch_bytes(m, 0, buffer_bytes(&image), err);
    if (ok)
        basic_8080_report(report);
    buffer_free(&image);
    return ok;
}

/// The built-in BASIC's CSAVE writes a jump to the interpreter and then the program.
static bool load_block(machine *m, const media_request *request, const rk86_block *block,
                       media_report *report, error_info *err) {
    static const uint8_t jump[] = {0xC3, 0x00, 0x00};
    bytes data = block->data;
    if (block->first + sizeof jump != basic_8080_program_start(rk86_basic_code) ||
        !bytes_start_with(data, jump, sizeof jump))
        return load_bytes(m, request, block->first, data, report, err);
    return check_range(block->first, data.size, err) &&
           start_basic(m, (bytes){data.data + sizeof jump, data.size - sizeof jump}, report, err);
}

/// For the tape of another BASIC, which is in the deck: also enters its program into the built-in
/// one. A program that is running may be that other BASIC, so it is left to read the tape itself.
static void enter_basic_tape(machine *m, bytes tape, media_report *report) {
    const rk86 *rk = (const rk86 *)m;
    bytes waiting = blob_bytes(m->waiting_program);
    bool has_ours = waiting.size ? basic_8080_is_in(waiting)
                                 : basic_8080_is_in((bytes){rk->ram, RK86_BASIC_END});
    if (!has_ours && !rk86_is_idle(rk))
        return;
    buffer lines = {0};
    error_info fault;
    if (rk86_translate_basic_tape(tape, &lines, &report->warnings, &fault) &&
        start_basic(m, buffer_bytes(&lines), report, &fault))
        phrase_printf(&report->note, "; it was translated from another BASIC, whose CLOAD can "
                                     "read the tape in the deck");
    else
        phrase_printf(&report->warnings,
                      "the built-in BASIC cannot take this program, so nothing was started: %s\n",
                      fault.phrase);
    buffer_free(&lines);
}

static void check_sum(const rk86_block *block, media_report *report) {
    uint16_t sum = rk86_checksum(block->data);
    if (block->state == RK86_BLOCK_UNSUMMED)
        phrase_printf(&report->warnings, "the block has no checksum\n");
    else if (block->state == RK86_BLOCK_WHOLE && block->checksum != sum)
        phrase_printf(&report->warnings, "the checksum is given as %04X, but the data has %04X\n",
                      block->checksum, sum);
}

static bool refuse_cut(const rk86_block *block, size_t size, const char *cure, error_info *err) {
    if (size < RK86_BLOCK_HEADER)
        return error_raise(err, ERROR_TRUNCATED_FILE, "it is cut short in its header%s", cure);
    return error_raise(err, ERROR_TRUNCATED_FILE,
                       "it is cut short: the block %04X-%04X has only %zu of its %u bytes%s",
                       block->first, block->last, size - RK86_BLOCK_HEADER,
                       block->last - block->first + 1, cure);
}

/// Whether a header is one that a program for this machine could have.
static bool aims_at_ram(const rk86_block *block) {
    return block->state >= RK86_BLOCK_CUT && block->last < RK86_RAM_BYTES;
}

// ROM disks.

static bool matches_rom_disk(const media_request *request) {
    return request->slot == RK86_SLOT_ROM_DISK && !sniff_foreign(request->file->contents);
}

static bool load_rom_disk(machine *m, const media_request *request, media_report *report,
                          error_info *err) {
    const media_file *file = request->file;
    if (file->contents.size > RK86_ROM_DISK_BYTES)
        return error_raise(err, ERROR_TOO_LARGE, "a ROM disk holds at most 65536 bytes, not %zu",
                           file->contents.size);
    report->slot = RK86_SLOT_ROM_DISK;
    phrase_printf(&report->note, "%zu bytes, for the Monitor's R", file->contents.size);
    return machine_set_medium(m, RK86_SLOT_ROM_DISK, file->name, file->contents, err);
}

/// An address says that the file is raw bytes, whatever it looks like.
static bool goes_by_content(const media_request *request) {
    return request->slot != RK86_SLOT_ROM_DISK && !request->has_address;
}

// Recordings.

static bool matches_wav(const media_request *request) {
    return goes_by_content(request) && wav_matches(request->file->contents);
}

/// Reads a record up to the end of the block that it starts with, or else all of it.
static rk86_block read_block(rk86_demodulator *d, buffer *record) {
    record->size = 0;
    rk86_block block = {.state = RK86_BLOCK_CUT};
    for (uint8_t byte = 0; block.state != RK86_BLOCK_WHOLE && rk86_read_byte(d, &byte);) {
        buffer_add_u8(record, byte);
        if (block.state >= RK86_BLOCK_CUT)
            block = rk86_block_parse(buffer_bytes(record));
    }
    return block;
}

static bool load_pulses(machine *m, const media_request *request, bytes pulses, buffer *record,
                        media_report *report, error_info *err) {
    // A loader would take hiss for data, so the tape is wound to its first leader.
    bytes wound = rk86_from_leader(pulses);
    if (is_for_deck(m, request))
        return insert_tape(m, request, wound.size ? wound : pulses, report, err);
    if (!wound.size && report->warnings.size)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the WAV is cut short before its data");
    if (!wound.size)
        return error_raise(err, ERROR_UNKNOWN_FORMAT, "this sound holds no data" PLAY_IT_ANYWAY);

    rk86_demodulator d = {.pulses = {.rest = pulses}};
    for (bool first = true; rk86_find_record(&d); first = false) {
        rk86_block block = read_block(&d, record);
        if (block.state == RK86_BLOCK_CUT && aims_at_ram(&block) && first &&
            d.pulses.rest.size <= LONGEST_FADE)
            return refuse_cut(&block, record->size, PLAY_IT_ANYWAY, err);
        if (block.state == RK86_BLOCK_CUT || !aims_at_ram(&block))
            continue;
        bytes rest = rk86_from_leader(d.pulses.rest);
        check_sum(&block, report);
        return load_block(m, request, &block, report, err) &&
               (!rest.size || insert_tape(m, request, rest, report, err));
    }
    record->size = 0;
    rk86_read_records(pulses, record);
    bool basic = rk86_block_parse(buffer_bytes(record)).state == RK86_BASIC;
    if (!basic)
        phrase_printf(&report->warnings,
                      "there is no program on the tape that the Monitor could load, "
                      "so nothing was started\n");
    if (!insert_tape(m, request, wound, report, err))
        return false;
    if (basic)
        enter_basic_tape(m, buffer_bytes(record), report);
    return true;
}

static bool load_wav(machine *m, const media_request *request, media_report *report,
                     error_info *err) {
    buffer pulses = {0}, record = {0};
    bool ok = wav_decode(request->file->contents, RK86_CLOCK_HZ, &pulses, &report->warnings, err) &&
              load_pulses(m, request, buffer_bytes(&pulses), &record, report, err);
    buffer_free(&pulses);
    buffer_free(&record);
    return ok;
}

// Intel HEX.

static bool matches_hex(const media_request *request) {
    return goes_by_content(request) && hex_matches(request->file->contents);
}

static bool load_hex(machine *m, const media_request *request, media_report *report,
                     error_info *err) {
    hex_image *image = must_allocate(1, sizeof *image);
    bool ok = hex_decode(request->file->contents, image, err) &&
              load_image(m, request, image, report, err);
    free(image);
    return ok;
}

// Tape files.

static bool matches_tape_file(const media_request *request) {
    const media_file *file = request->file;
    if (!goes_by_content(request) || sniff_foreign(file->contents))
        return false;
    bytes record = rk86_skip_sync(file->contents);
    rk86_block block = rk86_block_parse(record);
    if (block.state == RK86_BLOCK_WHOLE || block.state == RK86_BASIC)
        return true;
    // A header is only two addresses, so without a trailer the name has to break the tie.
    for (const char *const *extension = tape_extensions; *extension; extension++)
        if (sniff_extension(file->name, *extension))
            return true;
    if (sniff_extension(file->name, "bin") || !aims_at_ram(&block))
        return false;
    return block.state == RK86_BLOCK_UNSUMMED || record.size < file->contents.size ||
           (!block.first && record.size >= RK86_BLOCK_HEADER);
}

/// Appends a record as it would be on tape: a block as the Monitor writes it, and anything else as
/// it is. Returns what follows it.
static bytes lay_out_record(bytes record, buffer *tape) {
    rk86_block block = rk86_block_parse(record);
    rk86_add_sync(tape);
    if (block.state < RK86_BLOCK_UNSUMMED) {
        buffer_add(tape, record.data, record.size);
        return (bytes){0};
    }
    rk86_block_write(&block, tape);
    return block.rest;
}

/// Whether the bytes after a block are no further record.
static bool is_padding(bytes rest) {
    bytes record = rk86_skip_sync(rest);
    rk86_block block = rk86_block_parse(record);
    bool sound = block.state == RK86_BLOCK_WHOLE && block.checksum == rk86_checksum(block.data);
    bool after_leader = rest.size - record.size > 1;
    return !sound && !after_leader && block.state != RK86_BASIC && rest.size <= LONGEST_PADDING;
}

static bool load_tape_file(machine *m, const media_request *request, media_report *report,
                           error_info *err) {
    bytes record = rk86_skip_sync(request->file->contents);
    rk86_block block = rk86_block_parse(record);
    bool for_deck = is_for_deck(m, request);
    bool starts = !for_deck && block.state != RK86_BASIC;
    bool cut = block.state == RK86_BLOCK_CUT && aims_at_ram(&block);
    if (starts && cut)
        return refuse_cut(&block, record.size, "", err);
    if (starts && block.state < RK86_BLOCK_UNSUMMED)
        return error_raise(err, ERROR_UNKNOWN_FORMAT,
                           "this is no tape block: its first four bytes are not the addresses of "
                           "what follows (for raw bytes, give an address)");
    if (cut)
        phrase_printf(&report->warnings, "if this is a block for the Monitor, it is cut short\n");
    check_sum(&block, report);

    buffer tape = {0};
    bytes rest = starts ? block.rest : lay_out_record(record, &tape);
    while (tape.size <= LONGEST_TAPE && !tape.failed && !is_padding(rest))
        rest = lay_out_record(rk86_skip_sync(rest), &tape);
    bool ok =
        tape.size <= LONGEST_TAPE
            ? buffer_check(&tape, err)
            : error_raise(err, ERROR_TOO_LARGE, "it would take more than half an hour of tape");
    ok = ok && (!starts || load_block(m, request, &block, report, err)) &&
         (!tape.size || insert_bytes(m, request, buffer_bytes(&tape), report, err));
    if (ok && !for_deck && block.state == RK86_BASIC)
        enter_basic_tape(m, record, report);
    buffer_free(&tape);
    return ok;
}

// Listings.

static bool load_listing(machine *m, const media_request *request, media_report *report,
                         error_info *err) {
    buffer image = {0};
    bool ok = basic_8080_join(rk86_basic_code, request, RK86_BASIC_END, &image, report, err) &&
              load_bytes(m, request, 0, buffer_bytes(&image), report, err);
    if (ok)
        basic_8080_report(report);
    buffer_free(&image);
    return ok;
}

// Raw bytes.

static bool matches_raw(const media_request *request) {
    const media_file *file = request->file;
    return request->slot != RK86_SLOT_ROM_DISK &&
           (request->has_address ||
            (sniff_extension(file->name, "bin") && !sniff_foreign(file->contents)));
}

static bool load_raw(machine *m, const media_request *request, media_report *report,
                     error_info *err) {
    if (!request->has_address)
        phrase_printf(&report->warnings, "the file does not say where it belongs, so it went to "
                                         "0000; give an address to choose\n");
    return load_bytes(m, request, request->has_address ? request->address : 0,
                      request->file->contents, report, err);
}

const media_format rk86_formats[RK86_FORMAT_COUNT] = {
    {"WAV recording", (const char *const[]){"wav", NULL}, matches_wav, load_wav},
    {"Intel HEX", (const char *const[]){"hex", "ihx", NULL}, matches_hex, load_hex},
    {"BASIC listing", (const char *const[]){"bas", NULL}, basic_listing_matches, load_listing},
    {"Radio-86RK tape file", tape_extensions, matches_tape_file, load_tape_file},
    {"raw binary with an address", (const char *const[]){"bin", NULL}, matches_raw, load_raw},
    {"ROM disk in its slot", (const char *const[]){"rom", NULL}, matches_rom_disk, load_rom_disk},
};
