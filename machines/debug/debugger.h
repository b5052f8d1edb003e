// Breakpoints, watchpoints and stepping, for any machine.
//
// An armed debugger runs the machine an instruction at a time and looks at it in between. A board's
// state does not depend on how time is sliced, so that changes nothing; and the cores know nothing of
// it, so it costs nothing while it is not armed. It is no part of a machine's state.
#pragma once

#include "machines/machine.h"

enum {
    DEBUGGER_MAX_BREAKPOINTS = 64,
};

/// The numbers are those of BreakpointKind in proto/mashzal.proto.
typedef enum breakpoint_kind {
    BREAK_ON_EXECUTE,
    BREAK_ON_READ,
    BREAK_ON_WRITE,
} breakpoint_kind;

typedef struct breakpoint {
    breakpoint_kind kind;
    uint16_t first, last;
} breakpoint;

/// Where a run is to stop by itself, besides at breakpoints.
typedef enum debugger_goal {
    GOAL_NONE,
    GOAL_STEP_INTO,
    GOAL_STEP_OVER,
    GOAL_STEP_OUT,
    GOAL_ADDRESS,
} debugger_goal;

typedef enum debugger_stop {
    STOP_NONE,
    STOP_AT_GOAL,
    STOP_AT_BREAKPOINT,
} debugger_stop;

/// A zeroed debugger is not armed.
typedef struct debugger {
    breakpoint breakpoints[DEBUGGER_MAX_BREAKPOINTS];
    unsigned breakpoint_count;
    debugger_goal goal;
    /// Set by a run that stops, which also drops the goal. The owner clears it to go on; the
    /// instruction at which it stopped is then run, not stopped at again.
    debugger_stop stop;
    char reason[80]; ///< For people: "breakpoint at 0100", "0103 wrote to 7600".
} debugger;

static inline bool debugger_armed(const debugger *d) {
    return d->breakpoint_count || d->goal != GOAL_NONE;
}

/// Sets a goal from the machine's present state. `argument` is a count of steps, or the address.
void debugger_aim(debugger *d, const machine *m, debugger_goal goal, uint32_t argument);

/// As machine_run, but it also ends when it sets `stop`.
bool debugger_run(debugger *d, machine *m, uint64_t until);

/// Runs one instruction, or one moment of a halt, but not past `until`. True if a frame ended.
bool debugger_step(machine *m, uint64_t until);
