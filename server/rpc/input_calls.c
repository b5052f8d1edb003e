// Keys, text and pointing devices.
#include "server/rpc/call.h"
#include "server/session/hands.h"

enum {
    /// Guest time in which no key is taken. Longer than the typist waits for a running command.
    STALLED_SECONDS = 150,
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
    machine *m = r->machine;
    if (event->what_case == MASHZAL__INPUT_EVENT__WHAT_KEY)
        hands_key(&r->hands, m, who, machine_find_key(m->type, event->key, err), event->down);
    else if (event->what_case == MASHZAL__INPUT_EVENT__WHAT_CHARACTER)
        hands_character(&r->hands, m, who, event->character, event->down);
    else if (event->what_case == MASHZAL__INPUT_EVENT__WHAT_CONTROL)
        hands_control(&r->hands, m, who, (control_id)event->control, event->value);
    else
        hands_release(&r->hands, m, who);
}

bool call_input(call *c, runner *r, error_info *err) {
    const Mashzal__Input *input = c->request->input;
    for (size_t i = 0; i < input->n_events; i++)
        if (!check_event(r->machine, input->events[i], err))
            return false;
    for (size_t i = 0; i < input->n_events; i++)
        apply_event(r, c->job.client, input->events[i], err);
    return true;
}

static bool keys_are_taken(job *j, runner *r) {
    call *c = call_of(j);
    machine *m = r->machine;
    if (m->booted && !machine_busy(m))
        return true;
    if (machine_text_left(m) != c->text_left) {
        c->text_left = machine_text_left(m);
        c->start_cycle = m->now;
    }
    if (m->now - c->start_cycle < (uint64_t)STALLED_SECONDS * m->clock_hz)
        return false;
    machine_cancel_typing(m);
    error_set(&j->error, ERROR_TIMEOUT,
              "the guest has taken no key for %d seconds, so the rest was dropped",
              STALLED_SECONDS);
    return true;
}

static void wait_for_keys(call *c, const machine *m) {
    c->job.is_over = keys_are_taken;
    c->start_cycle = m->now;
}

bool call_type(call *c, runner *r, error_info *err) {
    const Mashzal__Type *type = c->request->type;
    bytes text = bytes_of_text(type->text);
    size_t total = text.size + (type->replace ? 0 : machine_text_left(r->machine)), skipped = 0;
    if (total > c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE,
                           "%zu bytes of text would be waiting, over the limit of %u", total,
                           c->limits->text_bytes);
    if (!machine_type(r->machine, text, type->replace, type->skip_untypable ? &skipped : NULL, err))
        return false;
    if (type->wait)
        wait_for_keys(c, r->machine);
    Mashzal__Typed typed = MASHZAL__TYPED__INIT;
    typed.skipped = skipped;
    return CALL_REPLY(c, TYPED, typed, &typed);
}

bool call_press(call *c, runner *r, error_info *err) {
    const Mashzal__Press *press = c->request->press;
    if (machine_text_left(r->machine) >= c->limits->text_bytes)
        return error_raise(err, ERROR_TOO_LARGE, "too many keys are waiting to be typed");
    if (!machine_press(r->machine, (const char *const *)press->keys, press->n_keys, err))
        return false;
    if (press->wait)
        wait_for_keys(c, r->machine);
    return true;
}
