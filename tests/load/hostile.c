// Ordinary sessions beside a pupil and five visitors who do the worst that their roles allow.
#include <math.h>

#include "load/commands.h"
#include "load/hostile_users.h"

enum {
    FILE_MEBIBYTES = 64,
    ROWS = 4,
    ROW_SECONDS = 10,
};

/// The means of a row's seconds, but for the delay and the memory, which are the greatest.
static workload_report measure_row(workload *s) {
    workload_report row = {0};
    for (int i = 0; i < ROW_SECONDS; i++) {
        workload_report second = workload_measure(s, 1);
        row.on_time += second.on_time / ROW_SECONDS;
        row.arrived_on_time += second.arrived_on_time / ROW_SECONDS;
        row.ticks_a_second += second.ticks_a_second / ROW_SECONDS;
        row.bytes_a_second += second.bytes_a_second / ROW_SECONDS;
        row.daemon_cores += second.daemon_cores / ROW_SECONDS;
        row.own_cores += second.own_cores / ROW_SECONDS;
        row.p99_milliseconds = fmax(row.p99_milliseconds, second.p99_milliseconds);
        row.mebibytes = fmax(row.mebibytes, second.mebibytes);
    }
    return row;
}

bool load_hostile(size_t count) {
    workload *s = workload_open(HOSTILE_USERS_OPTIONS);
    assert_true(workload_fill(s, count));
    workload_print_head("seconds");
    workload_report rows[1 + ROWS] = {measure_row(s)}, whole = {0};
    workload_print(0, &rows[0]);
    hostile_users *all = hostile_users_start(s->server, FILE_MEBIBYTES);
    double peaks[2] = {0};
    for (size_t i = 1; i <= ROWS; i++) {
        rows[i] = measure_row(s);
        workload_print(i * ROW_SECONDS, &rows[i]);
        whole.on_time += rows[i].on_time / ROWS;
        whole.arrived_on_time += rows[i].arrived_on_time / ROWS;
        peaks[i > ROWS / 2] = fmax(peaks[i > ROWS / 2], rows[i].mebibytes);
    }
    bool covered = hostile_users_have_sent_all(all);
    hostile_users_stop(all, stdout);
    workload_close(s);
    bool met = measure_report_target(covered, "every request was sent");
    met &= measure_report_target(peaks[1] <= 1.15 * peaks[0],
                                 "at most %.0f MiB in the first half, %.0f in the second", peaks[0],
                                 peaks[1]);
    met &= measure_report_target(whole.arrived_on_time >= 0.99,
                                 "%.2f%% of the ordinary sessions' frames arrived on time",
                                 100 * whole.arrived_on_time);
    return measure_report_target(whole.on_time >= 0.99,
                                 "%.2f%% of all frames were on time, the hostile users' included",
                                 100 * whole.on_time) &&
           met;
}
