// Calls CP/M's BDOS and BIOS as a program would, and reaches the files of a disk with cpmtools.
#pragma once

#include <stdio.h>
#include <stdlib.h>

#include "tests/orionpro/firmware_calls.h"

#define CPM_IN_PAGE_2 "dip=27"
#define CPM_IN_PAGE_1 "dip=2F"

typedef enum bdos_function {
    F_READ_KEY = 1,
    F_PRINT,
    F_READ_TAPE,
    F_PUNCH,
    F_LIST,
    F_CONSOLE,
    F_GET_IO_BYTE,
    F_SET_IO_BYTE,
    F_PRINT_STRING,
    F_READ_LINE,
    F_KEY_STATUS,
    F_VERSION,
    F_RESET_DISKS,
    F_SELECT,
    F_OPEN,
    F_CLOSE,
    F_SEARCH,
    F_SEARCH_NEXT,
    F_DELETE,
    F_READ,
    F_WRITE,
    F_MAKE,
    F_RENAME,
    F_LOGGED_IN,
    F_DRIVE,
    F_SET_DMA,
    F_ALLOCATION,
    F_PROTECT,
    F_PROTECTED,
    F_SET_ATTRIBUTES,
    F_PARAMETERS,
    F_USER,
    F_READ_RANDOM,
    F_WRITE_RANDOM,
    F_SIZE,
    F_POSITION,
    F_RESET_DRIVES,
    F_WRITE_ZERO_FILLED = 40,
    F_CALL_BIOS = 50,
} bdos_function;

enum {
    BDOS = 0x0005,
    DMA = 0x0080,
    CPM_BIOS = 0xDA00,
    RECORD_BYTES = 128,
    NOT_FOUND = 0xFF,

    FCB = 0x005C,
    FCB_EXTENT = FCB + 12,
    FCB_COUNT = FCB + 15,
    FCB_NEW_NAME = FCB + 17,
    FCB_RECORD = FCB + 32,
    FCB_RANDOM = FCB + 33,
    FCB_BYTES = 36,
};

/// A machine at the prompt, with `disk` in drive A unless that is empty.
static inline machine *cpm_at_prompt(const char *settings, bytes disk) {
    machine *m = rig_new("orion-pro", settings);
    if (disk.size)
        rig_load(m, "disk.odi", disk, "a");
    machine_reset(m, true);
    rig_expect(m, "A>", 5000);
    rig_wait(m, 200);
    return m;
}

/// Leaves the wait for a key, for the memory map that a program has.
static inline void cpm_take_over(machine *m) {
    orionpro *o = orionpro_of(m);
    orionpro_out(&o->cpu, PORT_DISPATCHER,
                 DISPATCH_PINNED | (orionpro_dispatch(o) & DISPATCH_ORION_128));
    orionpro_out(&o->cpu, PORT_PAGE_128, 1);
}

static inline unsigned bdos(machine *m, bdos_function function, uint16_t de) {
    registers out = CALL(m, BDOS, .bc = function, .de = de);
    assert_int_equal(out.a, out.hl & 0xFF);
    assert_int_equal(out.bc >> 8, out.hl >> 8);
    return out.hl;
}

/// Fills the FCB for a name of 11 characters. Drive 0 is the current one, and 1 is A.
static inline void name_file(machine *m, uint8_t drive, const char *name) {
    uint8_t fcb[FCB_BYTES] = {drive};
    memcpy(fcb + 1, name, 11);
    rig_poke(m, FCB, (bytes){fcb, sizeof fcb});
}

static inline unsigned on_file(machine *m, bdos_function function, uint8_t drive,
                               const char *name) {
    name_file(m, drive, name);
    return bdos(m, function, FCB);
}

static inline unsigned on_record(machine *m, bdos_function function, uint32_t record) {
    rig_poke(m, FCB_RANDOM, BYTES(record, record >> 8, record >> 16));
    return bdos(m, function, FCB);
}

static inline uint32_t random_record(const machine *m) {
    return rig_peek(m, FCB_RANDOM) | rig_peek(m, FCB_RANDOM + 1) << 8 |
           rig_peek(m, FCB_RANDOM + 2) << 16;
}

typedef struct disk_format {
    unsigned cylinders, sides, sectors, sector_bytes, block_bytes, entries;
} disk_format;

