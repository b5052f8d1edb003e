#include "server/rpc/debug_calls.h"

#include "machines/debug/debug_symbols.h"
#include "proto/wire.h"
#include "server/engine/pacing.h"
#include "server/engine/present.h"
#include "server/history/reverse_run.h"
#include "server/history/reverse_step.h"
#include "server/rpc/call.h"
#include "server/util/arena.h"
#include "server/util/phrase_fields.h"

enum {
    MOST_LISTED = 1000,
    STEP_SECONDS = 10,
    ADDRESSES = 0x10000,
};

_Static_assert((int)BREAK_ON_WRITE == (int)MASHZAL__BREAKPOINT_KIND__BREAKPOINT_KIND_WRITE &&
                   (int)STEP_OUT == (int)MASHZAL__STEP_KIND__STEP_KIND_OUT,
               "debugger.h and mashzal.proto number the kinds alike");

static Mashzal__Register **describe_registers(arena *a, machine *m, const processor_info *info,
                                              register_use use, size_t *count) {
    Mashzal__Register **all =
        arena_messages(a, &mashzal__register__descriptor, info->register_count, count);
    *count = 0;
    for (size_t i = 0; i < info->register_count; i++) {
        const register_info *from = &info->registers[i];
        if (from->use != use)
            continue;
        Mashzal__Register *to = all[(*count)++];
        to->name = (char *)from->name;
        to->help = (char *)from->help;
        to->bits = from->bits;
        to->value = processor_get(m, from);
    }
    return all;
}

static bool reply_cpu(call *c, runner *r, error_info *err) {
    (void)err;
    machine *m = runner_machine(r);
    const debugger *d = runner_debugger(r);
    position at = processor_position(m);
    const processor_info *info = processor_describe(at.kind);
    arena memory = {0};
    Mashzal__Cpu cpu = MASHZAL__CPU__INIT;
    cpu.name = (char *)info->name;
    cpu.space = (char *)m->type->info.spaces[m->type->processor(m).space].name;
    cpu.pc = at.pc;
    cpu.symbol = arena_text(&memory, debug_symbols_near(m, at.pc).text);
    cpu.source_line = arena_text(&memory, debug_symbols_source_line(m, at.pc).text);
    cpu.stack = at.stack;
    cpu.halted = at.halted;
    cpu.cycle = m->now;
    cpu.frame = runner_state(r)->cursor.frame;
    SET_PHRASE(&memory, &cpu, stop_reason, debugger_reason(d, m));
    cpu.registers = describe_registers(&memory, m, info, REGISTER_SHOWN, &cpu.n_registers);
    cpu.flags = describe_registers(&memory, m, info, REGISTER_FLAG, &cpu.n_flags);
    cpu.breakpoints = arena_messages(&memory, &mashzal__breakpoint__descriptor, d->breakpoint_count,
                                     &cpu.n_breakpoints);
    for (size_t i = 0; i < cpu.n_breakpoints; i++) {
        cpu.breakpoints[i]->kind = (Mashzal__BreakpointKind)d->breakpoints[i].kind;
        cpu.breakpoints[i]->address = d->breakpoints[i].first;
        cpu.breakpoints[i]->length = d->breakpoints[i].last - d->breakpoints[i].first + 1;
        cpu.breakpoints[i]->symbol =
            arena_text(&memory, debug_symbols_near(m, d->breakpoints[i].first).text);
        if (d->breakpoints[i].condition)
            cpu.breakpoints[i]->condition =
                (char *)d->conditions[d->breakpoints[i].condition - 1].text;
    }
    bool ok = CALL_REPLY(c, CPU, cpu, &cpu);
    arena_free(&memory);
    return ok;
}

static bool set_register(call *c, runner *r, error_info *err) {
    const Mashzal__SetRegister *wanted = c->request->set_register;
    return call_act(c, r, ACTION(SET_REGISTER, .set_register = wanted->value, .name = wanted->name),
                    err) &&
           reply_cpu(c, r, err);
}

