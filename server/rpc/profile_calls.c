#include "server/rpc/profile_calls.h"

#include <stdlib.h>

#include "machines/debug/debug_symbols.h"
#include "server/rpc/debug_calls.h"
#include "server/util/arena.h"

enum {
    ADDRESSES = 0x10000,
    MOST_TRACED = 10000,
    /// Fewer than any of the CPUs runs in a frame, unless it is halted.
    INSTRUCTIONS_A_FRAME = 500,
};

typedef struct past past;

/// Runs the machine for a beat or more, and tells whether a frame has ended.
typedef bool past_runner(past *p, machine *m, uint64_t until);

/// A copy of the timeline up to the present, and what is learnt from it.
struct past {
    timeline timeline;
    cursor cursor;
    moment first, present;
    bool is_playing; ///< The cursor has come to `first`.

    blob *debug_info; ///< The present program's.
    uint64_t *counts, *cycles;

    /// A trace plays its stretch twice: to count the instructions, and then to list the last.
    uint64_t done, skipped;
    arena memory;
    Mashzal__Listing *listing;
};

static bool copy_past(past *p, runner *r, uint64_t first_frame, error_info *err) {
    const session_state *st = runner_state(r);
    moment first = moment_of_frame(first_frame), start = timeline_start(&st->timeline);
    p->present = cursor_moment(&st->cursor);
    p->first = moment_compare(first, start) < 0 ? start : first;
    blob_assign(&p->debug_info, runner_machine(r)->debug_info);
    return timeline_copy(&p->timeline, &st->timeline, err);
}

/// Plays about a frame. True at the present, or with `err` set.
static bool play(past *p, past_runner *run, error_info *err) {
    cursor *c = &p->cursor;
    if (!p->is_playing) {
        if (!timeline_rewind(&p->timeline, c, p->first, err))
            return true;
        p->is_playing = timeline_play(&p->timeline, c, p->first);
        return false;
    }
    for (bool frame_ended = false; !frame_ended; c->frame += frame_ended) {
        uint64_t until = timeline_catch_up(&p->timeline, c, UINT64_MAX);
        if (moment_compare(cursor_moment(c), p->present) >= 0)
            return true;
        if (c->frame == p->present.frame && c->offset == p->present.offset)
            until = LESSER(until, p->present.cycle);
        do
            frame_ended = run(p, c->machine, until);
        while (!frame_ended && c->machine->now < until);
    }
    return false;
}

static void end_past(call *c) {
    past *p = c->scratch;
    timeline_free(&p->timeline);
    machine_free(p->cursor.machine);
    blob_release(p->debug_info);
    arena_free(&p->memory);
}

// Profile.

static bool begin_profile(call *c, runner *r, error_info *err) {
    past *p = c->scratch;
    p->counts = arena_allocate(&p->memory, ADDRESSES, sizeof *p->counts);
    p->cycles = arena_allocate(&p->memory, ADDRESSES, sizeof *p->cycles);
    return copy_past(p, r, c->request->profile->first_frame, err);
}

/// A program that came as source begins with its load. Of any other, symbols may have been read at
/// any time.
static bool runs_present_program(const past *p, const machine *m) {
    debug_info present = debug_info_open(p->debug_info), then = debug_info_open(m->debug_info);
    return !m->waiting_program && (!present.is_assembled || debug_info_same_lines(&present, &then));
}

static bool count_beats(past *p, machine *m, uint64_t until) {
    if (!runs_present_program(p, m))
        return machine_run(m, until);
    beat b;
    do {
        uint64_t start = m->now;
        b = processor_beat(m, until, false);
        // A halted CPU already points past its HLT.
        p->cycles[(uint16_t)(b.before.pc - (b.before.halted && b.before.kind != PROCESSOR_6502))] +=
            m->now - start;
        p->counts[b.before.pc] += b.completed && !b.before.interrupted && !b.before.halted;
    } while (!b.frame_ended && m->now < until);
    return b.frame_ended;
}

