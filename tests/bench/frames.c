// usage: bench_frames MACHINE SETTINGS [FILE [TEXT]]
// Runs a machine for a minute of guest time, with every frame drawn, encoded and packed as a worker
// does it. Prints times real time on one core, and bytes a guest second.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "server/session/runner.h"
#include "tests/support/rig.h"

enum {
    GUEST_SECONDS = 60,
    ROUNDS = 5,
};

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static double measure(const machine *start, stream_scratch *scratch, size_t *sent) {
    machine *m = rig_clone(start);
    stream s = {0};
    *sent = 0;
    double began = cpu_seconds();
    for (uint64_t until = rig_deadline(m, GUEST_SECONDS * 1000); m->now < until;) {
        stream_listen(scratch, m);
        machine_run(m, until);
        message *tick = NULL;
        if (stream_tick(&s, scratch, m, SPEED_NORMAL, &tick, &(bool){false}) && tick)
            *sent += tick->size;
        message_release(tick);
    }
    double spent = cpu_seconds() - began;
    stream_rest(&s);
    machine_free(m);
    return GUEST_SECONDS / spent;
}

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: bench_frames MACHINE SETTINGS [FILE [TEXT]]\n", stderr);
        return 2;
    }
    machine *m = rig_new(argv[1], argv[2]);
    error_info err;
    if (argc > 3 && *argv[3])
        rig_load_corpus(m, argv[3], "");
    if (argc > 4)
        assert_ok(machine_type(m, bytes_of_text(argv[4]), false, NULL, &err), err);
    stream_scratch *scratch = must_allocate(1, sizeof *scratch);
    double speeds[ROUNDS];
    size_t sent;
    for (int round = 0; round < ROUNDS; round++)
        speeds[round] = measure(m, scratch, &sent);
    qsort(speeds, ROUNDS, sizeof *speeds, by_size);
    printf("%.0f %zu\n", speeds[ROUNDS / 2], sent / GUEST_SECONDS);
    stream_scratch_free(scratch);
    free(scratch);
    machine_free(m);
    return 0;
}
