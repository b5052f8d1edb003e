// usage: bench_forks
// Forks a session of each machine 30 times in one call, with the store on disk. Prints the daemon's
// CPU time for each fork, until all of them answer, beside a frame period. Fails if it is more.
#include <stdio.h>
#include <time.h>

#include "store/helpers.h"

enum {
    FORKS = 30,
};

static double cpu_milliseconds(pid_t pid) {
    clockid_t clock;
    struct timespec now;
    assert_int_equal(clock_getcpuclockid(pid, &clock), 0);
    assert_int_equal(clock_gettime(clock, &now), 0);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

int main(void) {
    test_server *server = start_on_folder("data", "");
    bool met = true;
    printf("%-12s %10s %10s\n", "machine", "ms a fork", "ms a frame");
    EACH_BOARD (type) {
        short_text source = create_used_session(server->admin, type), forks[FORKS];
        double began = cpu_milliseconds(server->daemon.pid);
        const Mashzal__Forked *forked =
            CALL(server->admin, source.text, Fork, fork, .count = FORKS, .paused = true)->forked;
        for (size_t i = 0; i < FORKS; i++)
            forks[i] = short_text_of(forked->sessions[i]->session->id);
        for (size_t i = 0; i < FORKS; i++)
            get_timeline(server->admin, forks[i].text);
        double each = (cpu_milliseconds(server->daemon.pid) - began) / FORKS;
        double period = 1e3 / type->info.frame_rate;
        printf("%-12s %10.2f %10.2f\n", type->info.id, each, period);
        met &= each < period;
    }
    test_server_stop(server);
    return !met;
}
