// Live sessions with healthy viewers, for a long time, among every kind of bad client.
#include <math.h>

#include "load/bad_clients.h"
#include "load/commands.h"

enum {
    SESSIONS = 100,
    ROWS = 20,
};

static double mean(const double *figures, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += figures[i];
    return sum / (double)count;
}

bool load_soak(size_t seconds) {
    workload *s = workload_open("");
    assert_true(workload_fill(s, SESSIONS));
    bad_clients *all = bad_clients_start(s, BAD_CLIENT_ALL);
    workload_print_head("seconds");
    double memory[ROWS];
    workload_report worst = {.on_time = 1, .arrived_on_time = 1};
    for (size_t row = 0; row < ROWS; row++) {
        workload_report report = workload_measure(s, (double)seconds / ROWS);
        workload_print(seconds * (row + 1) / ROWS, &report);
        memory[row] = report.mebibytes;
        worst.on_time = fmin(worst.on_time, report.on_time);
        worst.arrived_on_time = fmin(worst.arrived_on_time, report.arrived_on_time);
    }
    bad_clients_stop(all, stdout);
    workload_close(s);
    // The rewind buffers take the first five minutes to fill.
    double settled = mean(memory + ROWS * 2 / 5, ROWS / 5);
    double last = mean(memory + ROWS * 4 / 5, ROWS / 5);
    bool met = measure_report_target(last <= 1.05 * settled,
                                     "%.1f MiB in the third fifth of the time, %.1f in the last",
                                     settled, last);
    return measure_report_target(workload_kept_time(&worst),
                                 "in the worst row %.2f%% on time, %.2f%% arrived",
                                 100 * worst.on_time, 100 * worst.arrived_on_time) &&
           met;
}
