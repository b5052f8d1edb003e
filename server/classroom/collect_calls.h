// Collecting the present of every pupil's machine into a zip.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method collect_methods[];
