// The assembler on this computer's files.
#pragma once

#include "assembler/assembler.h"
#include "cli/actions.h"

/// `mashzal asm`.
action act_assemble;
