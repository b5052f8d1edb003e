#include "cores/wd1793.h"

/// Commands, by their high bits, and their flags.
enum {
    RESTORE = 0x00,
    SEEK = 0x10,
    STEP = 0x20,
    STEP_IN = 0x40,
    STEP_OUT = 0x60,
    READ_SECTOR = 0x80,
    WRITE_SECTOR = 0xA0,
    READ_ADDRESS = 0xC0,
    FORCE_INTERRUPT = 0xD0,
    READ_TRACK = 0xE0,
    WRITE_TRACK = 0xF0,

    STEP_RATE = 0x03,
    VERIFY = 0x04,
    LOAD_HEAD = 0x08,
    UPDATE_TRACK = 0x10,

    MARK_DELETED = 0x01,
    COMPARE_SIDE = 0x02,
    SETTLE = 0x04,
    SIDE_1 = 0x08,
    MULTIPLE = 0x10,
};

/// What is on a track, and the codes that Write Track takes for it.
enum {
    GAP = 0x4E,
    SYNC = 0xA1,
    ID_MARK = 0xFE,
    DATA_MARK = 0xFB,
    DELETED_MARK = 0xF8,
    WRITE_SYNC = 0xF5,
    WRITE_CRC = 0xF7,

    TRACK_BYTES = 6250,
    LONG_TRACK_BYTES = 2 * TRACK_BYTES,
    LEAD_IN_BYTES = 80,
    PREAMBLE_BYTES = 12,
    ID_BYTES = 6,
    ID_GAP_BYTES = 22,
    MARK_BYTES = 4,
    CRC_BYTES = 2,
    /// From the first byte of an ID to that of its data.
    ID_TO_DATA_BYTES = ID_BYTES + ID_GAP_BYTES + PREAMBLE_BYTES + MARK_BYTES,
};

enum {
    BYTE_US = 32,
    INDEX_US = 4000,
    SETTLE_US = 30000,
    HURRIED_US = 1000,
    SEARCH_TURNS = 5,
    UNLOAD_TURNS = 15,
    LONGEST_TURN_US = LONG_TRACK_BYTES * BYTE_US,
};

static unsigned kind_of(uint8_t command) {
    return command & (command < STEP || command >= READ_ADDRESS ? 0xF0 : 0xE0);
}

static bool moves_head(uint8_t command) {
    return command < READ_SECTOR || kind_of(command) == FORCE_INTERRUPT;
}

static bool writes(uint8_t command) {
    return kind_of(command) == WRITE_SECTOR || kind_of(command) == WRITE_TRACK;
}

// The disk under the head.

static const floppy *disk_of(const wd1793 *chip) {
    return &chip->drives[chip->drive].disk;
}

static unsigned track_of(const wd1793 *chip) {
    return 2 * chip->drives[chip->drive].cylinder + chip->side;
}

/// A high-density disk, which the true chip cannot read at this clock, turns at half speed.
static unsigned track_bytes(const wd1793 *chip) {
    floppy_geometry g = disk_of(chip)->geometry;
    bool dense = g.sectors * floppy_sector_bytes(g.size_code) > TRACK_BYTES;
    return dense ? LONG_TRACK_BYTES : TRACK_BYTES;
}

static unsigned turn_us(const wd1793 *chip) {
    return track_bytes(chip) * BYTE_US;
}

/// Where on the track a sector's ID starts.
static unsigned id_position(const wd1793 *chip, const floppy_layout *layout, unsigned place) {
    return LEAD_IN_BYTES + PREAMBLE_BYTES + MARK_BYTES +
           place * (track_bytes(chip) - LEAD_IN_BYTES) / layout->count;
}

/// How long after `due` a position on the track comes round.
static unsigned time_to(const wd1793 *chip, unsigned position) {
    unsigned turn = turn_us(chip);
    return (position * BYTE_US + turn - (chip->due + chip->spun_ahead) % turn) % turn;
}

