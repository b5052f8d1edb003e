#include "server/rpc/input_calls.h"

#include "server/engine/held_keys.h"
#include "server/rpc/call.h"
#include "server/rpc/key_warnings.h"

enum {
    /// Guest time in which no key is taken. Longer than the typist waits for a running command.
    STALLED_SECONDS = 330,
};

static bool check_event(const machine *m, const Mashzal__InputEvent *event, error_info *err) {
    switch (event->what_case) {
    case MASHZAL__INPUT_EVENT__WHAT_KEY:
        return machine_find_key(m->type, event->key, err) >= 0;
    case MASHZAL__INPUT_EVENT__WHAT_CHARACTER:
        return !event->down || machine_can_type(m, event->character, err);
    case MASHZAL__INPUT_EVENT__WHAT_CONTROL:
        return (unsigned)event->control < CONTROL_COUNT ||
               error_raise(err, ERROR_INVALID_ARGUMENT, "there is no control %d", event->control);
    case MASHZAL__INPUT_EVENT__WHAT_RELEASE_ALL:
        return true;
    default:
        return error_raise(err, ERROR_INVALID_ARGUMENT, "an input event is empty or unknown");
    }
}

static void apply_event(runner *r, uint64_t who, const Mashzal__InputEvent *event,
                        error_info *err) {
    machine *m = runner_machine(r);
    if (event->what_case == MASHZAL__INPUT_EVENT__WHAT_KEY)
        held_keys_set_key(runner_held_keys(r), runner_state(r), who,
                          machine_find_key(m->type, event->key, err), event->down);
    else if (event->what_case == MASHZAL__INPUT_EVENT__WHAT_CHARACTER)
        held_keys_set_character(runner_held_keys(r), runner_state(r), who, event->character,
                                event->down);
    else if (event->what_case == MASHZAL__INPUT_EVENT__WHAT_CONTROL)
        held_keys_set_control(runner_held_keys(r), runner_state(r), who, (control_id)event->control,
                              event->value);
    else
        held_keys_release(runner_held_keys(r), runner_state(r), who);
}

static bool take_input(call *c, runner *r, error_info *err) {
    const Mashzal__Input *input = c->request->input;
    for (size_t i = 0; i < input->n_events; i++)
        if (!check_event(runner_machine(r), input->events[i], err))
            return false;
    key_warnings warnings = {0};
    for (size_t i = 0; i < input->n_events; i++) {
        if (input->warn)
            key_warnings_check_event(&warnings, runner_machine(r), input->events[i]);
        apply_event(r, c->job.client, input->events[i], err);
    }
    return !warnings.count || key_warnings_reply(&warnings, c, 0);
}

typedef struct typing {
    size_t text_left;
    uint64_t last_progress; ///< In the runner's cycles.
} typing;

static bool keys_are_taken(job *j, runner *r) {
    typing *t = call_of(j)->scratch;
    const machine *m = runner_machine(r);
    if (m->booted && !machine_busy(m))
        return true;
    if (machine_text_left(m) != t->text_left)
        *t = (typing){machine_text_left(m), runner_cycles(r)};
    if (runner_cycles(r) - t->last_progress < (uint64_t)STALLED_SECONDS * m->clock_hz)
        return false;
    if (call_act(call_of(j), r, ACTION(TYPE, .type = "", .value = ACTION_TYPE_REPLACE), &j->error))
        error_set(&j->error, ERROR_TIMEOUT,
                  "the guest has taken no key for %d seconds, so the rest was dropped",
                  STALLED_SECONDS);
    return true;
}

static void wait_for_keys(call *c, const runner *r) {
    c->job.is_over = keys_are_taken;
    *(typing *)c->scratch = (typing){.last_progress = runner_cycles(r)};
}

static bool type_text(call *c, runner *r, error_info *err) {
    const Mashzal__Type *type = c->request->type;
    const machine *m = runner_machine(r);
    size_t total = strlen(type->text) + (type->replace ? 0 : machine_text_left(m));
    if (total > c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE,
                           "%zu bytes of text would be waiting, over the limit of %u", total,
                           c->limits->text_bytes);
    size_t skipped = machine_count_untypable(m, bytes_of_text(type->text));
    int how =
        (type->replace ? ACTION_TYPE_REPLACE : 0) | (type->skip_untypable ? ACTION_TYPE_SKIP : 0);
    if (!call_act(c, r, ACTION(TYPE, .type = type->text, .value = how), err))
        return false;
    c->job.types = true;
    if (type->wait)
        wait_for_keys(c, r);
    key_warnings warnings = {0};
    key_warnings_check_text(&warnings, runner_machine(r), bytes_of_text(type->text));
    return key_warnings_reply(&warnings, c, skipped);
}

static bool press_keys(call *c, runner *r, error_info *err) {
    const Mashzal__Press *press = c->request->press;
    if (machine_text_left(runner_machine(r)) >= c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "too many keys are waiting to be typed");
    Mashzal__Stored__Chord keys = MASHZAL__STORED__CHORD__INIT;
    keys.keys = press->keys;
    keys.n_keys = press->n_keys;
    if (!call_act(c, r, ACTION(PRESS, .press = &keys), err))
        return false;
    c->job.types = true;
    if (press->wait)
        wait_for_keys(c, r);
    key_warnings warnings = {0};
    for (size_t i = 0; press->warn && i < press->n_keys; i++)
        key_warnings_check_key(&warnings, runner_machine(r), press->keys[i]);
    return !warnings.count || key_warnings_reply(&warnings, c, 0);
}

static bool stop_program(call *c, runner *r, __attribute__((unused)) error_info *err) {
    machine *m = runner_machine(r);
    machine_stop(m);
    call_note_change(c, r, m->now);
    if (c->request->stop->wait)
        wait_for_keys(c, r);
    return true;
}

const rpc_method input_methods[] = {
    RPC(INPUT, ROLE_PLAYER, SCOPE_SESSION, RULE_KEYS, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = take_input),
    RPC(TYPE, ROLE_PLAYER, SCOPE_SESSION, RULE_KEYS, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = type_text, .scratch_bytes = sizeof(typing)),
    RPC(PRESS, ROLE_PLAYER, SCOPE_SESSION, RULE_KEYS, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = press_keys, .scratch_bytes = sizeof(typing)),
    RPC(STOP, ROLE_PLAYER, SCOPE_SESSION, RULE_KEYS, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = stop_program, .scratch_bytes = sizeof(typing)),
    RPC_END,
};
