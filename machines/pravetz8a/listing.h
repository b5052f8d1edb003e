// The BASIC program in memory, to and from text. The built-in BASIC and the originals keep it
// alike.
#pragma once

#include "machines/pravetz8a/pravetz8a.h"

/// Small letters are entered as capitals unless the program uses SETMOD, since MODE0 has none.
bool pravetz_listing_load(machine *m, const media_request *request, media_report *report,
                          error_info *err);

/// What waits for the end of the boot starts with this in place of a load address.
enum {
    PRAVETZ_LISTING_MARK = 0xFFFF
};

/// Replaces the program and returns to the prompt, if BASIC has started and has the room.
void pravetz_listing_enter(pravetz *p, bytes program);

bool pravetz_listing_exists(const pravetz *p);
bool pravetz_listing_export(const pravetz *p, buffer *out, error_info *err);

/// Whether BASIC has set itself up in memory.
bool pravetz_basic_has_started(const pravetz *p);
