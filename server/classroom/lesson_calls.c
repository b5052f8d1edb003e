// What a teacher does to all machines: commands, handing out and collecting.
#include <stdlib.h>

#include "server/history/snapshot.h"
#include "server/classroom/export_files.h"
#include "server/classroom/room.h"
#include "server/classroom/room_fanout.h"

enum {
    LANES = 8, ///< Enough for the store to write several visits at once.
};

// Commands.

static bool obey(call *c, runner *r, error_info *err) {
    Mashzal__RoomCommand command = c->request->command_room->command;
    c->job.stored = true;
    if (command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESET)
        return call_act(c, r, ACTION(RESET, .reset = false), err);
    r->life.paused = command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE;
    return true;
}

static bool give_command(call *c, error_info *err) {
    static const call_info on_machine = {.work = obey}, nothing_more = {0};
    tour *t = c->scratch;
    room *rm = c->session->room;
    Mashzal__RoomCommand command = c->request->command_room->command;
    t->steps[0].info = &on_machine;
    switch (command) {
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESET:
        return true;
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE:
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_RESUME:
        rm->paused = command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE;
        break;
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_LOCK:
    case MASHZAL__ROOM_COMMAND__ROOM_COMMAND_UNLOCK:
        rm->locked = command == MASHZAL__ROOM_COMMAND__ROOM_COMMAND_LOCK;
        t->steps[0].info = &nothing_more;
        break;
    default:
        return error_raise(err, ERROR_INVALID_ARGUMENT, "there is no command %d", command);
    }
    LIST_EACH (pupil, p, &rm->pupils, in_room)
        lease_reset(p->session);
    session_put(rm->desk, &c->batch);
    room_changed(rm);
    return true;
}

static bool launch_command(call *c, error_info *err) {
    return tour_launch(c->scratch, c, err);
}

static bool report_command(call *c, error_info *err) {
    (void)err;
    return tour_reply(c->scratch, "", NULL);
}

static void end_command(call *c) {
    tour_free(c->scratch);
}

// Handing out.

typedef struct handing {
    tour tour;
    saved_life seed; ///< Empty if it is a file that is handed out.
    Mashzal__KeepSnapshot keep;
    Mashzal__RestoreSnapshot restore;
    Mashzal__Request requests[TOUR_MOST_STEPS];
} handing;

static bool seed_hand_out(call *c, runner *r, error_info *err) {
    return c->request->hand_out->load ||
           life_save_seed(&r->life, false, &((handing *)c->scratch)->seed, err);
}

/// Puts the seed where RestoreSnapshot looks for a snapshot from the library.
static bool supply_seed(call *c, error_info *err) {
    record *copy = (record *)buffer_reserve(&c->batch.found, sizeof *copy);
    if (copy) {
        record_copy(copy, &CONTAINER_OF(c->visit->tour, handing, tour)->seed.recording);
        c->batch.found.size += sizeof *copy;
    }
    return buffer_check(&c->batch.found, err);
}

static bool restore_seed(call *c, runner *r, error_info *err) {
    return restore_snapshot_call.work(c, r, err);
}

static bool launch_hand_out(call *c, error_info *err) {
    static const call_info restoring = {.before = supply_seed, .work = restore_seed};
    handing *h = c->scratch;
    Mashzal__Load *load = c->request->hand_out->load;
    mashzal__keep_snapshot__init(&h->keep);
    mashzal__restore_snapshot__init(&h->restore);
    h->keep.name = "Before the hand-out";
    h->requests[0].keep_snapshot = &h->keep;
    if (load)
        h->requests[1].load = load;
    else
        h->requests[1].restore_snapshot = &h->restore;
    h->tour = (tour){.steps = {{&keep_snapshot_call, &h->requests[0]},
                               {load ? &load_call : &restoring, &h->requests[1]}},
                     .lanes = LANES};
    return tour_launch(&h->tour, c, err);
}

static bool report_hand_out(call *c, error_info *err) {
    (void)err;
    handing *h = c->scratch;
    const room *rm = tour_room(&h->tour);
    if (rm && !c->request->hand_out->load)
        room_put_start(rm, &h->seed, &c->batch);
    return tour_reply(&h->tour, "", NULL);
}

