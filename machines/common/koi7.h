// KOI-7: ASCII with Cyrillic capitals in place of the small letters.
#pragma once

#include <uchar.h>

#include "base/basics.h"

enum {
    KOI7_CYRILLIC = 0x60,
    KOI7_RUB_OUT = 0x7F,
    KOI7_CODES = 0x80,
};

/// The character of a code, or 0 if it prints none.
static inline uint32_t koi7_character(unsigned code) {
    static const char16_t cyrillic[] = u"ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧ";
    if (code < ' ' || code >= KOI7_RUB_OUT)
        return 0;
    return code < KOI7_CYRILLIC ? code : cyrillic[code - KOI7_CYRILLIC];
}
