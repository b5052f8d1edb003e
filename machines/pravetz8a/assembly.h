// What assembly sources for this machine can count on. docs/reference/assembler.md lists the names.
#pragma once

#include "assembler/target.h"

extern const asm_target pravetz_assembly;
