// usage: bench_frames SNAPSHOT GUEST_SECONDS [PNG [SESSIONS]]
// Runs a machine on, with every frame drawn, encoded and packed as a worker does it. Prints times
// real time on one core, the bytes a guest second of a viewer's websocket frames after the first
// picture, and the KiB that the machine and its stream take. Saves the last screen as PNG.
// Several sessions take a frame each in turn, and so find the caches cold.
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/file.h"
#include "server/engine/scheduler.h"
#include "server/engine/session_state.h"
#include "server/engine/stream.h"
#include "server/history/snapshot.h"
#include "tests/support/rig.h"

enum {
    ROUNDS = 9,
    LARGEST_FILE = 64 << 20,
};

typedef struct watched {
    machine *machine;
    stream stream;
} watched;

typedef struct figures {
    double speed;
    size_t sent, memory;
} figures;

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static size_t heap_bytes(void) {
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

/// With the header of its websocket frame.
static size_t size_on_socket(const message *tick) {
    return tick->size + (tick->size < 126 ? 2 : tick->size <= UINT16_MAX ? 4 : 10);
}

static size_t run_frame(watched *w, stream_scratch *scratch) {
    stream_record_sound(scratch, w->machine);
    machine_run(w->machine, UINT64_MAX);
    message *tick = NULL;
    stream_tick(&w->stream, scratch, w->machine, SPEED_NORMAL, &tick, &(bool){false});
    size_t size = tick ? size_on_socket(tick) : 0;
    message_release(tick);
    return size;
}

static figures measure(bytes snapshot, unsigned seconds, size_t count, const char *png) {
    stream_scratch *scratch = must_allocate(1, sizeof *scratch);
    watched *all = must_allocate(count, sizeof *all);
    for (size_t i = 0; i < count; i++) {
        error_info err;
        assert_ok(all[i].machine = snapshot_read(snapshot, LARGEST_FILE, &err), err);
        all[i].stream.number = 1;
        run_frame(&all[i], scratch);
    }
    size_t sent = 0;
    double began = cpu_seconds();
    for (uint64_t until = rig_deadline(all->machine, seconds * 1000); all->machine->now < until;)
        for (size_t i = 0; i < count; i++)
            sent += run_frame(&all[i], scratch);
    double speed = (double)(seconds * count) / (cpu_seconds() - began);
    if (png)
        rig_screenshot(all->machine, png);
    stream_scratch_free(scratch);
    free(scratch);
    size_t heap = heap_bytes();
    for (size_t i = 0; i < count; i++) {
        stream_release(&all[i].stream);
        machine_free(all[i].machine);
    }
    free(all);
    return (figures){speed, sent / seconds / count, (heap - heap_bytes()) / count};
}

static int by_speed(const void *a, const void *b) {
    const figures *first = a, *second = b;
    return (first->speed > second->speed) - (first->speed < second->speed);
}

int main(int argc, char **argv) {
    unsigned seconds = argc > 2 ? strtoul(argv[2], NULL, 10) : 0;
    size_t count = argc > 4 ? strtoul(argv[4], NULL, 10) : 1;
    if (!seconds || !count) {
        fputs("usage: bench_frames SNAPSHOT GUEST_SECONDS [PNG [SESSIONS]]\n", stderr);
        return 2;
    }
    buffer snapshot = {0};
    error_info err;
    assert_ok(file_read(argv[1], LARGEST_FILE, &snapshot, &err), err);
    figures rounds[ROUNDS];
    for (int round = 0; round < ROUNDS; round++)
        rounds[round] = measure(buffer_bytes(&snapshot), seconds, count, argv[3]);
    qsort(rounds, ROUNDS, sizeof *rounds, by_speed);
    const figures *median = &rounds[ROUNDS / 2];
    printf("%.0f %zu %zu\n", median->speed, median->sent, median->memory >> 10);
    buffer_free(&snapshot);
    return 0;
}
