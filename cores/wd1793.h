// The WD1793 (KR1818VG93) floppy controller at 1 MHz in MFM, with two drives. It does nothing until
// it is touched, and then catches up. Times are in microseconds and never go back.
//
// Not modelled: FM, the DRQ and INTRQ pins (software polls the status), write protection, CRC
// errors and the time that a motor takes to start.
#pragma once

#include "cores/floppy.h"

/// The registers, by the chip's two address pins.
enum {
    WD1793_COMMAND,
    WD1793_STATUS = WD1793_COMMAND,
    WD1793_TRACK,
    WD1793_SECTOR,
    WD1793_DATA,
};

/// Status bits. Where two share a value, the first is that of the commands that move the head.
enum {
    WD1793_BUSY = 0x01,
    WD1793_INDEX = 0x02,
    WD1793_DRQ = 0x02,
    WD1793_TRACK_0 = 0x04,
    WD1793_LOST_DATA = 0x04,
    WD1793_SEEK_ERROR = 0x10,
    WD1793_NOT_FOUND = 0x10,
    WD1793_HEAD_LOADED = 0x20,
    WD1793_DELETED = 0x20,
    WD1793_NOT_READY = 0x80,
};

enum {
    WD1793_DRIVES = 2,
};

typedef enum wd1793_phase {
    WD1793_IDLE,
    WD1793_STEPPING,
    WD1793_SEARCHING,
    WD1793_TRANSFERRING,
    WD1793_CLOSING, ///< The bytes after a sector's data are passing.
    WD1793_FAILING, ///< It looks in vain for an ID.
} wd1793_phase;

typedef struct wd1793_drive {
    floppy disk;
    uint8_t cylinder;
} wd1793_drive;

/// A zeroed controller is idle, with empty drives.
typedef struct wd1793 {
    wd1793_drive drives[WD1793_DRIVES];
    /// The board's to set, and not saved: cuts the waits for the head and for a sector to come
    /// round. Data still flows at its true rate.
    bool hurried;

    // Private.
    uint8_t drive, side;
    uint8_t command, status, track, sector, data;
    bool stepping_in;
    wd1793_phase phase;
    uint64_t due;        ///< When the phase has its next event.
    uint64_t unload_at;  ///< When the idle head lifts.
    uint32_t spun_ahead; ///< What hurrying has added to the disks' angle.
    uint8_t place;       ///< Of the sector in its track.
    buffer transfer;     ///< What is to be read, or has been written so far.
    uint16_t bytes_left;
} wd1793;

/// The RESET pin. It leaves the disks in, and the heads at cylinder 0.
void wd1793_reset(wd1793 *chip);
void wd1793_free(wd1793 *chip);

/// Does all that is due by `now`. The calls that follow do this first.
void wd1793_catch_up(wd1793 *chip, uint64_t now);
void wd1793_select(wd1793 *chip, uint64_t now, unsigned drive, unsigned side);
/// Only the low two bits of `address` count.
uint8_t wd1793_read(wd1793 *chip, uint64_t now, unsigned address);
void wd1793_write(wd1793 *chip, uint64_t now, unsigned address, uint8_t value);

/// A register as it was when the chip last caught up.
uint8_t wd1793_peek(const wd1793 *chip, uint64_t now, unsigned address);

/// Whether a drive is selected with its head loaded, which lights its lamp.
bool wd1793_drive_active(const wd1793 *chip, uint64_t now, unsigned drive);

/// Everything but each disk's `image`.
void wd1793_visit(wd1793 *chip, uint64_t now, state *s);
