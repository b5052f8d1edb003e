#include "proto/frame_scroll.h"

#include "base/bytes.h"

enum {
    LEAST_GAIN = 5, ///< Rows mended. Fewer cost less as tiles than the search does.
    PROBES = 4,
    REACH = 48,
    REST_FRAMES = 15,
};

typedef struct search {
    const picture *old, *now;
    const frame_rows *changed;
    frame_scroll best;
    int best_gain, best_distance;
} search;

static bool has_changed(const frame_rows *changed, unsigned y) {
    return changed->bands[y / PICTURE_TILE] >> y % PICTURE_TILE & 1;
}

static bool came_from(const search *s, int y, int distance) {
    int from = y + distance;
    return from >= 0 && from < (int)s->old->height &&
           memcmp(picture_row(s->now, y), picture_row(s->old, from), s->now->stride) == 0;
}

/// Finds the span in which rows mended most outnumber rows spoilt, by Kadane's method.
static void try_distance(search *s, int distance, int first, int last) {
    first = GREATER(first, -distance);
    last = LESSER(last, (int)s->now->height - 1 - distance);
    for (int y = first, start = first, gain = 0; y <= last; y++) {
        gain += (int)came_from(s, y, distance) - !has_changed(s->changed, y);
        if (gain <= 0) {
            gain = 0;
            start = y + 1;
        } else if (gain > s->best_gain) {
            s->best = (frame_scroll){start + distance, start, y + 1 - start};
            s->best_gain = gain;
            s->best_distance = distance;
        }
    }
}

static int nearest_source(const search *s, int y) {
    for (int distance = 1; distance <= REACH; distance++) {
        if (came_from(s, y, distance))
            return distance;
        if (came_from(s, y, -distance))
            return -distance;
    }
    return 0;
}

static bool is_plain(const picture *p, unsigned y) {
    return memcmp(picture_row(p, y), picture_row(p, y) + 1, p->width - 1) == 0;
}

static void try_probes(search *s, const uint16_t *rows, int count) {
    for (int probe = 0; probe < PROBES && s->best_gain <= count / 2; probe++) {
        // A row of one colour could have come from anywhere.
        int i = count * (2 * probe + 1) / (2 * PROBES);
        for (int skipped = 0; skipped < 4 && i + 1 < count && is_plain(s->now, rows[i]); skipped++)
            i++;
        int distance = nearest_source(s, rows[i]);
        if (distance && distance != s->best_distance)
            try_distance(s, distance, rows[0], rows[count - 1]);
    }
}

frame_scroll frame_find_scroll(frame_scroller *scroller, const picture *old, const picture *now,
                               const frame_rows *changed) {
    search s = {.old = old, .now = now, .changed = changed, .best_gain = LEAST_GAIN - 1};
    bool resting = scroller->rest;
    scroller->rest -= resting;
    if (resting && !scroller->distance)
        return s.best;
    uint16_t rows[PICTURE_MAX_SIDE];
    int count = 0;
    for (unsigned band = 0; band < picture_bands(now); band++)
        for (unsigned bits = changed->bands[band]; bits; bits &= bits - 1)
            rows[count++] = band * PICTURE_TILE + __builtin_ctz(bits);
    if (count < 2 * LEAST_GAIN)
        return s.best;
    if (scroller->distance)
        try_distance(&s, scroller->distance, rows[0], rows[count - 1]);
    if (!resting)
        try_probes(&s, rows, count);
    if (s.best.count)
        *scroller = (frame_scroller){.distance = s.best_distance};
    else if (!resting)
        scroller->rest = REST_FRAMES;
    return s.best;
}
