#include "server/rpc/pipeline.h"

#include <stdlib.h>

#include "base/phrase.h"
#include "server/engine/present.h"
#include "server/rpc/backup.h"
#include "server/rpc/service.h"
#include "server/session/access.h"
#include "server/session/participant.h"
#include "server/session/persistence.h"
#include "server/session/records.h"
#include "server/session/shut_out.h"
#include "server/util/thread_role.h"

enum {
    BACKGROUND_SLICE_NANOSECONDS = 1000000,
    LONG_REQUEST_BYTES = 4 << 10, ///< Queueing so much text takes a few milliseconds.
    FIELD_BYTES = 96,             ///< What a field of two bytes can come to when it is unpacked.
    MOST_BLOCKING_CALLS = 2,      ///< Of one client.
};

/// A call with what its stages on workers must not touch.
typedef struct pipeline_call {
    call call;
    const call_stages *stages; ///< NULL until it is started.
    service *service;
    client *client;
    session *session;
    char session_id[ID_LENGTH + 1];                      ///< Of the one that it had after `before`.
    void (*ended)(void *context, const error_info *err); ///< Set for an internal call.
    list_node in_client;
    size_t request_size, held_bytes;
    bool heavy;
    bool backs_up_future; ///< A future that `work` drops is first put in the library.
    unsigned stage;
    task background;
    uv_work_t blocking;
    atomic_bool abandoned;
} pipeline_call;

static pipeline_call *pipeline_call_of(const call *c) {
    return CONTAINER_OF((call *)c, pipeline_call, call);
}

static pipeline_call *on_loop(const call *c) {
    ASSERT_LOOP_THREAD();
    return pipeline_call_of(c);
}

client *call_client(const call *c) {
    return on_loop(c)->client;
}

service *call_service(const call *c) {
    return on_loop(c)->service;
}

session *call_session(const call *c) {
    return on_loop(c)->session;
}

void call_set_session(call *c, session *s) {
    on_loop(c)->session = s;
}

bool call_had_session(const call *c) {
    return *on_loop(c)->session_id;
}

bool call_check_open(call *c, error_info *err) {
    return call_session(c) || error_raise(err, ERROR_CANCELLED, "the session was closed");
}

call *call_new(client *caller, Mashzal__Request *request, size_t size) {
    rpc_client *counts = rpc_client_of(caller);
    service *s = counts->service;
    pipeline_call *p = must_allocate(1, sizeof *p);
    p->call = (call){
        .job = {.client = caller->id}, .request = request, .limits = s->limits, .roms = &s->roms};
    p->request_size = size;
    p->client = caller;
    p->service = s;
    list_append(&counts->calls, &p->in_client);
    counts->pending_bytes += size;
    s->calls++;
    return &p->call;
}

bool call_hold(call *c, size_t size, error_info *err) {
    pipeline_call *p = pipeline_call_of(c);
    bool taken = transit_take(&rpc_client_of(p->client)->transit, size, err);
    p->held_bytes += taken ? size : 0;
    return taken;
}

bool call_hold_request(call *c, error_info *err) {
    const pipeline_call *p = on_loop(c);
    size_t fields = LESSER(p->request_size / 2, REQUEST_MOST_FIELDS);
    return p->held_bytes || call_hold(c, sizeof *p + p->request_size + fields * FIELD_BYTES, err);
}

static void send_reply(pipeline_call *p) {
    call *c = &p->call;
    connection *link = p->client->connection;
    const error_info *err = &c->job.error;
    CALL_HOOKS(p->service, answering, c);
    size_t number = c->request->call_case;
    p->service->call_counts[number < RPC_NUMBERS ? number : 0][err->code]++;
    if (!link)
        return;
    if (!err->code && !c->reply && c->request->id)
        call_reply(c, &(Mashzal__Reply)MASHZAL__REPLY__INIT);
    if (err->code)
        connection_send_once(link, message_of_error(c->request->id, err));
    else if (c->request->id)
        connection_send(link, c->reply);
    // One who has sent too many wrong tokens goes no further.
    if (err->code == ERROR_RATE_LIMITED && !p->client->grants.count)
        connection_close(link, LWS_CLOSE_STATUS_POLICY_VIOLATION);
}

void call_free_client_if_done(client *c) {
    rpc_client *caller = rpc_client_of(c);
    if (c->connection || caller->calls.count || caller->arrivals.count)
        return;
    transit_set_budget(&caller->transit, NULL);
    free(caller);
}

