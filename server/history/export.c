#include "server/history/export.h"

#include "machines/common/names.h"

const export_format *export_find_format(const char *name, error_info *err) {
    static const export_format *const formats[] = {&export_as_replay};
    const char *names[COUNT_OF(formats)];
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        names[i] = formats[i]->name;
    int index =
        *name ? NAMES_FIND(names, COUNT_OF(names), name, "format", ERROR_INVALID_ARGUMENT, err) : 0;
    return index < 0 ? NULL : formats[index];
}

static bool reach_start(export *e, error_info *err) {
    moment start = moment_of_frame(e->first_frame);
    if (!e->cursor.machine && !timeline_rewind(&e->timeline, &e->cursor, start, err))
        return false;
    e->begun = timeline_play(&e->timeline, &e->cursor, start);
    return !e->begun || e->format->begin(e, err);
}

bool export_proceed(export *e, error_info *err) {
    if (!e->begun)
        return !reach_start(e, err);
    moment end = e->last_frame ? moment_of_frame(e->last_frame) : e->timeline.end;
    if (moment_compare(cursor_moment(&e->cursor), end) >= 0 ||
        !timeline_is_ahead(&e->timeline, &e->cursor)) {
        if (e->format->finish(e, err))
            buffer_check(&e->file, err);
        return true;
    }
    timeline_play(&e->timeline, &e->cursor, end);
    if (!e->format->add_frame(e, err))
        return true;
    if (e->file.size > e->size_limit)
        error_set(err, ERROR_TOO_LARGE,
                  "the file would pass the limit of %zu bytes; export fewer frames", e->size_limit);
    return e->file.size > e->size_limit;
}

void export_free(export *e) {
    if (e->format)
        e->format->release(e);
    timeline_free(&e->timeline);
    machine_free(e->cursor.machine);
    buffer_free(&e->file);
}
