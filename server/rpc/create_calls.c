#include "server/rpc/create_calls.h"

#include "server/rpc/creation.h"
#include "server/rpc/library_access.h"
#include "server/rpc/service.h"
#include "server/rpc/session_factory.h"
#include "server/rpc/setup.h"

enum {
    MOST_FORKS = 1000,
};

static bool check_creation(call *c, error_info *err) {
    return creation_check(c, c->request->create_session, err);
}

static void end_creation(call *c) {
    creation *made = c->scratch;
    if (session_factory_commit(&made->factory, c))
        session_factory_reply(&made->factory, c);
    session_factory_free(&made->factory);
    session_state_free(&made->state);
    replay_free(&made->replay);
}

typedef struct forking {
    session_factory factory;
    char source_name[MEDIA_NAME_BYTES];
} forking;

static bool check_fork(call *c, error_info *err) {
    const Mashzal__Fork *wanted = c->request->fork;
    forking *made = c->scratch;
    if (wanted->count < 1 || wanted->count > MOST_FORKS)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "make from 1 to %d forks, not %u",
                           MOST_FORKS, wanted->count);
    if (!*wanted->item && !call_session(c))
        return error_raise(err, ERROR_INVALID_ARGUMENT, "name a session or a snapshot to fork");
    const item *source = NULL;
    if (!call_check_name(c, wanted->name, err) ||
        !registry_has_capacity(&call_service(c)->registry, wanted->count, err) ||
        (*wanted->item &&
         !call_fetch_item(c, wanted->item, MASHZAL__ITEM_KIND__ITEM_KIND_SNAPSHOT, &source, err)))
        return false;
    snprintf(made->source_name, sizeof made->source_name, "%s",
             source ? source->info->name : call_session(c)->name);
    if (source)
        call_set_session(c, NULL);
    return true;
}

static bool fork_session(call *c, runner *r, error_info *err) {
    forking *made = c->scratch;
    return saved_state_of_machine(runner_machine(r), c->request->fork->paused,
                                  &made->factory.initial, err);
}

static bool fork_item(call *c, error_info *err) {
    if (*c->request->fork->item)
        session_factory_take_machine(&((forking *)c->scratch)->factory,
                                     setup_open_snapshot(c, NULL, "", err),
                                     c->request->fork->paused, err);
    return true;
}

static bool reserve_forks(call *c, error_info *err) {
    const Mashzal__Fork *wanted = c->request->fork;
    forking *made = c->scratch;
    made->factory.transient = wanted->transient;
    made->factory.anywhere = !wanted->transient;
    return session_factory_reserve(&made->factory, c, wanted->count,
                                   *wanted->name ? wanted->name : made->source_name, true, err);
}

static void end_fork(call *c) {
    session_factory *p = &((forking *)c->scratch)->factory;
    if (session_factory_commit(p, c)) {
        arena memory = {0};
        Mashzal__Forked forked = MASHZAL__FORKED__INIT;
        forked.sessions =
            arena_messages(&memory, &mashzal__created__descriptor, p->count, &forked.n_sessions);
        for (size_t i = 0; i < p->count; i++)
            session_factory_describe(&p->sessions[i], c, &memory, forked.sessions[i]);
        CALL_REPLY(c, FORKED, forked, &forked);
        arena_free(&memory);
    }
    session_factory_free(p);
}

const rpc_method create_methods[] = {
    RPC(CREATE_SESSION, ROLE_ADMIN, SCOPE_SERVER, RULE_NONE, ROUTE_ANY_NODE, READS_LATEST,
        COST_LIGHT, KEEPS_FUTURE, .before = check_creation, .background = creation_make_machine,
        .after = creation_reserve, .finally = end_creation, .scratch_bytes = sizeof(creation)),
    RPC(FORK, ROLE_ADMIN, SCOPE_EITHER, RULE_NONE, ROUTE_ANY_NODE, READS_LATEST, COST_LIGHT,
        KEEPS_FUTURE, .before = check_fork, .work = fork_session, .background = fork_item,
        .after = reserve_forks, .finally = end_fork, .scratch_bytes = sizeof(forking)),
    RPC_END,
};
