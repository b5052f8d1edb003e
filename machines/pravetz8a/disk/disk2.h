// The Disk II controller and its two drives, at the level of bits and quarter tracks. The disk
// turns only in arrears, when the CPU touches the card.
//
// Not modelled: the sequencer's states within one bit, and the time that a motor takes to start.
#pragma once

#include "machines/pravetz8a/disk/diskette.h"

enum {
    DISK2_DRIVES = 2,
};

typedef struct disk2_drive {
    uint8_t quarter;   ///< Where the head stands.
    uint32_t position; ///< The bit that comes next.
    gcr_track track;   ///< Under the head. Derived from the rest.
    diskette disk;
    uint8_t room[GCR_ENCODED_BYTES];
} disk2_drive;

/// Needs disk2_reset before anything but a load.
typedef struct disk2 {
    uint8_t switches;  ///< A bit for each pair of addresses.
    uint8_t latch;     ///< The data register.
    bool next_begun;   ///< The latch holds a whole nibble, and the first bit of the next has come.
    uint8_t window;    ///< The last bits under the head.
    uint8_t spare;     ///< Time that did not make a whole bit, in eighths of a cycle.
    uint32_t noise;    ///< Seeds what the amplifier makes of a blank stretch.
    uint64_t time;     ///< Everything up to this cycle has happened.
    uint64_t stops_at; ///< When the motor has run out, once it is switched off.
    uint64_t steps_at; ///< When the head follows the magnets, or 0.
    disk2_drive drives[DISK2_DRIVES];
} disk2;

void disk2_reset(disk2 *d, uint64_t now, bool cold);

/// Any access flips the switch that the address's low four bits name. A read of an even address
/// then gives `latch`.
void disk2_touch(disk2 *d, uint16_t address, uint64_t cycle);
void disk2_write(disk2 *d, uint16_t address, uint8_t value, uint64_t cycle);

/// Puts in a disk, or with NULL takes it out. The old disk's file is not looked at again.
void disk2_change(disk2 *d, unsigned drive, const image_file *image, uint64_t now);

bool disk2_spinning(const disk2 *d, unsigned drive, uint64_t now);

/// `files` are the images in the drives.
void disk2_visit(disk2 *d, const bytes files[DISK2_DRIVES], uint64_t now, state *s);
