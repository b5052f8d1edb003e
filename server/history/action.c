#include "server/history/action.h"

#include "machines/debug/processor.h"
#include "proto/wire.h"

static bool apply_input(machine *m, const action *a, error_info *err) {
    if (a->what_case == MASHZAL__STORED__ACTION__WHAT_KEY && a->key < m->type->info.key_count)
        machine_key(m, a->key, a->value != 0);
    else if (a->what_case == MASHZAL__STORED__ACTION__WHAT_CHARACTER)
        machine_character(m, a->character, a->value != 0);
    else if (a->what_case == MASHZAL__STORED__ACTION__WHAT_CONTROL && a->control < CONTROL_COUNT)
        machine_control(m, a->control, (int32_t)a->value);
    else
        return error_raise(err, ERROR_DAMAGED_FILE, "a recorded input is unknown");
    return true;
}

bool action_apply(machine *m, const action *a, error_info *err) {
    switch (a->what_case) {
    case MASHZAL__STORED__ACTION__WHAT_TYPE:
        return machine_type(m, bytes_of_text(a->type), a->value & ACTION_TYPE_REPLACE,
                            a->value & ACTION_TYPE_SKIP ? &(size_t){0} : NULL, err);
    case MASHZAL__STORED__ACTION__WHAT_PRESS:
        return machine_press(m, (const char *const *)a->press->keys, a->press->n_keys, err);
    case MASHZAL__STORED__ACTION__WHAT_LET_GO:
        machine_let_go(m);
        return true;
    case MASHZAL__STORED__ACTION__WHAT_RESET:
        machine_reset(m, a->reset);
        return true;
    case MASHZAL__STORED__ACTION__WHAT_POKE:
        return machine_poke(m, a->name, (uint32_t)a->value, wire_bytes(a->poke), err);
    case MASHZAL__STORED__ACTION__WHAT_JUMP:
        return machine_jump(m, a->jump, err);
    case MASHZAL__STORED__ACTION__WHAT_SET_REGISTER:
        return processor_set(m, a->name, a->set_register, err);
    default:
        return apply_input(m, a, err);
    }
}
