// Telling assembly sources by their names.
#pragma once

#include "base/basics.h"

/// The extensions of sources, without their dots. It ends with NULL.
extern const char *const asm_extensions[];

bool asm_is_source_name(const char *name);
