// Four paddles, each of which times a one-shot, and three buttons.
#include "machines/pravetz8a/pravetz8a.h"

enum {
    CYCLES_PER_STEP = 11, ///< One turn of the firmware's counting loop.
    LEAST_CYCLES = 4,
    /// A real paddle goes a little past the firmware's count, and games with slower loops need it.
    OVERTRAVEL_CYCLES = 32 * CYCLES_PER_STEP,
};

/// A stick sets its paddle when it moves. The mouse pushes the first two from where they are.
static void follow_controls(game_port *g, const int32_t *controls) {
    for (unsigned i = 0; i < PRAVETZ_PADDLES; i++) {
        control_id stick = CONTROL_STICK_X + i, mouse = CONTROL_MOUSE_X + i;
        int position = controls[stick] != g->seen[stick] ? controls[stick] : g->paddles[i];
        if (mouse <= CONTROL_MOUSE_Y)
            position += (int16_t)(controls[mouse] - g->seen[mouse]);
        g->paddles[i] = GREATER(INT8_MIN, LESSER(position, INT8_MAX));
    }
    memcpy(g->seen, controls, sizeof g->seen);
}

void game_port_start_timers(game_port *g, const machine *m, uint64_t cycle) {
    follow_controls(g, m->controls);
    for (unsigned i = 0; i < PRAVETZ_PADDLES; i++)
        if (cycle >= g->timer_ends[i]) // A timer that still runs does not start anew.
            g->timer_ends[i] = cycle + LEAST_CYCLES + (g->paddles[i] - INT8_MIN) * CYCLES_PER_STEP +
                               (g->paddles[i] == INT8_MAX ? OVERTRAVEL_CYCLES : 0);
}

bool game_port_button(const machine *m, unsigned button) {
    if (m->controls[CONTROL_BUTTON_1 + button])
        return true;
    return button < 2 &&
           (m->controls[CONTROL_MOUSE_LEFT + button] || m->keyboard.down[PRAVETZ_KEY_F1 + button]);
}

void game_port_visit(game_port *g, state *s) {
    state_uints(s, 1, g->timer_ends, UINT64_MAX);
    for (unsigned i = 0; i < PRAVETZ_PADDLES; i++)
        state_int(s, 2 + i, &g->paddles[i], INT8_MIN, INT8_MAX);
    for (unsigned i = 0; i < CONTROL_COUNT; i++)
        state_int(s, 2 + PRAVETZ_PADDLES + i, &g->seen[i], INT8_MIN, UINT16_MAX);
}
