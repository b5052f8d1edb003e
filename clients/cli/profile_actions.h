// What a program has done so far: `trace`, `profile` and `coverage`.
#pragma once

#include "cli/actions.h"
#include "cli/show.h"

action act_trace, act_profile, act_coverage;
show_function show_trace, show_profile;
