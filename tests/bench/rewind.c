// usage: bench_rewind MACHINE SETTINGS FILE KEY...
// Plays a program of the corpus for five and a half minutes of guest time, holding one of the keys
// five times a second, with checkpoints as in real time. Prints what the timeline takes
// within the usual limits, the seconds that it spans, and how many checkpoints it has kept.
#include <stdio.h>

#include "server/engine/session_state.h"
#include "tests/support/rig.h"

enum {
    FIRST_KEY = 4,
    GUEST_SECONDS = 330,
    CHECKPOINT_SECONDS = 5,
    FRAMES_A_KEY = 5, ///< Down, and as long up.
};

int main(int argc, char **argv) {
    if (argc <= FIRST_KEY) {
        fputs("usage: bench_rewind MACHINE SETTINGS FILE KEY...\n", stderr);
        return 2;
    }
    machine *m = rig_new(argv[1], argv[2]);
    rig_load_corpus(m, argv[3], "");
    limits bounds = {.rewind_seconds = 300, .rewind_bytes = 2 << 20, .file_bytes = 64 << 20};
    session_state l;
    error_info err;
    assert_ok(session_state_begin(&l, m, &err), err);
    uint64_t seed = 1;
    int key = 0;
    for (uint64_t until = rig_deadline(m, GUEST_SECONDS * 1000); m->now < until;) {
        bool down = l.cursor.frame / FRAMES_A_KEY % 2 == 0;
        if (l.cursor.frame % FRAMES_A_KEY == 0) {
            if (down)
                key = machine_find_key(
                    m->type, argv[FIRST_KEY + random_below(&seed, argc - FIRST_KEY)], &err);
            assert_ok(key >= 0 &&
                          session_state_act(&l, ACTION(KEY, .key = key, .value = down), &err),
                      err);
        }
        l.cursor.frame += machine_run(m, UINT64_MAX);
        timeline_extend(&l.timeline, &l.cursor);
        session_state_checkpoint(&l, CHECKPOINT_SECONDS, &bounds);
    }
    printf("%zu KiB, %.0f s, %zu checkpoints\n", timeline_bytes(&l.timeline) >> 10,
           (double)(l.cursor.frame - timeline_start(&l.timeline).frame) / m->type->info.frame_rate,
           l.timeline.checkpoints.size / sizeof(checkpoint));
    session_state_free(&l);
    return 0;
}
