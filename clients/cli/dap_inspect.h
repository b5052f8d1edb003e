// The requests of `mashzal dap` that look at a stopped machine.
#pragma once

#include "cli/dap_adapter.h"

dap_handler dap_threads, dap_stack_trace, dap_scopes, dap_variables, dap_set_variable, dap_evaluate;
