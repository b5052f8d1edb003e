// The ROM sockets, the dumps that we know, and the layouts in which their files come.
#pragma once

#include "machines/pravetz8a/pravetz8a.h"

extern const rom_role pravetz_roms[ROM_COUNT];
