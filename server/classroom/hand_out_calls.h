// Handing a machine or files to every pupil, those who join later included.
#pragma once

#include "server/rpc/method.h"

extern const rpc_method hand_out_methods[];
