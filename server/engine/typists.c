#include "server/engine/typists.h"

enum {
    MOST_AUTHORS = 64,
};

bool shut_out_includes(const shut_out *who, const job_author *author) {
    return who->token ? author->token == who->token
                      : !author->manages && author->client != who->spared_client;
}

static const job_author *authors_of(const typists *t, size_t *count) {
    *count = t->authors.size / sizeof(job_author);
    return (const job_author *)t->authors.data;
}

void typists_note(typists *t, const job_author *author, bool alone) {
    if (alone)
        t->authors.size = 0;
    size_t count;
    const job_author *all = authors_of(t, &count);
    for (size_t i = 0; i < count; i++)
        if (all[i].client == author->client && all[i].token == author->token)
            return;
    if ((alone || count) && count < MOST_AUTHORS)
        buffer_add(&t->authors, author, sizeof *author);
}

/// Text that has come through sleep or a restart, or from very many people, may be anyone's.
static bool may_have_typed(const typists *t, const shut_out *who) {
    size_t count;
    const job_author *all = authors_of(t, &count);
    for (size_t i = 0; i < count; i++)
        if (shut_out_includes(who, &all[i]))
            return true;
    return !count || count == MOST_AUTHORS;
}

void typists_shut_out(typists *t, session_state *st, const shut_out *who) {
    t->must_drop |= may_have_typed(t, who);
    typists_catch_up(t, st);
}

void typists_catch_up(typists *t, session_state *st) {
    if (!t->must_drop || session_state_in_past(st))
        return;
    t->must_drop = false;
    if (machine_text_left(st->cursor.machine))
        session_state_act(st, ACTION(TYPE, .type = "", .value = ACTION_TYPE_REPLACE),
                          &(error_info){0});
}

void typists_free(typists *t) {
    buffer_free(&t->authors);
    t->must_drop = false;
}