static void wait_for(wd1793 *chip, wd1793_phase phase, unsigned microseconds) {
    unsigned saved = chip->hurried && microseconds > HURRIED_US ? microseconds - HURRIED_US : 0;
    chip->spun_ahead = (chip->spun_ahead + saved) % LONGEST_TURN_US;
    chip->due += microseconds - saved;
    chip->phase = phase;
}

static void finish(wd1793 *chip, uint8_t faults) {
    chip->status = (chip->status | faults) & ~WD1793_BUSY;
    chip->phase = WD1793_IDLE;
    chip->transfer.size = 0;
    chip->bytes_left = 0;
    if (chip->unload_at)
        chip->unload_at = chip->due + UNLOAD_TURNS * turn_us(chip);
}

// Fields as they are recorded.

static void add_field(buffer *out, uint8_t mark, bytes contents) {
    buffer_fill(out, 0, PREAMBLE_BYTES);
    size_t start = out->size;
    buffer_fill(out, SYNC, MARK_BYTES - 1);
    buffer_add_u8(out, mark);
    buffer_add(out, contents.data, contents.size);
    uint16_t crc = 0xFFFF;
    for (size_t i = start; i < out->size; i++) {
        crc ^= out->data[i] << 8;
        for (unsigned bit = 0; bit < 8; bit++)
            crc = crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0);
    }
    buffer_add_be16(out, crc);
}

static void add_id(buffer *out, floppy_sector id) {
    add_field(out, ID_MARK, (bytes){(uint8_t[]){id.cylinder, id.side, id.number, id.size_code}, 4});
}

static void add_gap_up_to(buffer *out, size_t position) {
    buffer_fill(out, GAP, position - LESSER(position, out->size));
}

static void record_track(const wd1793 *chip, buffer *out) {
    floppy_layout layout = floppy_track_layout(disk_of(chip), track_of(chip));
    buffer data = {0};
    for (unsigned place = 0; place < layout.count; place++) {
        add_gap_up_to(out, id_position(chip, &layout, place) - PREAMBLE_BYTES - MARK_BYTES);
        add_id(out, layout.sectors[place]);
        buffer_fill(out, GAP, ID_GAP_BYTES);
        data.size = 0;
        floppy_read(disk_of(chip), track_of(chip), place, &data);
        add_field(out, layout.sectors[place].deleted ? DELETED_MARK : DATA_MARK,
                  buffer_bytes(&data));
    }
    buffer_free(&data);
    add_gap_up_to(out, track_bytes(chip));
    out->size = LESSER(out->size, track_bytes(chip));
}

/// Makes a track of what Write Track was given: a sector for each ID that whole data follows.
static void format_track(floppy *disk, unsigned track, bytes written) {
    floppy_erase(disk, track);
    reader in = {.rest = written};
    bytes id = {0};
    for (uint8_t last = 0, byte; in.rest.size && !in.failed; last = byte) {
        byte = reader_u8(&in);
        if (last == WRITE_SYNC && byte == ID_MARK) {
            id = reader_take(&in, ID_BYTES - CRC_BYTES);
        } else if (last == WRITE_SYNC && id.size && (byte == DATA_MARK || byte == DELETED_MARK)) {
            floppy_sector sector = {id.data[0], id.data[1], id.data[2], id.data[3],
                                    byte == DELETED_MARK};
            bytes data = reader_take(&in, floppy_sector_bytes(sector.size_code));
            if (data.size)
                floppy_add_sector(disk, track, sector, data.data);
            id.size = 0;
        }
    }
}

// The phases of a command. Each function runs at the moment `due`.

static bool wants(const wd1793 *chip, floppy_sector id) {
    if (kind_of(chip->command) == READ_ADDRESS)
        return true;
    if (id.cylinder != chip->track || moves_head(chip->command))
        return id.cylinder == chip->track;
    bool side = chip->command & SIDE_1;
    return id.number == chip->sector && (!(chip->command & COMPARE_SIDE) || (id.side & 1) == side);
}