static void end_hand_out(call *c) {
    handing *h = c->scratch;
    tour_free(&h->tour);
    saved_life_free(&h->seed);
}

// Collecting.

static const char *const paper_names[] = {("machine." SNAPSHOT_EXTENSION), "screen.png",
                                          "screen.txt"};

enum {
    PAPER_SNAPSHOT,
    PAPER_PICTURE,
    PAPER_TEXT,
    PAPERS_EACH,
};

typedef struct collecting {
    tour tour;
    buffer *papers; ///< PAPERS_EACH for each visit.
    size_t bytes, zipped;
    zip zip;
} collecting;

static collecting *collecting_of(const visit *v) {
    return CONTAINER_OF(v->tour, collecting, tour);
}

static buffer *papers_of(const visit *v) {
    return &collecting_of(v)->papers[(v - v->tour->visits) * PAPERS_EACH];
}

static bool write_papers(call *c, runner *r, error_info *err) {
    buffer *papers = papers_of(c->visit);
    const machine *m = runner_machine(r);
    machine_read_text(m, &papers[PAPER_TEXT]);
    return buffer_check(&papers[PAPER_TEXT], err) &&
           snapshot_write(m, &papers[PAPER_SNAPSHOT], err) &&
           machine_screenshot(m, &papers[PAPER_PICTURE], err);
}

static void weigh_papers(call *c) {
    collecting *all = collecting_of(c->visit);
    buffer *papers = papers_of(c->visit);
    size_t total = all->bytes;
    for (size_t i = 0; i < PAPERS_EACH; i++)
        total += papers[i].size;
    if (total > c->limits->file_bytes)
        error_set(&c->job.error, ERROR_TOO_LARGE,
                  "it would take the zip over the limit of %u bytes; save it on its own",
                  c->limits->file_bytes);
    if (!c->job.error.code) {
        all->bytes = total;
        return;
    }
    for (size_t i = 0; i < PAPERS_EACH; i++)
        buffer_free(&papers[i]);
}

static bool launch_collecting(call *c, error_info *err) {
    static const call_info gathering = {.work = write_papers, .finally = weigh_papers};
    collecting *all = c->scratch;
    all->tour = (tour){.steps = {{&gathering, NULL}}, .lanes = LANES};
    if (!tour_launch(&all->tour, c, err))
        return false;
    all->papers = must_allocate(all->tour.count * PAPERS_EACH, sizeof *all->papers);
    return true;
}

static bool zip_next_paper(call *c, error_info *err) {
    collecting *all = c->scratch;
    size_t index = all->zipped++, owner = index / PAPERS_EACH;
    if (owner == all->tour.count)
        return zip_finish(&all->zip, err);
    const visit *v = &all->tour.visits[owner];
    if (!v->error.code)
        zip_add(&all->zip, owner + 1, v->name, paper_names[index % PAPERS_EACH],
                buffer_bytes(&all->papers[index]), err);
    buffer_free(&all->papers[index]);
    return err->code;
}

static bool report_collection(call *c, error_info *err) {
    (void)err;
    collecting *all = c->scratch;
    return tour_reply(&all->tour, "zip", &all->zip.file);
}

static void end_collecting(call *c) {
    collecting *all = c->scratch;
    for (size_t i = 0; i < all->tour.count * PAPERS_EACH; i++)
        buffer_free(&all->papers[i]);
    free(all->papers);
    zip_free(&all->zip);
    tour_free(&all->tour);
}

const call_info command_room_call = {.before = give_command,
                                     .launch = launch_command,
                                     .after = report_command,
                                     .finally = end_command,
                                     .scratch_bytes = sizeof(tour),
                                     .heavy = true};
const call_info hand_out_call = {.work = seed_hand_out,
                                 .launch = launch_hand_out,
                                 .after = report_hand_out,
                                 .finally = end_hand_out,
                                 .scratch_bytes = sizeof(handing),
                                 .heavy = true};
const call_info collect_room_call = {.launch = launch_collecting,
                                     .chore = zip_next_paper,
                                     .after = report_collection,
                                     .finally = end_collecting,
                                     .scratch_bytes = sizeof(collecting),
                                     .heavy = true};
