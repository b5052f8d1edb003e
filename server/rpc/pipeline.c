// Takes a call through its stages, on whichever thread each belongs to.
#include <stdlib.h>

#include "server/classroom/room_fanout.h"
#include "server/cluster/cluster.h"

enum {
    BACKGROUND_SLICE_NANOSECONDS = 1000000,
};

call *call_new(client *caller, Mashzal__Request *request, size_t size) {
    call *c = must_allocate(1, sizeof *c);
    c->job.client = caller->id;
    c->request = request;
    c->request_size = size;
    c->client = caller;
    c->server = caller->server;
    c->limits = c->server->limits;
    c->roms = &c->server->roms;
    list_append(&caller->calls, &c->in_client);
    caller->pending_bytes += size;
    c->server->calls++;
    return c;
}

bool call_hold(call *c, size_t size, error_info *err) {
    bool taken = transit_take(&c->client->transit, size, err);
    c->held_bytes += taken ? size : 0;
    return taken;
}

static void send_reply(call *c) {
    connection *link = c->client->connection;
    const error_info *err = &c->job.error;
    if (c->server->registry.cluster)
        cluster_answer(c);
    metrics_count_request(&c->server->operations.counters, c->request->call_case, err->code);
    if (!link)
        return;
    if (!err->code && !c->reply && c->request->id)
        call_reply(c, &(Mashzal__Reply)MASHZAL__REPLY__INIT);
    if (err->code)
        connection_send_once(link, message_of_error(c->request->id, err));
    else if (c->request->id)
        connection_send(link, c->reply);
    // One who has sent too many wrong tokens goes no further.
    if (err->code == ERROR_RATE_LIMITED && !c->client->grants.count)
        connection_close(link, LWS_CLOSE_STATUS_POLICY_VIOLATION);
}

static void free_if_done(client *caller) {
    if (!caller->connection && !caller->calls.count)
        free(caller);
}

void call_end(call *c) {
    client *caller = c->client;
    if (c->info && c->info->finally)
        c->info->finally(c);
    transit_give(&caller->transit, c->held_bytes);
    if (c->pupil_task)
        pupil_task_end_step(c->pupil_task, &c->job.error);
    else
        send_reply(c);
    list_remove(&c->in_client);
    caller->pending_bytes -= c->request_size;
    caller->heavy_calls -= c->info && c->info->heavy;
    c->server->calls--;
    batch_clear(&c->batch);
    message_release(c->reply);
    if (!c->pupil_task)
        mashzal__request__free_unpacked(c->request, NULL);
    free(c->scratch);
    free(c);
    free_if_done(caller);
}

void call_abandon_all(client *caller) {
    LIST_EACH (call, c, &caller->calls, in_client)
        c->abandoned = true;
    free_if_done(caller);
}

static void advance(call *c);

/// Goes on after time has passed, in which the session may have closed.
void call_resume(call *c) {
    c->session = c->session ? session_find(&c->server->registry, c->session_id) : NULL;
    advance(c);
}

// A stage returns true if it has handed the call to another thread.

static bool run_before(call *c) {
    if (c->info->before)
        c->info->before(c, &c->job.error);
    snprintf(c->session_id, sizeof c->session_id, "%s", c->session ? c->session->id : "");
    return false;
}

static void on_stored(mailbox_entry *l) {
    call *c = CONTAINER_OF(l, call, batch.done);
    c->job.error = c->batch.error;
    call_resume(c);
}

static bool run_batch(call *c) {
    // An empty batch still waits for the runner's save, which went to the store before it.
    if (!c->batch.steps.count && !c->job.stored)
        return false;
    c->batch.done.deliver = on_stored;
    if (c->session)
        c->batch.group = session_record_group(c->session);
    store_submit(&c->server->store, &c->batch);
    return true;
}

static bool do_work(job *j, runner *r) {
    return call_of(j)->info->work(call_of(j), r, &j->error);
}

static void on_worked(mailbox_entry *l) {
    call *c = CONTAINER_OF(l, call, job.done);
    c->session->calls--;
    call_resume(c);
}

static bool run_work(call *c) {
    if (!c->info->work || !*c->session_id)
        return false;
    if (!c->session || !client_role(c->client, c->session))
        return error_raise(&c->job.error, ERROR_CANCELLED, "the session was closed");
    participant_get(c->client, c->session);
    c->session->calls++;
    c->job.work = do_work;
    c->job.done.deliver = on_worked;
    session_submit(c->session, &c->job);
    return true;
}

static bool run_launch(call *c) {
    return c->info->launch && c->info->launch(c, &c->job.error);
}

static uint64_t step_background(task *t, unsigned worker) {
    (void)worker;
    call *c = CONTAINER_OF(t, call, background);
    error_info *err = &c->job.error;
    if (c->abandoned)
        error_set(err, ERROR_CANCELLED, "the connection has closed");
    for (uint64_t until = scheduler_now() + BACKGROUND_SLICE_NANOSECONDS; scheduler_now() < until;)
        if (err->code || c->info->background(c, err))
            return TASK_FINISHED;
    return TASK_SPARE_TIME;
}

static void on_background_done(mailbox_entry *l) {
    call_resume(CONTAINER_OF(l, call, job.done));
}

static void post_background(task *t) {
    call *c = CONTAINER_OF(t, call, background);
    mailbox_post(&c->server->mailbox, &c->job.done);
}

static bool run_background(call *c) {
    if (!c->info->background)
        return false;
    c->background = (task){.step = step_background, .finished = post_background};
    c->job.done.deliver = on_background_done;
    scheduler_wake(&c->server->registry.pool.scheduler, &c->background);
    return true;
}

static bool run_after(call *c) {
    if (c->info->after)
        c->info->after(c, &c->job.error);
    return false;
}

static bool check_stored(call *c) {
    if (c->job.stored && c->session && c->session->store_error)
        error_set(&c->job.error, ERROR_DISK_FULL,
                  "the machine has it, but it would not outlast a restart: %s",
                  c->session->store_error);
    return false;
}

static void advance(call *c) {
    static bool (*const stages[])(call *) = {run_before,     run_batch, run_work,  run_launch,
                                             run_background, run_after, run_batch, check_stored};
    while (c->stage < COUNT_OF(stages) && !c->job.error.code)
        if (stages[c->stage++](c))
            return;
    call_end(c);
}

void call_start(call *c, bool admitted) {
    if (admitted) {
        c->client->heavy_calls += c->info->heavy;
        c->scratch = c->info->scratch_bytes ? must_allocate(c->info->scratch_bytes, 1) : NULL;
    }
    advance(c);
}
