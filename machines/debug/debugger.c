#include "machines/debug/debugger.h"

#include "machines/debug/debug_symbols.h"

static void note_seen(debugger *d, const machine *m, uint16_t pc) {
    d->has_seen = true;
    d->seen_cycle = m->now;
    d->seen_pc = pc;
}

static bool has_seen(const debugger *d, machine *m) {
    return d->has_seen && d->seen_cycle == m->now && d->seen_pc == processor_position(m).pc;
}

void debugger_stop(debugger *d, machine *m, const char *reason) {
    d->stopped = true;
    phrase_format(d->reason, sizeof d->reason, "%s", reason);
    note_seen(d, m, processor_position(m).pc);
}

bool debugger_holds(const debugger *d, machine *m) {
    return d->stopped && has_seen(d, m);
}

const char *debugger_reason(const debugger *d, machine *m) {
    return debugger_holds(d, m) ? d->reason : "";
}

#define STOP(d, ...) \
    ((d)->stopped = true, phrase_format((d)->reason, sizeof(d)->reason, __VA_ARGS__))

static bool breaks_on(const debugger *d, machine *m, breakpoint_kind kind, uint16_t address) {
    for (const breakpoint *b = d->breakpoints; b < d->breakpoints + d->breakpoint_count; b++)
        if (b->kind == kind && b->first <= address && address <= b->last &&
            (!b->condition || expression_evaluate(&d->conditions[b->condition - 1].compiled, m)))
            return true;
    return false;
}

static bool watches_memory(const debugger *d) {
    for (unsigned i = 0; i < d->breakpoint_count; i++)
        if (d->breakpoints[i].kind != BREAK_ON_EXECUTE)
            return true;
    return false;
}

/// An instruction that an interrupt puts off is stopped at when its turn comes.
static void check_arrival(debugger *d, machine *m, position at) {
    if (at.halted || at.interrupted)
        return;
    if (breaks_on(d, m, BREAK_ON_EXECUTE, at.pc))
        STOP(d, "breakpoint at %s", debug_symbols_describe(m, at.pc).text);
    else if (d->destination && *d->destination == at.pc)
        STOP(d, "reached %s", debug_symbols_describe(m, at.pc).text);
}

static void check_accesses(debugger *d, machine *m, const beat *b) {
    for (unsigned i = 0; i < b->done.access_count; i++) {
        memory_access a = b->done.accesses[i];
        if (breaks_on(d, m, a.writes ? BREAK_ON_WRITE : BREAK_ON_READ, a.address)) {
            symbol_text from = debug_symbols_describe(m, b->before.pc),
                        to = debug_symbols_describe(m, a.address);
            if (b->before.interrupted)
                STOP(d,
                     a.writes ? "an interrupt at %s wrote to %s"
                              : "an interrupt at %s read from %s",
                     from.text, to.text);
            else
                STOP(d, a.writes ? "%s wrote to %s" : "%s read from %s", from.text, to.text);
            return;
        }
    }
}

/// Of several reasons, the later here is the one given.
static void check_beat(debugger *d, machine *m, const beat *b) {
    if (d->steps && b->frame_ended && b->after.halted && !b->after.interrupted)
        STOP(d, "the CPU is halted");
    if (!b->completed)
        return;
    if (d->steps && stepping_follow(d->steps, b))
        STOP(d, "%s", "");
    // The rounds of LDIR are one instruction.
    if (b->done.flow != FLOW_REPEAT || b->after.pc != b->before.pc)
        check_arrival(d, m, b->after);
    check_accesses(d, m, b);
}

bool debugger_run(debugger *d, machine *m, uint64_t until) {
    if (!d->breakpoint_count && !d->destination && !d->steps)
        return machine_run(m, until);
    // A jump or a program that was loaded may have put the CPU right on a breakpoint.
    if (!has_seen(d, m))
        check_arrival(d, m, processor_position(m));
    bool decode = d->steps || watches_memory(d), frame_ended = false;
    while (!d->stopped && !frame_ended && m->now < until) {
        beat b = processor_beat(m, until, decode);
        frame_ended = b.frame_ended;
        check_beat(d, m, &b);
    }
    note_seen(d, m, processor_position(m).pc);
    return frame_ended;
}
