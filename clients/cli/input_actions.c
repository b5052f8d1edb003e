#include "cli/input_actions.h"

#include <stdlib.h>

enum {
    MOST_EVENTS = 16,
    STICK_BUTTONS = 3,
};

typedef struct event_list {
    Mashzal__InputEvent events[MOST_EVENTS], *pointers[MOST_EVENTS];
    size_t count;
} event_list;

static Mashzal__InputEvent *add_event(event_list *list, Mashzal__InputEvent__WhatCase what) {
    Mashzal__InputEvent *event = list->pointers[list->count] = &list->events[list->count];
    list->count++;
    mashzal__input_event__init(event);
    event->what_case = what;
    return event;
}

static bool send_events(job *j, event_list *list) {
    return JOB_CALL(j, NOTHING, Input, input, .n_events = list->count, .events = list->pointers);
}

static bool set_keys(job *j, const string_list *names, bool down) {
    event_list list = {0};
    for (size_t i = 0; i < names->count; i++) {
        Mashzal__InputEvent *event = add_event(&list, MASHZAL__INPUT_EVENT__WHAT_KEY);
        event->key = names->items[down ? i : names->count - 1 - i];
        event->down = down;
    }
    return send_events(j, &list);
}

bool act_hold(job *j, const arguments *a) {
    if (a->list.count > MOST_EVENTS)
        return error_raise(&j->error, ERROR_TOO_LARGE, "at most %d keys can be held", MOST_EVENTS);
    if (!set_keys(j, &a->list, true) || !act_wait(j, a))
        return false;
    // The wait's reply tells of a breakpoint that ended it.
    Mashzal__Reply *ran = j->reply;
    j->reply = NULL;
    bool good = set_keys(j, &a->list, false);
    mashzal_reply_free(j->reply);
    j->reply = ran;
    return good;
}

static void add_control(event_list *list, int control, int32_t value) {
    Mashzal__InputEvent *event = add_event(list, MASHZAL__INPUT_EVENT__WHAT_CONTROL);
    event->control = (Mashzal__Control)control;
    event->value = value;
}

bool act_stick(job *j, const arguments *a) {
    if (!JOB_CALL(j, SESSION, GetSession, get_session))
        return false;
    char *id = must_copy_text(j->reply->session->machine);
    const Mashzal__Machine *machine = job_find_machine(j, id);
    free(id);
    bool has_stick = false;
    for (size_t i = 0; machine && i < machine->n_controls; i++)
        has_stick |= machine->controls[i] == MASHZAL__CONTROL__CONTROL_STICK_X;
    if (!has_stick)
        return machine && error_raise(&j->error, ERROR_UNSUPPORTED, "%s has no stick", machine->id);
    event_list list = {0};
    add_control(&list, MASHZAL__CONTROL__CONTROL_STICK_X, a->x);
    add_control(&list, MASHZAL__CONTROL__CONTROL_STICK_Y, a->y);
    for (int i = 0; i < STICK_BUTTONS; i++)
        add_control(&list, MASHZAL__CONTROL__CONTROL_BUTTON_1 + i, (int32_t)(a->buttons >> i & 1));
    return send_events(j, &list);
}
