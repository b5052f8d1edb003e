// Copies a single box's store into a cluster. Its sessions have no owner, so the nodes share them
// out.
#pragma once

#include "base/error.h"
#include "server/cluster/options.h"

/// Copies the data folder `o->import`. It blocks, and needs no loop.
bool cluster_import(const cluster_options *o, error_info *err);
