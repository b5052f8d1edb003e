// The files that a Lviv takes. Each becomes a program that starts, a tape, or both.
#include <stdlib.h>
#include <strings.h>

#include "machines/basic/listing.h"
#include "machines/lviv/program.h"
#include "machines/media/hex.h"
#include "machines/media/sniff.h"
#include "machines/media/wav.h"

enum {
    SIGNATURE_BYTES = sizeof LVIV_FILE_SIGNATURE - 1,
    MAX_PARTS = 64,
    MAX_TAPE_BYTES = 256 << 10, ///< An hour of tape.
};

/// Whether the user, or a guest that is waiting, wants a tape rather than a program started.
static bool wants_tape(const machine *m, const media_request *request) {
    return request->slot == LVIV_SLOT_TAPE || lviv_deck_listening(&lviv_of_const(m)->deck, m->now);
}

/// Starts `program`, if there is one, and puts in a tape of `pulses`, if there are any.
static bool deliver(machine *m, const media_request *request, bytes program, const buffer *pulses,
                    media_report *report, error_info *err) {
    if (request->slot != SLOT_ANY && request->slot != LVIV_SLOT_TAPE)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "files go into the slot \"tape\"");
    if (!buffer_check(pulses, err))
        return false;
    if (pulses->size) {
        if (!machine_set_medium(m, LVIV_SLOT_TAPE, request->file->name, buffer_bytes(pulses), err))
            return false;
        lviv_deck_rewind(&lviv_of(m)->deck);
        lviv_configure(m);
        report->slot = LVIV_SLOT_TAPE;
    }
    if (program.size)
        return lviv_program_launch(m, program, report, err);
    phrase_printf(&report->note, "on the tape, which plays when the machine reads it");
    return true;
}

/// The first of some complete tape files starts, unless a tape is wanted. The rest make a tape.
static bool deliver_files(machine *m, const media_request *request, const bytes *files,
                          size_t count, media_report *report, error_info *err) {
    bool starts = !wants_tape(m, request) && lviv_program_startable(files[0]);
    size_t total = 0;
    for (size_t i = starts; i < count; i++)
        total += files[i].size;
    if (total > MAX_TAPE_BYTES)
        return error_raise(err, ERROR_TOO_LARGE, "%zu bytes do not fit on a tape, which holds %d",
                           total, MAX_TAPE_BYTES);
    buffer pulses = {0};
    for (size_t i = starts; i < count; i++)
        lviv_signal_add_file(&pulses, files[i]);
    bool ok = deliver(m, request, starts ? files[0] : (bytes){0}, &pulses, report, err);
    if (ok && count > 1)
        phrase_printf(&report->note, "; the tape holds %zu of the %zu parts", count - starts,
                      count);
    buffer_free(&pulses);
    return ok;
}

// Tape files.

static bool is_tape_file(const media_file *file) {
    return bytes_start_with(file->contents, LVIV_FILE_SIGNATURE, SIGNATURE_BYTES);
}

static bool lvt_matches(const media_request *request) {
    const media_file *file = request->file;
    // A file that ends within its signature has only its name to go by.
    return is_tape_file(file) ||
           (file->contents.size < SIGNATURE_BYTES && sniff_extension(file->name, "lvt"));
}

/// The N of a name that ends in .lvN, or -1 for a loader.
static long part_number(const media_file *file) {
    const char *dot = strrchr(file->name, '.');
    bool numbered = dot && strncasecmp(dot, ".lv", 3) == 0 && dot[3] >= '0' && dot[3] <= '9';
    return numbered ? strtol(dot + 3, NULL, 10) : -1;
}

/// Finds the tape files, in order of their numbers; equals keep the order that they came in.
static bool gather_parts(const media_request *request, const media_file **parts, size_t *count,
                         error_info *err) {
    for (size_t i = 0; i < request->file_count; i++) {
        const media_file *file = &request->files[i];
        if (file != request->file && !is_tape_file(file))
            continue;
        if (*count == MAX_PARTS)
            return error_raise(err, ERROR_TOO_LARGE, "a tape holds at most %d files", MAX_PARTS);
        size_t place = (*count)++;
        for (; place && part_number(parts[place - 1]) > part_number(file); place--)
            parts[place] = parts[place - 1];
        parts[place] = file;
    }
    return true;
}

