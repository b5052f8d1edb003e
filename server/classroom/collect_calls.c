#include "server/classroom/collect_calls.h"

#include <stdlib.h>

#include "server/classroom/export_files.h"
#include "server/classroom/room_fanout.h"
#include "server/engine/present.h"
#include "server/history/snapshot.h"

static const char *const file_names[] = {("machine." SNAPSHOT_EXTENSION), "screen.png",
                                         "screen.txt"};

enum {
    CONCURRENCY = 8,
};

enum {
    FILE_SNAPSHOT,
    FILE_PICTURE,
    FILE_TEXT,
    FILES_EACH,
};

typedef struct collecting {
    room_fanout fanout;
    buffer *files; ///< FILES_EACH for each pupil.
    size_t bytes, zipped;
    zip zip;
} collecting;

static collecting *collecting_of(const pupil_task *v) {
    return CONTAINER_OF(v->fanout, collecting, fanout);
}

static buffer *files_of(const pupil_task *v) {
    return &collecting_of(v)->files[(v - v->fanout->tasks) * FILES_EACH];
}

static bool write_files(call *c, runner *r, error_info *err) {
    buffer *files = files_of(c->context);
    const session_state *st = runner_state(r);
    bool rewound = session_state_in_past(st);
    machine *m = rewound ? present_open(&st->timeline, err) : runner_machine(r);
    if (!m)
        return false;
    machine_read_text(m, &files[FILE_TEXT]);
    bool ok = buffer_check(&files[FILE_TEXT], err) &&
              snapshot_write(m, &files[FILE_SNAPSHOT], err) &&
              machine_screenshot(m, &files[FILE_PICTURE], err);
    if (rewound)
        machine_free(m);
    return ok;
}

static void count_file_bytes(call *c) {
    collecting *all = collecting_of(c->context);
    buffer *files = files_of(c->context);
    size_t total = all->bytes;
    for (size_t i = 0; i < FILES_EACH; i++)
        total += files[i].size;
    if (total > c->limits->file_bytes)
        error_set(&c->job.error, ERROR_TOO_LARGE,
                  "it would take the zip over the limit of %u bytes; save it on its own",
                  c->limits->file_bytes);
    if (!c->job.error.code) {
        all->bytes = total;
        return;
    }
    for (size_t i = 0; i < FILES_EACH; i++)
        buffer_free(&files[i]);
}

static bool launch_collecting(call *c, error_info *err) {
    static const call_stages gathering = {
        .work = write_files, .work_is_slow = true, .finally = count_file_bytes};
    collecting *all = c->scratch;
    all->fanout = (room_fanout){.steps = {{.stages = &gathering}}, .concurrency = CONCURRENCY};
    if (!room_fanout_launch(&all->fanout, c, err))
        return false;
    all->files = must_allocate(all->fanout.count * FILES_EACH, sizeof *all->files);
    return true;
}

static bool zip_next_file(call *c, error_info *err) {
    collecting *all = c->scratch;
    size_t index = all->zipped++, owner = index / FILES_EACH;
    if (owner == all->fanout.count)
        return zip_finish(&all->zip, err);
    const pupil_task *v = &all->fanout.tasks[owner];
    if (!v->error.code)
        zip_add(&all->zip, owner + 1, v->name, file_names[index % FILES_EACH],
                buffer_bytes(&all->files[index]), err);
    buffer_free(&all->files[index]);
    return err->code;
}

static bool report_collection(call *c, error_info *err) {
    (void)err;
    collecting *all = c->scratch;
    return room_fanout_reply(&all->fanout, "zip", &all->zip.file);
}

static void end_collecting(call *c) {
    collecting *all = c->scratch;
    for (size_t i = 0; i < all->fanout.count * FILES_EACH; i++)
        buffer_free(&all->files[i]);
    free(all->files);
    zip_free(&all->zip);
    room_fanout_free(&all->fanout);
}

const rpc_method collect_methods[] = {
    RPC(COLLECT_ROOM, ROLE_TEACHER, SCOPE_ROOM, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .launch = launch_collecting, .background = zip_next_file,
        .after = report_collection, .finally = end_collecting, .scratch_bytes = sizeof(collecting)),
    RPC_END,
};