uint16_t debug_calls_describe_instruction(arena *a, machine *m, uint16_t address,
                                          Mashzal__Instruction *to) {
    instruction_words words;
    instruction in = processor_decode(m, address, &words);
    uint8_t *code = arena_allocate(a, in.length, 1);
    for (unsigned i = 0; i < in.length; i++)
        code[i] = processor_peek(m, address + i);
    to->address = address;
    to->code = wire_field((bytes){code, in.length});
    to->text = arena_text(a, words.text);
    SET_PHRASE(a, to, meaning, words.phrase);
    to->label = arena_text(a, debug_symbols_label(m, address).text);
    to->named_text = arena_text(a, debug_symbols_in_instruction(m, words.text, in.flow).text);
    to->source_line = arena_text(a, debug_symbols_source_line(m, address).text);
    if (in.flow == FLOW_JUMP || in.flow == FLOW_CALL) {
        to->flow_case = MASHZAL__INSTRUCTION__FLOW_TARGET;
        to->target = in.target;
    }
    return address + in.length;
}

static bool disassemble(call *c, runner *r, error_info *err) {
    const Mashzal__Disassemble *wanted = c->request->disassemble;
    if (!machine_check_address(wanted->address, err))
        return false;
    if ((uint64_t)wanted->count + wanted->before > MOST_LISTED)
        return error_raise(err, ERROR_TOO_LARGE, "a listing has at most %d instructions",
                           MOST_LISTED);
    machine *m = runner_machine(r);
    unsigned before = wanted->before;
    uint16_t address = processor_look_back(m, wanted->address, &before);
    arena memory = {0};
    Mashzal__Listing listing = MASHZAL__LISTING__INIT;
    listing.instructions = arena_messages(&memory, &mashzal__instruction__descriptor,
                                          before + wanted->count, &listing.n_instructions);
    for (size_t i = 0; i < listing.n_instructions; i++)
        address = debug_calls_describe_instruction(&memory, m, address, listing.instructions[i]);
    bool ok = CALL_REPLY(c, LISTING, listing, &listing);
    arena_free(&memory);
    return ok;
}

static bool read_breakpoint(const Mashzal__Breakpoint *from, breakpoint *to, error_info *err) {
    uint32_t length = GREATER(from->length, 1);
    if ((unsigned)from->kind > BREAK_ON_WRITE)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "there is no kind %d of breakpoint",
                           from->kind);
    if (!machine_check_address(from->address, err))
        return false;
    if (length > ADDRESSES - from->address)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "%u bytes at %04X would pass FFFF, the last address", length,
                           from->address);
    *to = (breakpoint){(breakpoint_kind)from->kind, from->address, from->address + length - 1, 0};
    return true;
}

/// Gives the breakpoint the next of `*used` conditions.
static bool read_condition(const char *text, machine *m, debugger *d, breakpoint *to,
                           unsigned *used, error_info *err) {
    if (!*text)
        return true;
    if (*used == DEBUGGER_MAX_CONDITIONS)
        return error_raise(err, ERROR_TOO_LARGE, "at most %d breakpoints may have conditions",
                           DEBUGGER_MAX_CONDITIONS);
    breakpoint_condition *condition = &d->conditions[*used];
    to->condition = ++*used;
    snprintf(condition->text, sizeof condition->text, "%s", text);
    return expression_compile(&condition->compiled, m, text, true, err);
}

static bool set_breakpoints(call *c, runner *r, error_info *err) {
    const Mashzal__SetBreakpoints *wanted = c->request->set_breakpoints;
    if (wanted->n_breakpoints > DEBUGGER_MAX_BREAKPOINTS)
        return error_raise(err, ERROR_TOO_LARGE, "%zu breakpoints are over the limit of %d",
                           wanted->n_breakpoints, DEBUGGER_MAX_BREAKPOINTS);
    debugger changed = *runner_debugger(r);
    changed.breakpoint_count = wanted->n_breakpoints;
    unsigned conditions = 0;
    for (size_t i = 0; i < wanted->n_breakpoints; i++)
        if (!read_breakpoint(wanted->breakpoints[i], &changed.breakpoints[i], err) ||
            !read_condition(wanted->breakpoints[i]->condition, runner_machine(r), &changed,
                            &changed.breakpoints[i], &conditions, err))
            return false;
    *runner_debugger(r) = changed;
    return reply_cpu(c, r, err);
}

typedef struct steps {
    stepping forward;
    uint64_t deadline;
    reverse_step back;
    reverse_run reverse;
} steps;