static void start_transfer(wd1793 *chip, const floppy_layout *layout, unsigned wait) {
    floppy_sector id = layout->sectors[chip->place];
    chip->transfer.size = 0;
    wait_for(chip, WD1793_TRANSFERRING, wait);
    switch (kind_of(chip->command)) {
    case READ_SECTOR:
        floppy_read(disk_of(chip), track_of(chip), chip->place, &chip->transfer);
        chip->status = (chip->status & ~WD1793_DELETED) | (id.deleted ? WD1793_DELETED : 0);
        chip->bytes_left = chip->transfer.size;
        break;
    case WRITE_SECTOR:
        chip->bytes_left = floppy_sector_bytes(id.size_code);
        break;
    case READ_ADDRESS:
        add_id(&chip->transfer, id);
        chip->bytes_left = LESSER(chip->transfer.size, ID_BYTES);
        chip->sector = id.cylinder;
        break;
    case READ_TRACK:
        record_track(chip, &chip->transfer);
        chip->bytes_left = chip->transfer.size;
        break;
    case WRITE_TRACK:
        chip->bytes_left = track_bytes(chip);
        break;
    default:
        chip->phase = WD1793_CLOSING; // A seek has been verified.
    }
    if (writes(chip->command))
        chip->status |= WD1793_DRQ;
}

static void search(wd1793 *chip) {
    floppy_layout layout = floppy_track_layout(disk_of(chip), track_of(chip));
    unsigned kind = kind_of(chip->command), soonest = UINT32_MAX;
    if (kind >= READ_TRACK) {
        // The first byte to write is due three byte times after it is asked for, at the earliest.
        chip->due += 3 * BYTE_US;
        start_transfer(chip, &layout, time_to(chip, 0));
        return;
    }
    for (unsigned place = 0; place < layout.count; place++) {
        unsigned wait = time_to(chip, id_position(chip, &layout, place));
        if (wait < soonest && wants(chip, layout.sectors[place])) {
            soonest = wait;
            chip->place = place;
        }
    }
    if (soonest == UINT32_MAX) {
        wait_for(chip, WD1793_FAILING, SEARCH_TURNS * turn_us(chip));
        return;
    }
    start_transfer(chip, &layout, soonest);
    chip->due += (kind == READ_ADDRESS ? 1 : ID_TO_DATA_BYTES) * BYTE_US;
}

/// Puts on the disk what has been written so far.
static void commit(wd1793 *chip) {
    floppy *disk = &chip->drives[chip->drive].disk;
    bytes written = buffer_bytes(&chip->transfer);
    if (!writes(chip->command) || !written.size || !floppy_present(disk))
        return;
    if (kind_of(chip->command) == WRITE_TRACK)
        format_track(disk, track_of(chip), written);
    else
        floppy_write(disk, track_of(chip), chip->place, written, chip->command & MARK_DELETED);
    chip->transfer.size = 0;
}

static void pass_byte(wd1793 *chip) {
    bool late = chip->status & WD1793_DRQ;
    unsigned length = 1;
    if (late)
        chip->status |= WD1793_LOST_DATA;
    if (!writes(chip->command)) {
        chip->data = chip->transfer.data[chip->transfer.size - chip->bytes_left];
    } else if (late && !chip->transfer.size) {
        chip->status &= ~WD1793_DRQ;
        finish(chip, 0);
        return;
    } else {
        buffer_add_u8(&chip->transfer, late ? 0 : chip->data);
        if (!late && kind_of(chip->command) == WRITE_TRACK && chip->data == WRITE_CRC)
            length = LESSER(CRC_BYTES, chip->bytes_left);
    }
    chip->bytes_left -= length;
    chip->due += length * BYTE_US;
    chip->status &= ~WD1793_DRQ;
    if (chip->bytes_left || !writes(chip->command))
        chip->status |= WD1793_DRQ;
}

static void transfer(wd1793 *chip) {
    if (chip->bytes_left) {
        pass_byte(chip);
        return;
    }
    commit(chip);
    chip->due += CRC_BYTES * BYTE_US;
    chip->phase = WD1793_CLOSING;
}

