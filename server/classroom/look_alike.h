// Names that a teacher could take for each other, such as Bob in Latin and with a Cyrillic o.
#pragma once

#include "base/basics.h"

/// Hashes of a name's confusable skeletons (Unicode TS 39).
typedef struct name_shape {
    uint64_t as_typed, in_capitals;
} name_shape;

name_shape name_shape_of(const char *name);

static inline bool name_shapes_match(name_shape a, name_shape b) {
    return a.as_typed == b.as_typed || a.in_capitals == b.in_capitals;
}