static bool step_forward(job *j, runner *r) {
    call *c = call_of(j);
    steps *s = c->scratch;
    debugger *d = runner_debugger(r);
    d->steps = &s->forward;
    runner_run_frame(r);
    d->steps = NULL;
    if (!d->stopped && runner_cycles(r) < s->deadline)
        return false;
    if (!d->stopped)
        debugger_stop(d, runner_machine(r), "the step did not end within 10 seconds");
    reply_cpu(c, r, &j->error);
    return true;
}

static bool step_back(job *j, runner *r) {
    call *c = call_of(j);
    reverse_step *back = &((steps *)c->scratch)->back;
    if (!reverse_step_proceed(back, &runner_state(r)->timeline, &runner_state(r)->cursor,
                              &j->error))
        return false;
    session_state_prune(runner_state(r), c->limits);
    debugger_stop(runner_debugger(r), runner_machine(r),
                  back->fell_short ? "the timeline starts here" : "");
    if (!j->error.code)
        reply_cpu(c, r, &j->error);
    return true;
}

static bool run_back(job *j, runner *r) {
    call *c = call_of(j);
    reverse_run *back = &((steps *)c->scratch)->reverse;
    if (!reverse_run_proceed(back, &runner_state(r)->timeline, &runner_state(r)->cursor, &j->error))
        return false;
    debugger_stop(runner_debugger(r), runner_machine(r),
                  back->found ? back->reason : "the timeline starts here");
    if (!j->error.code)
        reply_cpu(c, r, &j->error);
    return true;
}

static bool begin_running_back(call *c, runner *r, error_info *err) {
    session_state *st = runner_state(r);
    debugger_stop(runner_debugger(r), runner_machine(r), "a step was asked for");
    runner_halt(r);
    runner_interrupt(r, "the session was stepped back");
    c->job.proceed = run_back;
    return reverse_run_begin(&((steps *)c->scratch)->reverse, runner_debugger(r), &st->timeline,
                             &st->cursor, err);
}

static bool step(call *c, runner *r, error_info *err) {
    const Mashzal__Step *wanted = c->request->step;
    if (wanted->kind == MASHZAL__STEP_KIND__STEP_KIND_REVERSE)
        return begin_running_back(c, r, err);
    bool back = wanted->kind == MASHZAL__STEP_KIND__STEP_KIND_BACK;
    uint32_t count = GREATER(wanted->count, 1);
    if (!back && (unsigned)wanted->kind > STEP_OUT)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "there is no kind %d of step",
                           wanted->kind);
    if (back && count > REVERSE_STEP_MOST_STEPS)
        return error_raise(err, ERROR_TOO_LARGE,
                           "%u steps back are over the limit of %d; seek to a frame instead", count,
                           REVERSE_STEP_MOST_STEPS);
    session_state *st = runner_state(r);
    machine *m = runner_machine(r);
    steps *s = c->scratch;
    if (!back && (!debugger_holds(runner_debugger(r), m) || processor_position(m).halted))
        *runner_stepped_from(r) = cursor_moment(&st->cursor);
    debugger_stop(runner_debugger(r), m, "a step was asked for");
    runner_halt(r);
    if (back) {
        present_mark(st);
        runner_interrupt(r, "the session was stepped back");
        c->job.proceed = step_back;
        return reverse_step_begin(&s->back, &st->timeline, &st->cursor, count,
                                  *runner_stepped_from(r), err);
    }
    s->forward = stepping_begin(m, (step_kind)wanted->kind, count);
    s->deadline = runner_cycles(r) + (uint64_t)STEP_SECONDS * m->clock_hz;
    c->job.proceed = step_forward;
    return true;
}

static void end_step(call *c) {
    reverse_step_free(&((steps *)c->scratch)->back);
}

const rpc_method debug_methods[] = {
    RPC(READ_CPU, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = reply_cpu),
    RPC(SET_REGISTER, ROLE_PLAYER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, DROPS_FUTURE, .work = set_register),
    RPC(DISASSEMBLE, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = disassemble),
    RPC(SET_BREAKPOINTS, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, KEEPS_FUTURE, .work = set_breakpoints),
    RPC(STEP, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = step, .finally = end_step, .scratch_bytes = sizeof(steps)),
    RPC_END,
};
