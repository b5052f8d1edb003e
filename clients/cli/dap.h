// `mashzal dap`: a debug adapter for editors. docs/guides/editors.md is its manual.
#pragma once

#include "cli/actions.h"

action act_dap;
