// The daemon's figures in Prometheus's text format. They are totals: no name, address or id of
// anyone is among them. docs/operator/monitoring.md lists them for users. Loop thread only.
#pragma once

#include "base/buffer.h"

struct server;

void metrics_write(struct server *s, buffer *out);
