// Sound as a machine makes it: a level that changes at known moments.
#pragma once

#include "base/basics.h"

enum {
    SOUND_FULL = 255, ///< The highest level. A lone beeper swings between 0 and SOUND_BEEPER.
    SOUND_BEEPER = 160,
    SOUND_MAX_CHANGES = 8192,
};

typedef struct sound_change {
    uint32_t at; ///< Clock cycles since the start of the log.
    uint8_t level;
} sound_change;

/// The changes since someone last emptied the log.
typedef struct sound_log {
    uint64_t start;      ///< In the machine's clock cycles.
    uint8_t first_level; ///< The level at `start`.
    unsigned count;
    sound_change changes[SOUND_MAX_CHANGES];
} sound_log;

static inline void sound_log_restart(sound_log *log, uint64_t now, uint8_t level) {
    log->start = now;
    log->first_level = level;
    log->count = 0;
}

/// A full log overwrites its last entry, so it still ends on the right level.
static inline void sound_log_add(sound_log *log, uint64_t now, uint8_t level) {
    log->count += log->count < SOUND_MAX_CHANGES;
    log->changes[log->count - 1] = (sound_change){(uint32_t)(now - log->start), level};
}
