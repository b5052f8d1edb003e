#include "server/history/export.h"

#include <stdlib.h>

#include "machines/common/names.h"
#include "server/history/export_gif.h"
#include "server/history/export_replay.h"
#include "server/history/export_wav.h"

const export_format *export_find_format(const char *name, error_info *err) {
    static const export_format *const formats[] = {&export_as_replay, &export_as_wav,
                                                   &export_as_gif};
    const char *names[COUNT_OF(formats)];
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        names[i] = formats[i]->name;
    int index =
        *name ? NAMES_FIND(names, COUNT_OF(names), name, "format", ERROR_INVALID_ARGUMENT, err) : 0;
    return index < 0 ? NULL : formats[index];
}

static bool is_surveying(const export *e) {
    return e->format->survey && !e->surveyed;
}

static bool reach_start(export *e, error_info *err) {
    moment start = moment_of_frame(e->first_frame);
    if (!e->state)
        e->state = must_allocate(1, e->format->state_bytes);
    if (!e->cursor.machine && !timeline_rewind(&e->timeline, &e->cursor, start, err))
        return false;
    e->begun = timeline_play(&e->timeline, &e->cursor, start);
    e->seconds = 0;
    if (e->begun && is_surveying(e))
        e->format->survey(e);
    return !e->begun || is_surveying(e) || e->format->begin(e, err);
}

/// False if there is none left.
static bool play_frame(export *e) {
    cursor *c = &e->cursor;
    moment end = e->last;
    moment before = cursor_moment(c);
    if (moment_compare(before, end) >= 0 || !timeline_is_ahead(&e->timeline, c))
        return false;
    c->redraw = false;
    timeline_play(&e->timeline, c, end);
    // A restore brings its own clock, so the frame in which it comes counts as a whole one.
    const machine *m = c->machine;
    e->seconds += (double)(c->redraw ? m->frame_cycles : m->now - before.cycle) / m->clock_hz;
    return true;
}

static void survey_frame(export *e) {
    if (play_frame(e)) {
        e->format->survey(e);
        return;
    }
    machine_free(e->cursor.machine);
    e->cursor.machine = NULL;
    e->surveyed = true;
    e->begun = false;
}

bool export_proceed(export *e, error_info *err) {
    if (!e->begun)
        return !reach_start(e, err);
    if (is_surveying(e)) {
        survey_frame(e);
        return false;
    }
    bool more = play_frame(e);
    if (!(more ? e->format->add_frame : e->format->finish)(e, err) || !buffer_check(&e->file, err))
        return true;
    if (e->file.size > e->size_limit)
        error_set(err, ERROR_TOO_LARGE,
                  "the file would pass the limit of %zu bytes; export fewer frames", e->size_limit);
    return !more || e->file.size > e->size_limit;
}

void export_free(export *e) {
    if (e->state)
        e->format->release(e);
    timeline_free(&e->timeline);
    machine_free(e->cursor.machine);
    buffer_free(&e->file);
    free(e->state);
}