enum {
    SYSTEM_TRACKS = 4
};

static const disk_format usual_format = {80, 2, 5, 1024, 2048, 128};

/// An empty disk whose header describes it.
static inline buffer cpm_format(disk_format f) {
    unsigned track_bytes = f.sectors * f.sector_bytes, tracks = f.cylinders * f.sides;
    unsigned last_block = (tracks - SYSTEM_TRACKS) * track_bytes / f.block_bytes - 1;
    unsigned block_records = f.block_bytes / RECORD_BYTES;
    // clang-format off
    uint8_t header[32] = {
        [8] = 1, 1, __builtin_ctz(f.sector_bytes / RECORD_BYTES), f.sides - 1, f.sectors, 0,
        f.cylinders, 0,
        track_bytes / RECORD_BYTES, 0, __builtin_ctz(block_records), block_records - 1,
        f.block_bytes / (last_block > 255 ? 2048 : 1024) - 1, last_block, last_block >> 8,
        f.entries - 1, (f.entries - 1) >> 8, 0xFF00 >> (f.entries * 32 / f.block_bytes), 0,
        f.entries / 4, 0, SYSTEM_TRACKS, 0, 0x66,
    };
    // clang-format on
    for (unsigned i = 0; i < sizeof header - 1; i++)
        header[sizeof header - 1] += header[i];
    buffer disk = {0};
    buffer_add(&disk, header, sizeof header);
    buffer_fill(&disk, 0xE5, (size_t)tracks * track_bytes - sizeof header);
    return disk;
}

/// Runs a shell command that must succeed, in a folder that has `disk` as the file `image`, its
/// format under the name `orion`, and `file` as `file`. Takes both back.
static inline void cpmtools(const char *command, disk_format f, buffer *disk, buffer *file) {
    char folder[] = "/tmp/mashzal-test-XXXXXX", image_path[64], file_path[64], text[600];
    assert_non_null(mkdtemp(folder));
    snprintf(image_path, sizeof image_path, "%s/image", folder);
    snprintf(file_path, sizeof file_path, "%s/file", folder);
    test_write_file(image_path, buffer_bytes(disk));
    test_write_file(file_path, buffer_bytes(file));
    snprintf(text, sizeof text,
             "cd %s && printf 'diskdef orion\\nseclen %u\\ntracks %u\\nsectrk %u\\nblocksize %u\\n"
             "maxdir %u\\nskew 0\\nboottrk %u\\nos 2.2\\nend\\n' >diskdefs && %s && rm diskdefs",
             folder, f.sector_bytes, f.cylinders * f.sides, f.sectors, f.block_bytes, f.entries,
             SYSTEM_TRACKS, command);
    assert_int_equal(system(text), 0);
    buffer_free(disk);
    buffer_free(file);
    *disk = test_read_file(image_path);
    *file = test_read_file(file_path);
    assert_int_equal(remove(image_path) | remove(file_path) | remove(folder), 0);
}

/// `name` is as cpmtools has it: "0:note.txt".
static inline void put_file(disk_format f, buffer *disk, const char *name, bytes contents) {
    char command[100];
    snprintf(command, sizeof command, "cpmcp -f orion image file '%s'", name);
    buffer file = {0};
    buffer_add(&file, contents.data, contents.size);
    cpmtools(command, f, disk, &file);
    buffer_free(&file);
}

static inline buffer get_file(const machine *m, const char *slot, disk_format f, const char *name) {
    char command[100];
    snprintf(command, sizeof command, "rm file && cpmcp -f orion image '%s' file", name);
    buffer disk = rig_export(m, slot, "odi"), file = {0};
    cpmtools(command, f, &disk, &file);
    buffer_free(&disk);
    return file;
}

static inline bool ends_with_prompt(const char *screen) {
    size_t length = strlen(screen);
    return length > 2 && strcmp(screen + length - 2, ">\n") == 0;
}

/// Types a line, and runs until the screen ends with a prompt again.
static inline void cpm_command(machine *m, const char *line) {
    rig_type(m, line);
    rig_type(m, "\n");
    uint64_t deadline = rig_deadline(m, 120000);
    do {
        rig_wait(m, 300);
        if (m->now > deadline)
            FAIL("%s does not end:\n%s", line, rig_text(m));
    } while (!ends_with_prompt(rig_text(m)));
}
