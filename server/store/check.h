// Looking for damage in a data folder.
#pragma once

#include <stdio.h>

#include "base/error.h"

/// Reads all of a folder's store, even while a daemon uses it, and changes nothing. Prints a line
/// for each thing that is damaged, and fails with ERROR_DAMAGED_FILE if there is one.
bool check_data_folder(const char *folder, FILE *out, error_info *err);
