#include "server/session/shut_out.h"

#include <stdlib.h>

#include "server/session/access.h"
#include "server/session/participant.h"
#include "server/session/persistence.h"

typedef struct shut_out_job {
    job job;
    shut_out who;
} shut_out_job;

static uint64_t key_of_token(const token *t) {
    return t ? bytes_hash(bytes_of_text(t->id), 0) | 1 : 0;
}

job_author shut_out_author(const client *c, const session *s) {
    return (job_author){c->id, key_of_token(client_token_for(c, s)), client_manages(c, s)};
}

static bool apply(job *j, runner *r) {
    runner_shut_out(r, &CONTAINER_OF(j, shut_out_job, job)->who, j);
    return true;
}

static void free_job(mailbox_entry *entry) {
    free(CONTAINER_OF(entry, shut_out_job, job.done));
}

static bool is_typing(const session *s) {
    arena memory = {0};
    const Mashzal__Session *status =
        arena_unpack(&memory, &mashzal__session__descriptor, buffer_bytes(&s->status));
    bool typing = status->typing;
    arena_free(&memory);
    return typing;
}

static void submit(session *s, shut_out who) {
    if (!s->open || s->remote || (s->asleep && !is_typing(s)))
        return;
    shut_out_job *made = must_allocate(1, sizeof *made);
    *made = (shut_out_job){.job = {.done = {.deliver = free_job}, .work = apply}, .who = who};
    session_submit(s, &made->job);
}

void shut_out_token(session *s, const token *t) {
    submit(s, (shut_out){.token = key_of_token(t)});
}

void shut_out_players(session *s) {
    submit(s, (shut_out){.spared_client = s->holder ? s->holder->client->id : 0});
}
