#include "server/classroom/room_fanout.h"

#include <stdlib.h>

#include "base/file.h"
#include "proto/wire.h"
#include "server/classroom/room.h"

// Each move comes as a letter, so that no call ends inside a stage of another.

static void take_step(visit *v) {
    const call *whole = v->tour->call;
    const tour_step *next = &v->tour->steps[v->step++];
    call *c = call_new(whole->client, next->request ? next->request : whole->request, 0);
    c->visit = v;
    c->info = next->info;
    c->session = session_find(&c->server->hall, v->session);
    call_check_open(c, &c->job.error);
    call_start(c, true);
}

static void go_on(tour *t) {
    while (t->begun < t->count && (!t->lanes || t->begun - t->ended < t->lanes))
        take_step(&t->visits[t->begun++]);
    if (t->ended == t->count)
        call_resume(t->call);
}

static void on_started(letter *l) {
    go_on(CONTAINER_OF(l, tour, started));
}

static void on_stepped(letter *l) {
    visit *v = CONTAINER_OF(l, visit, stepped);
    tour *t = v->tour;
    if (!v->error.code && v->step < TOUR_MOST_STEPS && t->steps[v->step].info) {
        take_step(v);
        return;
    }
    t->ended++;
    go_on(t);
}

void visit_end_step(visit *v, const error_info *err) {
    v->error = *err;
    v->stepped.deliver = on_stepped;
    mailbox_post(&v->tour->call->server->mailbox, &v->stepped);
}

bool tour_launch(tour *t, call *c, error_info *err) {
    if (!call_check_open(c, err))
        return false;
    room *rm = c->session->room;
    if (t->lanes && rm->busy)
        return error_raise(err, ERROR_AT_CAPACITY,
                           "the room is still handing out, collecting or checking; wait for that");
    rm->busy |= t->lanes != 0;
    t->call = c;
    memcpy(t->room, rm->desk->id, sizeof t->room);
    t->visits = must_allocate(rm->pupils.count, sizeof *t->visits);
    LIST_EACH (pupil, p, &rm->pupils, in_room) {
        if (!p->session->open)
            continue;
        visit *v = &t->visits[t->count++];
        v->tour = t;
        memcpy(v->session, p->session->id, sizeof v->session);
        v->name = must_copy_text(p->session->name);
    }
    t->started.deliver = on_started;
    mailbox_post(&c->server->mailbox, &t->started);
    return true;
}

room *tour_room(const tour *t) {
    const session *desk = t->call ? session_find(&t->call->server->hall, t->room) : NULL;
    return desk ? desk->room : NULL;
}

bool tour_reply(const tour *t, const char *extension, const buffer *file) {
    arena memory = {0};
    Mashzal__Report report = MASHZAL__REPORT__INIT;
    report.outcomes =
        arena_messages(&memory, &mashzal__outcome__descriptor, t->count, &report.n_outcomes);
    for (size_t i = 0; i < t->count; i++) {
        visit *v = &t->visits[i];
        report.outcomes[i]->session = v->session;
        report.outcomes[i]->name = v->name;
        report.outcomes[i]->ok = !v->error.code;
        report.outcomes[i]->detail = v->error.code ? v->error.message : NULL;
    }
    buffer name = {0};
    if (file) {
        const room *rm = tour_room(t);
        const char *stem = rm ? file_base_name(rm->desk->name) : "";
        buffer_printf(&name, "%s.%s", *stem ? stem : "room", extension);
        report.file = arena_message(&memory, &mashzal__file__descriptor);
        report.file->name = (char *)buffer_text(&name);
        report.file->contents = wire_field(buffer_bytes(file));
    }
    bool ok = CALL_REPLY(t->call, REPORT, report, &report);
    buffer_free(&name);
    arena_free(&memory);
    return ok;
}

void tour_free(tour *t) {
    room *rm = tour_room(t);
    if (rm && t->lanes)
        rm->busy = false;
    for (size_t i = 0; i < t->count; i++)
        free(t->visits[i].name);
    free(t->visits);
}
