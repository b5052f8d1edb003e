// The built-in firmware, which the build makes from firmware/.
#pragma once

#include "base/bytes.h"

extern const bytes pravetz8a_rom;  ///< $C000-$FFFF.
extern const bytes pravetz8a_font; ///< As charset.h describes it.
/// One page each, for slots 6, 1 and 7.
extern const bytes pravetz8a_disk_rom, pravetz8a_printer_rom, pravetz8a_block_rom;
extern const bytes pravetz8a_first_printer_rom, pravetz8a_first_block_rom;
extern const bytes pravetz8a_demo; ///< A disk that starts by itself.
