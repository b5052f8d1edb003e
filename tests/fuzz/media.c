// media: a file for a machine. The input is a `header` and the file's contents.
#include <archive.h>
#include <archive_entry.h>
#include <libgen.h>
#include <stdio.h>

#include "machines/common/names.h"
#include "machines/lviv/signal.h"
#include "machines/media/wav.h"
#include "server/history/replay.h"
#include "server/store/rom_library.h"
#include "tests/fuzz/samples.h"

enum way {
    WAY_ANY,
    WAY_SLOT,
    WAY_ADDRESS,
    WAY_TWICE, ///< Together with its own second half.
    WAY_ROM,
    WAY_ROM_FOLDER,
    WAYS,
};

typedef struct header {
    uint8_t sample, way;
    uint8_t choice;    ///< Of a slot, a page of memory or a ROM role; and of an export.
    uint8_t extension; ///< Among those of the machine's formats, from 1.
    /// Low byte first. The last byte is repeated up to this size, so that a short input can stand
    /// for a whole disk.
    uint8_t size[3];
} header;

enum {
    HEAD_OF_LARGE = 4 << 10,
    LARGEST_SEED = 1 << 20,
};

static const char *extension_of(const board *type, unsigned number) {
    for (size_t i = 0; i < type->format_count; i++)
        for (const char *const *name = type->formats[i].extensions; *name; name++)
            if (--number == 0)
                return *name;
    return "";
}

static void load(machine *m, header h, const char *name, bytes file) {
    static buffer scratch;
    const machine_descriptor *info = &m->type->info;
    media_file files[] = {{name, file},
                          {"part.lv1", {file.data + file.size / 2, file.size - file.size / 2}}};
    load_request request = {
        .files = files,
        .file_count = h.way == WAY_TWICE ? 2 : 1,
        .slot = h.way == WAY_SLOT ? info->slots[h.choice % info->slot_count].name : "",
        .has_address = h.way == WAY_ADDRESS,
        .address = h.choice < 0xF8 ? h.choice * 0x101U : (uint32_t)(int8_t)h.choice,
        .size_limit = FUZZ_SIZE_LIMIT};
    uint32_t before = replay_check(m, &scratch);
    media_report report;
    error_info err = {0};
    if (machine_load(m, &request, &report, &err)) {
        fuzz_note("%s loads %s", info->id, report.format);
        sample_exercise(m, 3);
        sample_export(m, h.choice);
    } else if (!err.code || replay_check(m, &scratch) != before) {
        FAIL("a refusal had no type, or changed the machine: %s", err.message);
    }
    media_report_free(&report);
}

static void fit_rom(machine *m, header h, bytes file) {
    const machine_descriptor *info = &m->type->info;
    const char *role = info->roms[h.choice % info->rom_count].name;
    machine_setup setup;
    machine_setup_of(&setup, m);
    error_info err;
    if (machine_setup_fit_rom(&setup, role, "file", file, &err) &&
        machine_reconfigure(m, &setup, &err)) {
        fuzz_note("%s fits %s", info->id, role);
        sample_exercise(m, 1);
    }
    machine_setup_free(&setup);
}

static void read_rom_folder(bytes file) {
    rom_library library;
    rom_library_load(&library, dirname((char *)fuzz_file(file)), &(error_info){0});
    if (library.count)
        fuzz_note("the ROM folder offers %s", library.choices->label);
    rom_library_free(&library);
}

static void run_media(bytes input) {
    header h;
    if (input.size <= sizeof h)
        return;
    memcpy(&h, input.data, sizeof h);
    h.way %= WAYS;
    size_t size = (h.size[0] | h.size[1] << 8 | h.size[2] << 16) % FUZZ_SIZE_LIMIT;
    buffer file = {0};
    buffer_add(&file, input.data + sizeof h, input.size - sizeof h);
    buffer_fill(&file, input.data[input.size - 1], GREATER(size, file.size) - file.size);
    machine *m = rig_clone(sample(h.sample));
    char name[32];
    snprintf(name, sizeof name, "file.%s", extension_of(m->type, h.extension));
    if (h.way == WAY_ROM)
        fit_rom(m, h, buffer_bytes(&file));
    else if (h.way == WAY_ROM_FOLDER)
        read_rom_folder(buffer_bytes(&file));
    else
        load(m, h, name, buffer_bytes(&file));
    machine_free(m);
    buffer_free(&file);
}

static void give_padded(const seed_sink *to, header h, bytes start, size_t size) {
    for (size_t i = 0; i < sizeof h.size; i++)
        h.size[i] = size >> 8 * i;
    seed_sink_add(to, (bytes){(uint8_t *)&h, sizeof h}, start);
}

static void give(const seed_sink *to, header h, bytes file) {
    if (file.size > 4 * HEAD_OF_LARGE)
        give_padded(to, h, (bytes){file.data, HEAD_OF_LARGE}, file.size);
    if (file.size <= LARGEST_SEED)
        give_padded(to, h, file, 0);
}