static bool lvt_load(machine *m, const media_request *request, media_report *report,
                     error_info *err) {
    const media_file *parts[MAX_PARTS];
    bytes files[MAX_PARTS] = {0};
    size_t count = 0;
    if (!gather_parts(request, parts, &count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        reader in = {.rest = parts[i]->contents};
        reader_take(&in, LESSER(SIGNATURE_BYTES, in.rest.size));
        files[i] = in.rest;
        // What the later parts hold is their loader's business.
        if ((i == 0 || in.rest.size <= LVIV_HEADER_BYTES) && !lviv_program_check(in.rest, err)) {
            if (parts[i] != request->file)
                error_prefix(err, parts[i]->name);
            return false;
        }
    }
    return deliver_files(m, request, files, count, report, err);
}

// Recordings.

static bool recording_matches(const media_request *request) {
    return wav_matches(request->file->contents);
}

/// The first file starts if it can. The tape then stands after it, or at its start if that is all.
static bool deliver_recording(machine *m, const media_request *request, const buffer *pulses,
                              media_report *report, error_info *err) {
    tape_player player = {0};
    lviv_decoder decoder = {&player, buffer_bytes(pulses), 0};
    if (!lviv_signal_find_leader(&decoder))
        phrase_printf(&report->warnings, "the recording has no leader tone of the Lviv's\n");
    buffer file = {0};
    error_info fault;
    bool starts = !wants_tape(m, request) && lviv_signal_read_file(&decoder, &file) &&
                  lviv_program_startable(buffer_bytes(&file));
    if (starts && !lviv_program_check(buffer_bytes(&file), &fault)) {
        phrase_printf(&report->warnings, "not started: %s\n", fault.phrase);
        starts = false;
    }
    tape_player after_file = player;
    bool ok = deliver(m, request, starts ? buffer_bytes(&file) : (bytes){0}, pulses, report, err);
    if (ok && starts && lviv_signal_find_leader(&decoder))
        lviv_of(m)->deck.player = after_file;
    buffer_free(&file);
    return ok;
}

static bool recording_load(machine *m, const media_request *request, media_report *report,
                           error_info *err) {
    buffer pulses = {0};
    bool ok = wav_decode(request->file->contents, LVIV_CLOCK_HZ, &pulses, &report->warnings, err) &&
              deliver_recording(m, request, &pulses, report, err);
    buffer_free(&pulses);
    return ok;
}

// What assemblers and compilers make.

static bool deliver_code(machine *m, const media_request *request, uint32_t start, bytes code,
                         uint16_t entry, media_report *report, error_info *err) {
    if (start >= LVIV_ROM || code.size > LVIV_ROM - start)
        return error_raise(err, ERROR_TOO_LARGE,
                           "%zu bytes at %04X would pass %04X, the end of RAM", code.size, start,
                           LVIV_ROM - 1);
    buffer file = {0};
    buffer_add_u8(&file, LVIV_TYPE_CODE);
    buffer_printf(&file, "%-*s", LVIV_NAME_BYTES, "CODE");
    buffer_add_le16(&file, start);
    buffer_add_le16(&file, start + code.size - 1);
    buffer_add_le16(&file, entry);
    buffer_add(&file, code.data, code.size);
    bytes whole = buffer_bytes(&file);
    bool ok = buffer_check(&file, err) && deliver_files(m, request, &whole, 1, report, err);
    buffer_free(&file);
    return ok;
}

static bool intel_hex_matches(const media_request *request) {
    return hex_matches(request->file->contents);
}

static bool intel_hex_load(machine *m, const media_request *request, media_report *report,
                           error_info *err) {
    hex_image *image = must_allocate(1, sizeof *image);
    bool ok = hex_decode(request->file->contents, image, err) &&
              deliver_code(m, request, image->first,
                           (bytes){image->memory + image->first, image->last - image->first + 1},
                           image->entry, report, err);
    free(image);
    return ok;
}

static bool raw_matches(const media_request *request) {
    return request->has_address;
}

static bool raw_load(machine *m, const media_request *request, media_report *report,
                     error_info *err) {
    return deliver_code(m, request, request->address, request->file->contents, request->address,
                        report, err);
}

const media_format lviv_formats[LVIV_FORMAT_COUNT] = {
    {"Lviv tape file", (const char *const[]){"lvt", "lvr", "lv0", "lv1", "lv2", "lv3", NULL},
     lvt_matches, lvt_load},
    {"Lviv snapshot", (const char *const[]){"sav", NULL}, lviv_snapshot_matches,
     lviv_snapshot_load},
    {"WAV recording", (const char *const[]){"wav", NULL}, recording_matches, recording_load},
    {"Intel HEX", (const char *const[]){"hex", "ihx", NULL}, intel_hex_matches, intel_hex_load},
    {"BASIC listing", (const char *const[]){"bas", NULL}, basic_listing_matches, lviv_listing_load},
    {"raw binary with an address", (const char *const[]){"bin", NULL}, raw_matches, raw_load},
};
