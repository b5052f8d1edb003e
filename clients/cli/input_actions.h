// Keys and sticks that stay as they are put: `hold` and `stick`.
#pragma once

#include "cli/actions.h"

action act_hold, act_stick;
