// Looking at a machine's screen, memory and state.
#include "proto/wire.h"
#include "server/rpc/call.h"

enum {
    READS_IN_A_SCREENSHOT = 20,
    SECOND = 1000,
};

/// Looks are served on the machine's own time, so a crowd could hold it up for its players.
static bool count_screen_read(call *c, error_info *err) {
    uint32_t most = c->limits->spectator_looks_per_second;
    size_t screen_reads = c->info == &screenshot_call ? LESSER(READS_IN_A_SCREENSHOT, most) : 1;
    return client_role(c->client, c->session) > ROLE_SPECTATOR ||
           throttle_take(&c->session->screen_reads, uv_now(&c->server->loop), screen_reads, most,
                         SECOND) ||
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

const call_stages read_text_call = {count_screen_read, .work = read_text};
const call_stages screenshot_call = {count_screen_read, .work = screenshot};
const call_stages read_memory_call = {.work = read_memory};
const call_stages write_memory_call = {.work = write_memory};
const call_stages jump_call = {.work = jump};
const call_stages hash_state_call = {.work = hash_state};
