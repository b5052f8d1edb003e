// The requests of `mashzal dap` that set breakpoints and move the machine, forwards and back.
#pragma once

#include "cli/dap_adapter.h"

dap_handler dap_set_breakpoints, dap_continue, dap_pause, dap_next, dap_step_in, dap_step_out,
    dap_step_back, dap_reverse_continue;