static void give_packed(const seed_sink *to, header h, bytes file, bool zip) {
    buffer packed = {0};
    size_t room = file.size + HEAD_OF_LARGE;
    struct archive *a = archive_write_new();
    (zip ? archive_write_set_format_zip : archive_write_set_format_raw)(a);
    if (!zip)
        archive_write_add_filter_gzip(a);
    archive_write_open_memory(a, buffer_reserve(&packed, room), room, &packed.size);
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_mode(entry, AE_IFREG);
    archive_entry_set_pathname(entry, "folder/member");
    archive_write_header(a, entry);
    archive_write_data(a, file.data, file.size);
    archive_entry_free(entry);
    assert_int_equal(archive_write_free(a), ARCHIVE_OK);
    give(to, h, buffer_bytes(&packed));
    buffer_free(&packed);
}

static void seed_exports(const seed_sink *to, unsigned index) {
    const machine *m = sample(index);
    const machine_descriptor *info = &m->type->info;
    for (const slot_info *slot = info->slots; slot < info->slots + info->slot_count; slot++) {
        for (size_t i = 0; i < names_count(slot->exports); i++) {
            buffer file = {0}, name = {0};
            if (machine_export(m, slot->name, slot->exports[i], &file, &name, &(error_info){0}))
                give(to, (header){.sample = index}, buffer_bytes(&file));
            buffer_free(&file);
            buffer_free(&name);
        }
    }
}

static void seed_any_board(const seed_sink *to, unsigned index) {
    const machine_descriptor *info = &sample(index)->type->info;
    header h = {.sample = index};
    bytes listing = bytes_of_text("10 PRINT \"ДА\"\n");
    give(to, h, bytes_of_text(":0100000076 89\n:020000040000FA\n:00000001FF\n"));
    give(to, h, listing);
    give_packed(to, h, listing, index % 2);
    give(to, (header){.sample = index, .way = WAY_ADDRESS, .choice = 0x10}, BYTES(0xEA, 0x76));
    for (size_t i = 0; i < info->demo_count; i++)
        give(to, h, *info->demos[i].file);
    for (size_t i = 0; i < info->slot_count; i++)
        give_padded(to, (header){.sample = index, .way = WAY_SLOT, .choice = i}, BYTES(0xC3), 2048);
    for (size_t i = 0; i < info->rom_count; i++)
        give(to, (header){.sample = index, .way = WAY_ROM, .choice = i}, *info->roms[i].builtin);
    give_packed(to, (header){.way = WAY_ROM_FOLDER}, *info->roms[0].builtin, index % 2);
}

#define TEXT(literal) ((bytes){(const uint8_t *)(literal), sizeof(literal) - 1})
#define ZEROS_16 "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
#define ORDOS_FILE "HALT$   \0\x10\x10\0\0\0\0\0\x76\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"

/// Formats that no machine writes, or only when its guest has.
static void seed_by_hand(const seed_sink *to, unsigned index) {
    const machine *m = sample(index);
    header h = {.sample = index};
    if (strcmp(m->type->info.id, "lviv") == 0) {
        give_padded(to, h, TEXT("LVOV/DUMP/2.0/H+\0"), 83000);
        buffer pulses = {0}, wav = {0};
        lviv_signal_add_file(&pulses, TEXT("\xD0HALT  \0\x10\0\x10\0\x10\x76"));
        wav_encode(buffer_bytes(&pulses), m->clock_hz, &wav, &(error_info){0});
        give(to, h, buffer_bytes(&wav));
        buffer_free(&pulses);
        buffer_free(&wav);
    } else if (strcmp(m->type->info.id, "pravetz-8a") == 0) {
        give(to, h,
             TEXT("\0\x05\x16\0\0\x02\0\0" ZEROS_16 "\0\x02"
                  "\0\0\0\x01\0\0\0\x3A\0\0\0\x01\0\0\0\x0B\0\0\0\x32\0\0\0\x08"
                  "\0\xC3\0\x06\0\0\x08\x03\x60"));
    } else if (strcmp(m->type->info.id, "orion-pro") == 0) {
        give(to, h, TEXT(ORDOS_FILE));
        give(to, h,
             TEXT("HALT$   " ZEROS_16 ZEROS_16 ZEROS_16 ZEROS_16 "\xE6\0\0\0\x1F" ORDOS_FILE
                  "\0\xE6\0\0"));
    }
}

static void seed_media(const seed_sink *to) {
    for (unsigned index = 0; index < sample_boards(); index++) {
        seed_any_board(to, index);
        seed_by_hand(to, index);
        seed_exports(to, index + SAMPLE_ALTERED * sample_boards());
    }
}

const fuzz_target media_target = {"media", run_media, seed_media};