static void close_record(wd1793 *chip) {
    unsigned kind = kind_of(chip->command);
    if ((kind == READ_SECTOR || kind == WRITE_SECTOR) && chip->command & MULTIPLE) {
        chip->sector++;
        chip->phase = WD1793_SEARCHING;
    } else {
        finish(chip, 0);
    }
}

static void step(wd1793 *chip) {
    static const uint16_t step_us[] = {6000, 12000, 20000, 30000};
    uint8_t *cylinder = &chip->drives[chip->drive].cylinder;
    if (chip->stepping_in)
        *cylinder += *cylinder < FLOPPY_MAX_CYLINDERS - 1;
    else
        *cylinder -= *cylinder > 0;
    if (chip->command < STEP || chip->command & UPDATE_TRACK)
        chip->track += chip->stepping_in ? 1 : -1;
    wait_for(chip, WD1793_STEPPING, step_us[chip->command & STEP_RATE]);
}

/// Takes the next step of a seek, or goes on from the last.
static void after_step(wd1793 *chip) {
    bool seeking = chip->command < STEP && chip->track != chip->data;
    if (seeking)
        chip->stepping_in = chip->data > chip->track;
    if (!chip->stepping_in && !chip->drives[chip->drive].cylinder && seeking) {
        chip->track = 0;
        seeking = false;
    }
    if (seeking) {
        step(chip);
    } else if (chip->command & VERIFY) {
        chip->unload_at = chip->due;
        wait_for(chip, WD1793_SEARCHING, SETTLE_US);
    } else {
        finish(chip, 0);
    }
}

void wd1793_catch_up(wd1793 *chip, uint64_t now) {
    while (chip->phase != WD1793_IDLE && chip->due <= now) {
        switch (chip->phase) {
        case WD1793_STEPPING:
            after_step(chip);
            break;
        case WD1793_SEARCHING:
            search(chip);
            break;
        case WD1793_TRANSFERRING:
            transfer(chip);
            break;
        case WD1793_CLOSING:
            close_record(chip);
            break;
        default:
            finish(chip, WD1793_NOT_FOUND);
        }
    }
}

static void start_moving(wd1793 *chip) {
    unsigned kind = kind_of(chip->command);
    chip->unload_at = chip->command & LOAD_HEAD ? chip->due + 1 : 0;
    if (kind == RESTORE) {
        chip->track = 0xFF;
        chip->data = 0;
    }
    if (kind >= STEP_IN)
        chip->stepping_in = kind == STEP_IN;
    if (kind >= STEP)
        step(chip);
    else
        wait_for(chip, WD1793_STEPPING, 4 * BYTE_US);
}

static void start_command(wd1793 *chip, uint64_t now, uint8_t command) {
    bool busy = chip->phase != WD1793_IDLE, interrupt = kind_of(command) == FORCE_INTERRUPT;
    if (busy && !interrupt)
        return;
    chip->due = now;
    if (busy) {
        // The status stays that of the command that was cut short.
        commit(chip);
        finish(chip, 0);
        return;
    }
    chip->command = command;
    chip->status = 0;
    if (interrupt || (!moves_head(command) && !floppy_present(disk_of(chip))))
        return;
    chip->status = WD1793_BUSY;
    if (moves_head(command)) {
        start_moving(chip);
    } else {
        chip->unload_at = now + 1;
        wait_for(chip, WD1793_SEARCHING, command & SETTLE ? SETTLE_US : 0);
    }
}

// The outside.

void wd1793_select(wd1793 *chip, uint64_t now, unsigned drive, unsigned side) {
    wd1793_catch_up(chip, now);
    chip->drive = drive;
    chip->side = side;
}

bool wd1793_drive_active(const wd1793 *chip, uint64_t now, unsigned drive) {
    return drive == chip->drive && (chip->phase ? chip->unload_at != 0 : now < chip->unload_at);
}

