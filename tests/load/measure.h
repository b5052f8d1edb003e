// Clocks, what a process uses, and how delays are spread.
#pragma once

#include "harness/test_server.h"

/// Seconds on a clock that only goes forward.
double measure_now(void);
void measure_sleep(double seconds);

/// The CPU seconds that a process has used, in all its threads and in the kernel.
double measure_cpu(pid_t pid);
/// The CPU seconds that those of its threads have used which have this name.
double measure_threads_cpu(pid_t pid, const char *name);
/// Those of its first thread.
double measure_loop_cpu(pid_t pid);
double measure_resident_kibibytes(pid_t pid);

/// A figure from the daemon's /metrics.
double measure_metric(const test_server *server, const char *name);

enum {
    DELAY_STEPS_A_SECOND = 10000,
};

/// A zeroed one is empty. Delays of over a second count as a second.
typedef struct delays {
    uint64_t total;
    uint32_t counts[DELAY_STEPS_A_SECOND + 1];
} delays;

void delays_add(delays *d, double seconds);

/// The milliseconds that this share of the delays stays within.
double delays_milliseconds(const delays *d, double share);

/// Prints a line that says whether a target is met, and returns that.
PRINTF_LIKE(2, 3) bool measure_report_target(bool met, const char *format, ...);
