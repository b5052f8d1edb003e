// The symbol and debug files of other toolchains: ld65's debug file, VICE's labels, and the symbol
// and map files of pasmo, SDCC and z88dk. The format is told from the contents.
#pragma once

#include "machines/debug/debug_info.h"

/// Whether such files usually have a name like this.
bool symbol_file_has_extension(const char *name);

/// Adds the file's symbols and lines. A file with no symbol is an error.
bool symbol_file_read(bytes file, debug_info_builder *to, error_info *err);
