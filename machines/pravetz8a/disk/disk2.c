#include "machines/pravetz8a/disk/disk2.h"

enum {
    MAGNETS = 0x0F,
    MOTOR = 0x10,
    SECOND_DRIVE = 0x20,
    LOAD = 0x40, ///< The latch takes the bus when writing, and the write-protect switch if not.
    WRITE = 0x80,
};

enum {
    MOTOR_RUN_OUT = 1000000, ///< Cycles for which a timer keeps the drive on.
    HEAD_INERTIA = 200,      ///< Cycles that pass before the head gives way to the magnets.
    WINDOW_MASK = 0x0F,      ///< After this many bits without a pulse the amplifier invents some.
};

static disk2_drive *selected(disk2 *d) {
    return &d->drives[(d->switches & SECOND_DRIVE) != 0];
}

static bool motor_runs(const disk2 *d, uint64_t cycle) {
    return d->switches & MOTOR || cycle < d->stops_at;
}

/// Tracks differ in length, and the disk keeps its angle from one to the next.
static void find_track(disk2_drive *drive) {
    uint32_t old_count = drive->track.count;
    drive->track = diskette_track(&drive->disk, drive->quarter, drive->room);
    if (old_count)
        drive->position = (uint64_t)drive->position * drive->track.count / old_count;
}

/// The four magnets repeat every two tracks, half a track apart. Two neighbours hold the head
/// between them, and opposite ones cancel.
static void move_head(disk2 *d) {
    enum {
        NONE = -1,
        PERIOD = 8,
    };
    static const int pull[16] = {NONE, 0, 2, 1, 4, NONE, 3, 2, 6, 7, NONE, 0, 5, 6, 4, NONE};
    disk2_drive *drive = selected(d);
    int target = pull[d->switches & MAGNETS], from = drive->quarter;
    int distance = ((target - from + PERIOD / 2) & (PERIOD - 1)) - PERIOD / 2;
    if (target == NONE || distance == -PERIOD / 2)
        return;
    drive->quarter = GREATER(0, LESSER(from + distance, GCR_QUARTERS - 1));
    if (drive->disk.track_at[drive->quarter] != drive->disk.track_at[from])
        find_track(drive);
}

/// About three in ten are ones.
static bool noise_bit(disk2 *d) {
    d->noise = d->noise * 1664525 + 1013904223;
    return d->noise < UINT32_MAX / 10 * 3;
}

/// A nibble is whole when its leading one reaches the top. It then stays in the latch, through any
/// zeros, until two bits of the next have come.
static void read_bits(disk2 *d, disk2_drive *drive, uint32_t count) {
    const gcr_track track = drive->track;
    uint32_t position = drive->position;
    unsigned window = d->window, shifter = d->latch | d->next_begun << 8;
    while (count--) {
        window = window << 1 | gcr_bit(track, position);
        position = position + 1 < track.count ? position + 1 : 0;
        unsigned bit = LIKELY(window & WINDOW_MASK) ? window >> 1 & 1 : noise_bit(d);
        shifter = shifter < 0x80    ? shifter << 1 | bit
                  : shifter < 0x100 ? shifter | bit << 8
                                    : 2 | bit;
    }
    drive->position = position;
    d->window = window & WINDOW_MASK;
    d->latch = shifter;
    d->next_begun = shifter >> 8;
}

static void write_bits(disk2 *d, disk2_drive *drive, uint32_t count) {
    const image_file *image = &drive->disk.image;
    uint8_t *bits = NULL;
    if (count && image->all.size && !image->locked)
        bits = diskette_writable(&drive->disk, drive->quarter, drive->track);
    if (bits)
        drive->track.bits = bits;
    for (; count--; d->latch <<= 1) {
        uint32_t at = drive->position;
        if (bits)
            bits[at / 8] = (bits[at / 8] & ~(0x80 >> at % 8)) | (d->latch & 0x80) >> at % 8;
        drive->position = (at + 1) % drive->track.count;
    }
}