static uint8_t status_at(const wd1793 *chip, uint64_t now) {
    bool empty = !floppy_present(disk_of(chip));
    uint8_t status = chip->status | (empty ? WD1793_NOT_READY : 0);
    if (!moves_head(chip->command))
        return status;
    // With no disk in the way, the index sensor sees light all the time.
    bool index = empty || (now + chip->spun_ahead) % turn_us(chip) < INDEX_US;
    return status | (index ? WD1793_INDEX : 0) | (track_of(chip) < 2 ? WD1793_TRACK_0 : 0) |
           (wd1793_drive_active(chip, now, chip->drive) ? WD1793_HEAD_LOADED : 0);
}

uint8_t wd1793_peek(const wd1793 *chip, uint64_t now, unsigned address) {
    switch (address % 4) {
    case WD1793_STATUS:
        return status_at(chip, now);
    case WD1793_TRACK:
        return chip->track;
    case WD1793_SECTOR:
        return chip->sector;
    default:
        return chip->data;
    }
}

uint8_t wd1793_read(wd1793 *chip, uint64_t now, unsigned address) {
    wd1793_catch_up(chip, now);
    if (address % 4 == WD1793_DATA && !writes(chip->command))
        chip->status &= ~WD1793_DRQ;
    return wd1793_peek(chip, now, address);
}

void wd1793_write(wd1793 *chip, uint64_t now, unsigned address, uint8_t value) {
    wd1793_catch_up(chip, now);
    switch (address % 4) {
    case WD1793_COMMAND:
        start_command(chip, now, value);
        break;
    case WD1793_TRACK:
        chip->track = value;
        break;
    case WD1793_SECTOR:
        chip->sector = value;
        break;
    default:
        chip->data = value;
        if (writes(chip->command))
            chip->status &= ~WD1793_DRQ;
    }
}

void wd1793_reset(wd1793 *chip) {
    chip->unload_at = 0;
    finish(chip, 0);
    chip->command = chip->status = chip->track = chip->data = 0;
    chip->sector = 1;
    for (unsigned i = 0; i < WD1793_DRIVES; i++)
        chip->drives[i].cylinder = 0;
}

void wd1793_free(wd1793 *chip) {
    for (unsigned i = 0; i < WD1793_DRIVES; i++)
        floppy_remove(&chip->drives[i].disk);
    buffer_free(&chip->transfer);
}

void wd1793_visit(wd1793 *chip, uint64_t now, state *s) {
    const uint64_t horizon = (uint64_t)(UNLOAD_TURNS + 1) * LONGEST_TURN_US;
    for (unsigned i = 0; i < WD1793_DRIVES; i++) {
        state_uint(s, 2 * i + 1, &chip->drives[i].cylinder, FLOPPY_MAX_CYLINDERS - 1);
        state_enter(s, 2 * i + 2);
        floppy_visit(&chip->drives[i].disk, s);
        state_leave(s);
    }
    state_uint(s, 5, &chip->drive, WD1793_DRIVES - 1);
    state_uint(s, 6, &chip->side, 1);
    state_any(s, 7, &chip->command);
    state_any(s, 8, &chip->status);
    state_any(s, 9, &chip->track);
    state_any(s, 10, &chip->sector);
    state_any(s, 11, &chip->data);
    state_bool(s, 12, &chip->stepping_in);
    state_uint(s, 13, &chip->phase, WD1793_FAILING);
    state_uint(s, 14, &chip->due, now + horizon);
    state_uint(s, 15, &chip->unload_at, now + horizon);
    state_uint(s, 16, &chip->spun_ahead, LONGEST_TURN_US - 1);
    state_uint(s, 17, &chip->place, FLOPPY_MAX_SECTORS - 1);
    state_buffer(s, 18, &chip->transfer, LONG_TRACK_BYTES);
    size_t room = LONG_TRACK_BYTES - chip->transfer.size;
    state_uint(s, 19, &chip->bytes_left, writes(chip->command) ? room : chip->transfer.size);
    state_require(s, !chip->phase || chip->due + horizon >= now, "the floppy controller's time");
}
