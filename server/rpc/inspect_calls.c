#include "server/rpc/inspect_calls.h"

#include "proto/wire.h"
#include "server/rpc/call.h"
#include "server/rpc/service.h"
#include "server/session/access.h"

enum {
    READS_IN_A_SCREENSHOT = 20,
    SECOND = 1000,
};

/// Screens are read on the machine's own time, so a crowd could hold it up for its players.
static bool count_screen_read(call *c, error_info *err) {
    uint32_t most = c->limits->spectator_looks_per_second;
    size_t screen_reads = c->request->call_case == MASHZAL__REQUEST__CALL_SCREENSHOT
                              ? LESSER(READS_IN_A_SCREENSHOT, most)
                              : 1;
    return client_role(call_client(c), call_session(c)) > ROLE_SPECTATOR ||
           throttle_take(&call_session(c)->screen_reads, uv_now(&call_service(c)->loop),
                         screen_reads, most, SECOND) ||
           error_raise(err, ERROR_RATE_LIMITED,
                       "too many spectators are asking for this screen; try again in a second");
}

static bool read_text(call *c, runner *r, error_info *err) {
    buffer text = {0};
    machine_read_text(runner_machine(r), &text);
    bool ok = buffer_check(&text, err) && CALL_REPLY(c, TEXT, text, (char *)buffer_text(&text));
    buffer_free(&text);
    return ok;
}

static bool screenshot(call *c, runner *r, error_info *err) {
    return call_reply_screenshot(c, runner_machine(r), err);
}

static bool read_memory(call *c, runner *r, error_info *err) {
    const Mashzal__ReadMemory *range = c->request->read_memory;
    buffer values = {0};
    bool ok =
        machine_peek(runner_machine(r), range->space, range->address, range->count, &values, err) &&
        call_hold(c, values.size, err) &&
        CALL_REPLY(c, MEMORY, memory, wire_field(buffer_bytes(&values)));
    buffer_free(&values);
    return ok;
}

static bool write_memory(call *c, runner *r, error_info *err) {
    const Mashzal__WriteMemory *range = c->request->write_memory;
    return call_act(
        c, r, ACTION(POKE, .poke = range->values, .name = range->space, .value = range->address),
        err);
}

static bool jump(call *c, runner *r, error_info *err) {
    return call_act(c, r, ACTION(JUMP, .jump = c->request->jump->address), err);
}

static bool hash_state(call *c, runner *r, error_info *err) {
    digest hash;
    return machine_hash(runner_machine(r), &hash, err) &&
           CALL_REPLY(c, HASH, hash, wire_field((bytes){hash.value, sizeof hash.value}));
}

const rpc_method inspect_methods[] = {
    RPC(READ_TEXT, ROLE_SPECTATOR, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = count_screen_read, .work = read_text),
    RPC(SCREENSHOT, ROLE_SPECTATOR, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .before = count_screen_read, .work = screenshot),
    RPC(READ_MEMORY, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = read_memory),
    RPC(WRITE_MEMORY, ROLE_PLAYER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, DROPS_FUTURE, .work = write_memory),
    RPC(JUMP, ROLE_PLAYER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = jump),
    RPC(HASH_STATE, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = hash_state),
    RPC_END,
};
