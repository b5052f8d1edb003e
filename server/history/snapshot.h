// Snapshot files. proto/stored.proto and docs/internals/storage.md give the format.
#pragma once

#include "machines/machine.h"
#include "server/history/container.h"

#define SNAPSHOT_EXTENSION "mashsnap"

extern const container_format snapshot_format;

bool snapshot_write(const machine *m, buffer *out, error_info *err);

/// A new machine from a file that may come from anyone. It unpacks to at most `size_limit` bytes.
machine *snapshot_read(bytes file, size_t size_limit, error_info *err);