void call_end(call *c) {
    pipeline_call *p = on_loop(c);
    rpc_client *caller = rpc_client_of(p->client);
    if (p->stages && p->stages->finally)
        p->stages->finally(c);
    transit_give(&caller->transit, p->held_bytes);
    if (p->ended)
        p->ended(c->context, &c->job.error);
    else
        send_reply(p);
    list_remove(&p->in_client);
    caller->pending_bytes -= p->request_size;
    caller->heavy_calls -= p->heavy;
    p->service->calls--;
    budget_release(c->budget);
    batch_clear(&c->batch);
    message_release(c->reply);
    if (!p->ended)
        mashzal__request__free_unpacked(c->request, NULL);
    free(c->scratch);
    free(p);
    call_free_client_if_done(&caller->client);
}

void call_abandon_all(client *caller) {
    LIST_EACH (pipeline_call, p, &rpc_client_of(caller)->calls, in_client)
        p->abandoned = true;
    call_free_client_if_done(caller);
}

static void advance(pipeline_call *p);

void call_resume(call *c) {
    pipeline_call *p = on_loop(c);
    // Time has passed, in which the session may have closed.
    p->session = p->session ? session_find(&p->service->registry, p->session_id) : NULL;
    advance(p);
}

// A stage returns true if it has handed the call to another thread.

static bool run_before(pipeline_call *p) {
    if (p->stages->before)
        p->stages->before(&p->call, &p->call.job.error);
    snprintf(p->session_id, sizeof p->session_id, "%s", p->session ? p->session->id : "");
    return false;
}

static void on_stored(mailbox_entry *l) {
    pipeline_call *p = CONTAINER_OF(l, pipeline_call, call.batch.done);
    p->call.job.error = p->call.batch.error;
    call_resume(&p->call);
}

static bool run_batch(pipeline_call *p) {
    // An empty batch still waits for the runner's save, which went to the store before it.
    if (!p->call.batch.steps.count && !p->call.job.stored)
        return false;
    p->call.batch.done.deliver = on_stored;
    if (p->session)
        p->call.batch.group = session_record_group(p->session);
    store_submit(&p->service->store, &p->call.batch);
    return true;
}

void call_back_up(const call *c, machine *m, const char *name) {
    const pipeline_call *p = pipeline_call_of(c);
    backup_take(p->service, p->session_id, m, name);
}

static bool work_with_backup(pipeline_call *p, runner *r, error_info *err) {
    const session_state *st = runner_state(r);
    timeline before;
    bool ok = timeline_copy(&before, &st->timeline, err) && p->stages->work(&p->call, r, err);
    machine *present =
        ok && !session_state_in_past(st) ? present_open(&before, &(error_info){0}) : NULL;
    if (present)
        call_back_up(&p->call, present, N_("Before someone else took over"));
    machine_free(present);
    timeline_free(&before);
    return ok;
}

static void do_blocking(uv_work_t *work) {
    pipeline_call *p = CONTAINER_OF(work, pipeline_call, blocking);
    if (p->abandoned)
        error_set(&p->call.job.error, ERROR_CANCELLED, "the connection has closed");
    else
        p->call.blocking(&p->call, &p->call.job.error);
}

static void on_blocking_done(uv_work_t *work, int status) {
    (void)status;
    pipeline_call *p = CONTAINER_OF(work, pipeline_call, blocking);
    rpc_client_of(p->client)->blocking_calls -= !p->ended;
    p->call.blocking = NULL;
    call_resume(&p->call);
}

static bool run_blocking(pipeline_call *p) {
    rpc_client *caller = rpc_client_of(p->client);
    if (!p->call.blocking)
        return false;
    if (!p->ended && caller->blocking_calls == MOST_BLOCKING_CALLS)
        return error_raise(&p->call.job.error, ERROR_RATE_LIMITED,
                           "%d programs are being read for this connection; wait for one to end",
                           MOST_BLOCKING_CALLS);
    caller->blocking_calls += !p->ended;
    uv_queue_work(&p->service->loop, &p->blocking, do_blocking, on_blocking_done);
    return true;
}

static bool do_work(job *j, runner *r) {
    pipeline_call *p = pipeline_call_of(call_of(j));
    return p->backs_up_future && session_state_in_past(runner_state(r))
               ? work_with_backup(p, r, &j->error)
               : p->stages->work(&p->call, r, &j->error);
}

