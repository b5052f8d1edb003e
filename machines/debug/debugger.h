// Breakpoints, watchpoints and stepping, for any machine.
//
// An armed debugger runs the machine a beat at a time and looks at it in between. A board's state
// does not depend on how time is sliced, so that changes nothing; and the cores know nothing of it,
// so it costs nothing while it is not armed. It is no part of a machine's state.
#pragma once

#include "machines/debug/expression.h"

enum {
    DEBUGGER_MAX_BREAKPOINTS = 64,
    DEBUGGER_MAX_CONDITIONS = 16,
    STEPPING_MAX_CALLS = 64,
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
    uint8_t condition; ///< 1 more than its index among the debugger's conditions, or 0 for none.
} breakpoint;

typedef struct breakpoint_condition {
    expression compiled;
    char text[EXPRESSION_MOST_TEXT + 1];
} breakpoint_condition;

/// The numbers are those of StepKind in proto/mashzal.proto.
typedef enum step_kind {
    STEP_INTO,
    STEP_OVER,
    STEP_OUT,
} step_kind;

/// Steps that are under way.
typedef struct stepping {
    step_kind kind;
    uint32_t left;

    // Private to stepping.c.
    position from;       ///< Where the present step began.
    uint16_t resumes_at; ///< After the call or interrupt that is being stepped over.
    bool detour;         ///< That is an interrupt, and the instruction itself is still to come.
    /// The stack before each call that has not returned yet, the outermost first.
    uint16_t calls[STEPPING_MAX_CALLS];
    unsigned depth;
} stepping;

stepping stepping_begin(machine *m, step_kind kind, uint32_t count);
/// A step over a call that the caller is about to make, and that returns to the present place.
stepping stepping_begin_call(machine *m);
/// Takes note of a completed and decoded beat. True if it ended the last step.
bool stepping_follow(stepping *s, const beat *b);

/// A zeroed debugger is not armed.
typedef struct debugger {
    breakpoint breakpoints[DEBUGGER_MAX_BREAKPOINTS];
    unsigned breakpoint_count;
    breakpoint_condition conditions[DEBUGGER_MAX_CONDITIONS];
    /// Where to stop besides. Whoever sets these takes them back.
    const uint16_t *destination;
    stepping *steps;

    /// Set by a run that stops. The owner clears it to go on; the instruction at which it stopped
    /// is then run, not stopped at again.
    bool stopped;

    // Private.
    char reason[640];    ///< A phrase.
    uint64_t seen_cycle; ///< The last place that was looked at.
    uint16_t seen_pc;
    bool has_seen;
} debugger;

/// As machine_run, but it also ends when it sets `stopped`, which may be at once.
bool debugger_run(debugger *d, machine *m, uint64_t until);

/// Counts the machine as stopped where it is.
void debugger_stop(debugger *d, machine *m, const char *reason);

/// Whether it has stopped, and nothing has moved the machine since.
bool debugger_holds(const debugger *d, machine *m);

/// Why it holds the machine, for people: "breakpoint at 0100", "0103 wrote to 7600". Empty if it
/// does not, and after steps that ended as asked.
const char *debugger_reason(const debugger *d, machine *m);
