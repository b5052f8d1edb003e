// Looking up what a user named in one of a descriptor's lists.
#pragma once

#include "base/error.h"

/// The position of `name`, in any letter case, in `count` items of `size` bytes that each begin
/// with their name. Otherwise -1, with an error that calls it a `what` and lists the right names.
int names_find(const void *items, size_t count, size_t size, const char *name, const char *what,
               error_code code, error_info *err);

#define NAMES_FIND(items, count, ...) names_find(items, count, sizeof *(items), __VA_ARGS__)

/// The length of a list of strings that ends with NULL, or is NULL.
size_t names_count(const char *const *names);