static void turn_until(disk2 *d, uint64_t cycle) {
    disk2_drive *drive = selected(d);
    unsigned bit_time = drive->disk.image.woz.bit_time;
    if (!bit_time || d->switches & WRITE)
        bit_time = GCR_USUAL_BIT_TIME;
    uint64_t eighths = (cycle - d->time) * 8 + d->spare;
    uint64_t turn = (uint64_t)drive->track.count * bit_time;
    if (UNLIKELY(eighths >= 2 * turn)) // More turns leave no other trace than one does.
        eighths = turn + eighths % turn;
    d->time = cycle;
    d->spare = (uint32_t)eighths % bit_time;
    uint32_t count = (uint32_t)eighths / bit_time;
    if (UNLIKELY(d->switches & WRITE))
        write_bits(d, drive, count);
    else
        read_bits(d, drive, count);
    if (UNLIKELY((d->switches & (LOAD | WRITE)) == LOAD)) {
        d->latch = drive->disk.image.locked ? 0xFF : 0;
        d->next_begun = false;
    }
}

static void catch_up(disk2 *d, uint64_t cycle) {
    uint64_t end = motor_runs(d, cycle) ? cycle : d->stops_at;
    if (UNLIKELY(d->steps_at) && d->steps_at <= cycle) {
        if (d->steps_at > d->time && d->steps_at <= end) {
            turn_until(d, d->steps_at);
            move_head(d);
        }
        d->steps_at = 0;
    }
    if (end > d->time)
        turn_until(d, end);
    d->time = cycle;
}

void disk2_touch(disk2 *d, uint16_t address, uint64_t cycle) {
    catch_up(d, cycle);
    uint8_t which = 1 << (address >> 1 & 7);
    if (LIKELY(!(d->switches & which) == !(address & 1)))
        return;
    d->switches ^= which;
    if (which == MOTOR)
        d->stops_at = cycle + MOTOR_RUN_OUT;
    if (which & (MAGNETS | MOTOR | SECOND_DRIVE) && !d->steps_at)
        d->steps_at = cycle + HEAD_INERTIA;
}

void disk2_write(disk2 *d, uint16_t address, uint8_t value, uint64_t cycle) {
    disk2_touch(d, address, cycle);
    if ((d->switches & (LOAD | WRITE)) == (LOAD | WRITE) && motor_runs(d, cycle)) {
        d->latch = value;
        d->next_begun = false;
    }
}

void disk2_reset(disk2 *d, uint64_t now, bool cold) {
    catch_up(d, now);
    d->switches = d->latch = d->window = d->spare = 0;
    d->next_begun = false;
    d->stops_at = d->steps_at = d->noise = 0;
    for (disk2_drive *drive = d->drives; cold && drive < d->drives + DISK2_DRIVES; drive++) {
        drive->quarter = drive->position = 0;
        find_track(drive);
    }
}

void disk2_change(disk2 *d, unsigned drive, const image_file *image, uint64_t now) {
    diskette_insert(&d->drives[drive].disk, image ? image : &(image_file){0});
    find_track(&d->drives[drive]);
    // The time since the last access must not pass on the new disk: it might be erased.
    if (&d->drives[drive] == selected(d)) {
        d->time = now;
        d->steps_at = now + HEAD_INERTIA;
    }
}

bool disk2_spinning(const disk2 *d, unsigned drive, uint64_t now) {
    return motor_runs(d, now) && drive == ((d->switches & SECOND_DRIVE) != 0);
}

static void visit_drive(disk2_drive *drive, bytes file, state *s) {
    state_enter(s, 1);
    diskette_visit(&drive->disk, file, s);
    state_leave(s);
    state_uint(s, 2, &drive->quarter, GCR_QUARTERS - 1);
    if (state_loading(s))
        find_track(drive);
    state_uint(s, 3, &drive->position, drive->track.count - 1);
}

void disk2_visit(disk2 *d, const bytes files[DISK2_DRIVES], uint64_t now, state *s) {
    state_any(s, 1, &d->switches);
    state_any(s, 2, &d->latch);
    state_bool(s, 3, &d->next_begun);
    state_uint(s, 4, &d->window, WINDOW_MASK);
    state_any(s, 5, &d->spare);
    state_any(s, 6, &d->noise);
    state_uint(s, 7, &d->time, now);
    state_uint(s, 8, &d->stops_at, now + MOTOR_RUN_OUT);
    state_uint(s, 9, &d->steps_at, now + HEAD_INERTIA);
    for (unsigned i = 0; i < DISK2_DRIVES; i++) {
        state_enter(s, 10 + i);
        visit_drive(&d->drives[i], files[i], s);
        state_leave(s);
    }
}