static bool play_profile(call *c, error_info *err) {
    past *p = c->scratch;
    if (!play(p, count_beats, err) || err->code)
        return err->code;
    Mashzal__Usage usage = MASHZAL__USAGE__INIT;
    usage.first_frame = p->first.frame;
    size_t count = 0;
    for (size_t address = 0; address < ADDRESSES; address++)
        count += p->cycles[address] != 0;
    usage.addresses =
        arena_messages(&p->memory, &mashzal__address_usage__descriptor, count, &usage.n_addresses);
    for (size_t address = 0, i = 0; address < ADDRESSES; address++) {
        if (!p->cycles[address])
            continue;
        Mashzal__AddressUsage *to = usage.addresses[i++];
        to->address = address;
        to->count = p->counts[address];
        to->cycles = p->cycles[address];
    }
    CALL_REPLY(c, USAGE, usage, &usage);
    return true;
}

// Trace.

static bool begin_trace(call *c, runner *r, error_info *err) {
    uint32_t count = c->request->trace->count;
    if (count > MOST_TRACED)
        return error_raise(err, ERROR_TOO_LARGE, "a listing has at most %d instructions",
                           MOST_TRACED);
    uint64_t frame = runner_state(r)->cursor.frame;
    return copy_past(c->scratch, r, frame - LESSER(frame, 1 + count / INSTRUCTIONS_A_FRAME), err);
}

static char *describe_registers(arena *a, machine *m) {
    const processor_info *info = processor_describe(processor_position(m).kind);
    buffer text = {0};
    for (const register_info *r = info->registers; r < info->registers + info->register_count;
         r++) {
        if (r->use == REGISTER_SHOWN && strcmp(r->name, "PC") != 0 && !strchr(r->name, '\''))
            buffer_printf(&text, "%s%s=%0*X", text.size ? " " : "", r->name, (int)r->bits / 4,
                          processor_get(m, r));
        else if (r->use == REGISTER_FLAG && processor_get(m, r))
            buffer_printf(&text, " %s", r->name);
    }
    char *copy = arena_text(a, buffer_text(&text));
    buffer_free(&text);
    return copy;
}

static bool trace_beat(past *p, machine *m, uint64_t until) {
    bool is_listed =
        p->listing && p->done >= p->skipped && p->done - p->skipped < p->listing->n_instructions;
    Mashzal__Instruction *to = is_listed ? p->listing->instructions[p->done - p->skipped] : NULL;
    position at = processor_position(m);
    if (to && (!to->code.len || to->address != at.pc) && !at.halted && !at.interrupted) {
        debug_calls_describe_instruction(&p->memory, m, at.pc, to);
        to->cycle = m->now;
    }
    beat b = processor_beat(m, until, false);
    if (to && b.completed) {
        to->address = at.pc;
        to->registers = describe_registers(&p->memory, m);
    }
    p->done += b.completed;
    return b.frame_ended;
}

static bool play_trace(call *c, error_info *err) {
    past *p = c->scratch;
    if (!play(p, trace_beat, err) || err->code)
        return err->code;
    if (p->listing) {
        CALL_REPLY(c, LISTING, listing, p->listing);
        return true;
    }
    uint64_t count = c->request->trace->count, span = p->present.frame - p->first.frame;
    moment start = timeline_start(&p->timeline);
    if (p->done < count && moment_compare(start, p->first) < 0) {
        // The CPU has been halted, so look four times as far back.
        uint64_t further = 3 * span + 1;
        p->first = p->first.frame > start.frame + further
                       ? moment_of_frame(p->first.frame - further)
                       : start;
    } else {
        p->skipped = p->done - LESSER(p->done, count);
        p->listing = arena_message(&p->memory, &mashzal__listing__descriptor);
        p->listing->instructions =
            arena_messages(&p->memory, &mashzal__instruction__descriptor, p->done - p->skipped,
                           &p->listing->n_instructions);
    }
    p->done = 0;
    p->is_playing = false;
    return false;
}

const rpc_method profile_methods[] = {
    RPC(PROFILE, ROLE_OWNER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .work = begin_profile, .background = play_profile, .finally = end_past,
        .scratch_bytes = sizeof(past)),
    RPC(TRACE, ROLE_OWNER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .work = begin_trace, .background = play_trace, .finally = end_past,
        .scratch_bytes = sizeof(past)),
    RPC_END,
};
