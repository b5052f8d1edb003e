// The interpreter once more, counting wait states, so that boards without any pay nothing for them.
#define I8080_RUN i8080_run_with_waits
#define I8080_COUNTS_WAITS true
#include "cores/i8080_interpreter.h"