static void on_worked(mailbox_entry *l) {
    pipeline_call *p = CONTAINER_OF(l, pipeline_call, call.job.done);
    participant *part = participant_find(p->client, p->session);
    if (part && part->calls)
        part->calls--;
    p->session->calls--;
    call_resume(&p->call);
}

static bool run_work(pipeline_call *p) {
    if (!p->stages->work || !*p->session_id)
        return false;
    if (!p->session || !client_role(p->client, p->session))
        return error_raise(&p->call.job.error, ERROR_CANCELLED, "the session was closed");
    participant_get(p->client, p->session)->calls++;
    p->session->calls++;
    p->call.job.work = do_work;
    p->call.job.slow = p->stages->work_is_slow || p->request_size > LONG_REQUEST_BYTES;
    p->call.job.done.deliver = on_worked;
    session_submit(p->session, &p->call.job);
    return true;
}

static bool run_launch(pipeline_call *p) {
    return p->stages->launch && p->stages->launch(&p->call, &p->call.job.error);
}

static uint64_t step_background(task *t, unsigned worker) {
    (void)worker;
    pipeline_call *p = CONTAINER_OF(t, pipeline_call, background);
    error_info *err = &p->call.job.error;
    if (p->abandoned)
        error_set(err, ERROR_CANCELLED, "the connection has closed");
    for (uint64_t until = scheduler_now() + BACKGROUND_SLICE_NANOSECONDS; scheduler_now() < until;)
        if (err->code || p->stages->background(&p->call, err))
            return TASK_FINISHED;
    return TASK_SPARE_TIME;
}

static void on_background_done(mailbox_entry *l) {
    call_resume(CONTAINER_OF(l, call, job.done));
}

static void post_background(task *t) {
    pipeline_call *p = CONTAINER_OF(t, pipeline_call, background);
    mailbox_post(&p->service->mailbox, &p->call.job.done);
}

static bool run_background(pipeline_call *p) {
    if (!p->stages->background)
        return false;
    p->background = (task){.step = step_background,
                           .finished = post_background,
                           .needs.always_slow = true,
                           .budget = p->call.budget};
    p->call.job.done.deliver = on_background_done;
    scheduler_wake(&p->service->registry.pool.scheduler, &p->background);
    return true;
}

static bool run_after(pipeline_call *p) {
    if (p->stages->after)
        p->stages->after(&p->call, &p->call.job.error);
    return false;
}

static bool check_stored(pipeline_call *p) {
    if (p->call.job.stored && p->session && p->session->store_error)
        error_set(&p->call.job.error, ERROR_DISK_FULL,
                  "the machine has it, but it would not outlast a restart: %s",
                  p->session->store_error);
    return false;
}

static void advance(pipeline_call *p) {
    static bool (*const stages[])(pipeline_call *) = {
        run_before, run_batch,      run_blocking, run_work,  run_blocking,
        run_launch, run_background, run_after,    run_batch, check_stored};
    while (p->stage < COUNT_OF(stages) && !p->call.job.error.code)
        if (stages[p->stage++](p))
            return;
    call_end(&p->call);
}

static void start(pipeline_call *p, const call_stages *stages, bool drops_future) {
    p->stages = stages;
    p->call.budget = budget_retain(p->client->budget);
    p->backs_up_future = drops_future && p->session && backup_is_due(p->client, p->session);
    p->call.scratch = stages->scratch_bytes ? must_allocate(stages->scratch_bytes, 1) : NULL;
    advance(p);
}

void call_start(call *c, const rpc_method *method) {
    pipeline_call *p = on_loop(c);
    p->heavy = method->cost == COST_HEAVY;
    rpc_client_of(p->client)->heavy_calls += p->heavy;
    if (p->session && (method->rule == RULE_KEYS || method->rule == RULE_CHANGES))
        c->job.author = shut_out_author(p->client, p->session);
    start(p, &method->stages, method->future == DROPS_FUTURE);
}

void call_start_internal(client *caller, const internal_call *wanted) {
    call *c = call_new(caller, wanted->request, 0);
    c->context = wanted->context;
    pipeline_call_of(c)->ended = wanted->ended;
    call_set_session(c, session_find(caller->registry, wanted->session));
    if (call_check_open(c, &c->job.error) && wanted->drops_future)
        c->job.author = shut_out_author(caller, call_session(c));
    start(pipeline_call_of(c), wanted->stages, wanted->drops_future);
}
