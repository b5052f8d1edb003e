// What the daemon refuses. docs/reference/limits.md has the same list for users.
#pragma once

#include <stdio.h>

#include "base/error.h"

/// A limit that a user has lifted, by setting it to 0.
#define LIMIT_NONE UINT32_MAX

enum {
    ENVELOPE_BYTES = 64 << 10, ///< Room in a message besides its file or text.
};

typedef struct limits {
    uint32_t login_bytes, login_seconds;
    uint32_t heartbeat_milliseconds, silence_seconds;
    uint32_t file_bytes, name_bytes, text_bytes, source_bytes;
    uint32_t requests_per_second, input_events_per_second, pending_requests;
    uint32_t transit_bytes, transit_seconds;
    uint32_t media_mebibytes, visitor_media_bytes;
    uint32_t person_percent, room_percent, public_percent;
    uint32_t stall_seconds;
    uint32_t spectator_looks_per_second;
    uint32_t wrong_tokens_per_minute, wrong_codes_per_minute, new_pupils_per_minute;
    uint32_t sessions, load_percent, connections, invitations;
    uint32_t keyboard_seconds, trials, trial_seconds;
    uint32_t teacher_rooms, room_pupils, room_item_bytes, check_seconds;
    uint32_t run_seconds;
    uint32_t viewer_bytes;
    uint32_t rewind_seconds, rewind_bytes, idle_seconds;
    uint32_t session_items, session_item_bytes, store_mebibytes;
} limits;

void limits_init(limits *l);

static inline size_t limits_largest_message(const limits *l) {
    return (size_t)GREATER(l->file_bytes, l->text_bytes) + ENVELOPE_BYTES;
}

/// Takes a number, which may end in K, M or G (powers of 1,024).
bool limits_set(limits *l, const char *name, const char *value, error_info *err);

/// Lists every limit with its default, for --help.
void limits_print(FILE *out);
