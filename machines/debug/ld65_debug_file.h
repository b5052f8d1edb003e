// The file that `ld65 --dbgfile` writes: a record a line, each a kind and then NAME=VALUE fields.
#pragma once

#include "machines/debug/debug_info.h"

bool ld65_debug_file_matches(const char *text);

/// Changes the text. Where C and the assembly made of it share bytes, C's line is the one kept.
bool ld65_debug_file_read(char *text, debug_info_builder *to, error_info *err);
