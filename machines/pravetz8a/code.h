// Machine code that says where it belongs: Intel HEX, and AppleSingle as cc65 writes it.
#pragma once

#include "machines/pravetz8a/pravetz8a.h"

enum {
    /// In the place of its address, a waiting program has this, its entry, and then runs of bytes,
    /// each after its address and size.
    PRAVETZ_CODE_MARK = 0xFFFE,
};

bool pravetz_hex_matches(const media_request *request);
bool pravetz_hex_load(machine *m, const media_request *request, media_report *report,
                      error_info *err);

bool pravetz_apple_single_matches(const media_request *request);
bool pravetz_apple_single_load(machine *m, const media_request *request, media_report *report,
                               error_info *err);

/// Starts what follows the mark, as a routine that returns to the prompt.
void pravetz_code_start(pravetz *p, bytes program);
