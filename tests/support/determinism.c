#include <stdlib.h>

#include "tests/support/rig.h"

enum {
    RESTORES = 6,
    FULL_CHECK_FRAMES = 8,
};

/// What a viewer has: the canvas, and a copy that learns only of touched patches.
typedef struct watcher {
    canvas live;
    picture copy;
    sound_log sound;
} watcher;

static void watch(watcher *w, const machine *m) {
    picture *p = &w->live.picture;
    machine_draw(m, &w->live);
    picture_resize(&w->copy, p->width, p->height);
    for (unsigned y = 0; y < p->height; y++) {
        for (uint64_t marks = p->touched[y / PICTURE_TILE]; marks; marks &= marks - 1) {
            unsigned x = __builtin_ctzll(marks) * PICTURE_PATCH;
            assert_true(x < p->stride);
            memcpy(picture_row(&w->copy, y) + x, picture_row(p, y) + x,
                   LESSER(PICTURE_PATCH, p->stride - x));
        }
    }
    memset(p->touched, 0, sizeof p->touched);
    for (unsigned i = 1; i < w->sound.count; i++)
        assert_true(w->sound.changes[i - 1].at <= w->sound.changes[i].at);
    sound_log_restart(&w->sound, m->now, m->sound_level);
}

/// Compares what the watcher has with what a restored copy draws from nothing.
static void check_picture(const watcher *w, const machine *m) {
    machine *copy = rig_clone(m);
    canvas fresh = {0};
    machine_draw(copy, &fresh);
    const picture *want = &fresh.picture, *live = &w->live.picture;
    assert_int_equal(want->width, live->width);
    assert_int_equal(want->height, live->height);
    for (unsigned y = 0; y < picture_bands(want) * PICTURE_TILE; y++) {
        const uint8_t *wanted = picture_row(want, y), *got = picture_row(&w->copy, y);
        for (unsigned x = 0; x < want->stride; x++) {
            bool padding = x >= want->width || y >= want->height;
            if (got[x] >= live->colours ||
                (padding ? got[x] != 0 : live->palette[got[x]] != want->palette[wanted[x]]))
                FAIL("pixel %u,%u is stale, untouched or invalid in frame %llu", x, y,
                     (unsigned long long)m->frames);
        }
    }
    canvas_clear(&fresh);
    machine_free(copy);
}

static void assert_same_state(const machine *got, const machine *want, const char *how) {
    digest a = rig_hash(got), b = rig_hash(want);
    if (memcmp(&a, &b, sizeof a) != 0)
        FAIL("the state differs %s (cycle %llu against %llu)", how, (unsigned long long)got->now,
             (unsigned long long)want->now);
}

static uint64_t random_stop(const machine *m, uint64_t until, uint64_t *seed) {
    uint32_t longest = random_below(seed, 4) ? m->frame_cycles / 2 : 30;
    uint64_t stop = m->now + 1 + random_below(seed, longest);
    return LESSER(stop, until);
}

static machine *run_watched(const machine *start, uint64_t until, uint64_t *seed) {
    machine *m = rig_clone(start);
    watcher *w = must_allocate(1, sizeof *w);
    m->sound = &w->sound;
    sound_log_restart(m->sound, m->now, m->sound_level);
    uint64_t check_every = GREATER(FULL_CHECK_FRAMES, (until - m->now) / m->frame_cycles / 8);
    while (m->now < until) {
        if (!machine_run(m, random_stop(m, until, seed)))
            continue;
        watch(w, m);
        if (m->frames % check_every == 0) {
            check_picture(w, m);
            rig_text(m);
            machine_lamps(m);
            for (uint32_t address = random_below(seed, 7); address <= UINT16_MAX; address += 7)
                rig_peek(m, address);
        }
    }
    watch(w, m);
    check_picture(w, m);
    m->sound = NULL;
    canvas_clear(&w->live);
    picture_free(&w->copy);
    free(w);
    return m;
}

static machine *run_restored(const machine *start, uint64_t until, uint64_t *seed) {
    machine *m = rig_clone(start);
    for (unsigned left = RESTORES; m->now<until; left -= left> 1) {
        uint64_t stop = m->now + 1 + random_next(seed) % (2 * (until - m->now) / left + 1);
        while (m->now < LESSER(stop, until))
            machine_run(m, LESSER(stop, until));
        machine *next = rig_clone(m);
        assert_same_state(next, m, "right after a restore");
        machine_free(m);
        m = next;
    }
    return m;
}

void rig_check_determinism(const machine *m, unsigned milliseconds, uint64_t seed) {
    uint64_t until = rig_deadline(m, milliseconds);
    machine *plain = rig_clone(m);
    assert_same_state(plain, m, "right after a restore");
    while (plain->now < until)
        machine_run(plain, until);

    machine *watched = run_watched(m, until, &seed);
    assert_same_state(watched, plain, "when watched and run in slices");
    machine *restored = run_restored(m, until, &seed);
    assert_same_state(restored, plain, "across saves and restores");

    machine_free(plain);
    machine_free(watched);
    machine_free(restored);
}
