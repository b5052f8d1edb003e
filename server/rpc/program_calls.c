#include "server/rpc/program_calls.h"

#include "base/utf8.h"
#include "machines/debug/expression.h"
#include "proto/wire.h"
#include "server/engine/pacing.h"
#include "server/rpc/program_load.h"
#include "server/util/phrase_fields.h"

enum {
    MICROSECONDS = 1000000,
    USUAL_CALL_SECONDS = 10,
    MOST_REGISTERS = 32,
};

_Static_assert((int)DEBUG_CONSTANT == (int)MASHZAL__SYMBOL_KIND__SYMBOL_KIND_CONSTANT,
               "debug_info.h and mashzal.proto number the kinds alike");

static char *valid_text(arena *a, const char *text) {
    size_t size = strlen(text) + 1;
    char *copy = arena_allocate(a, size, 1);
    utf8_copy(copy, size, text);
    return copy;
}

/// A damaged record could make its one string count for many, so the reply is bounded by its size.
static Mashzal__Program *describe_program(arena *a, const blob *packed, bool with_sources) {
    debug_info info = debug_info_open(packed);
    size_t room = info.strings.size;
    Mashzal__Program *to = arena_message(a, &mashzal__program__descriptor);
    to->files = arena_messages(a, &mashzal__file__descriptor, info.file_count, &to->n_files);
    for (size_t i = 0; i < to->n_files; i++) {
        debug_file file = debug_info_file(&info, i);
        size_t size = strlen(file.path) + file.contents.size;
        if (size > room)
            continue;
        room -= size;
        to->files[i]->name = valid_text(a, file.path);
        to->files[i]->contents = wire_field(with_sources ? file.contents : (bytes){0});
    }
    to->symbols =
        arena_messages(a, &mashzal__symbol__descriptor, info.symbol_count, &to->n_symbols);
    for (size_t i = 0; i < to->n_symbols; i++) {
        debug_symbol s = debug_info_symbol(&info, i);
        if (strlen(s.name) > room)
            continue;
        room -= strlen(s.name);
        to->symbols[i]->name = valid_text(a, s.name);
        to->symbols[i]->value = s.value;
        to->symbols[i]->kind = (Mashzal__SymbolKind)s.kind;
    }
    to->lines = arena_messages(a, &mashzal__source_line__descriptor, info.line_count, &to->n_lines);
    for (size_t i = 0; i < to->n_lines; i++) {
        debug_line from = debug_info_line(&info, i);
        Mashzal__SourceLine *line = to->lines[i];
        line->file = from.file;
        line->line = from.line;
        line->address = from.address;
        line->size = from.size;
        line->is_code = from.is_code;
        line->least_cycles = from.least_cycles;
        line->most_cycles = from.most_cycles;
    }
    return to;
}

// Assemble.

static void describe_diagnostics(arena *a, const assembly *result, Mashzal__Program *to) {
    to->diagnostics = arena_messages(a, &mashzal__diagnostic__descriptor, result->diagnostic_count,
                                     &to->n_diagnostics);
    for (size_t i = 0; i < to->n_diagnostics; i++) {
        const asm_diagnostic *from = &result->diagnostics[i];
        Mashzal__Diagnostic *d = to->diagnostics[i];
        d->file = from->position.file;
        d->line = from->position.line;
        d->column = from->position.column;
        d->macro_file = from->macro_line.file;
        d->macro_line = from->macro_line.line;
        d->is_warning = from->is_warning;
        SET_PHRASE(a, d, message, from->error.phrase);
    }
}

static bool reply_assembled(call *c, arena *memory, const source_build *build) {
    const assembly *result = build->assembly;
    Mashzal__Program *program = describe_program(memory, build->debug_info, false);
    describe_diagnostics(memory, result, program);
    if (!result->error_count) {
        program->address = result->first;
        program->code = wire_field((bytes){result->memory + result->first, result->size});
        program->entry = result->entry;
    }
    return CALL_REPLY(c, PROGRAM, program, program);
}

static bool assemble_files(call *c, error_info *err) {
    const Mashzal__Assemble *wanted = c->request->assemble;
    arena memory = {0};
    media_file *files = arena_allocate(&memory, wanted->n_files + 1, sizeof *files);
    bool ok = true;
    for (size_t i = 0; ok && i < wanted->n_files; i++) {
        ok = call_check_file(c, wanted->files[i], err);
        files[i] = (media_file){wanted->files[i]->name, wire_bytes(wanted->files[i]->contents)};
    }
    source_build build = {0};
    ok = ok && program_load_check_size(c, files, wanted->n_files, err) &&
         source_build_run(&build, *(const board **)c->scratch, files, wanted->n_files, err) &&
         reply_assembled(c, &memory, &build);
    source_build_free(&build);
    arena_free(&memory);
    return ok;
}

static bool begin_assembling(call *c, error_info *err) {
    c->blocking = assemble_files;
    *(const board **)c->scratch = program_load_board(c, err);
    return !err->code;
}

// GetProgram.

static bool reply_program(call *c, error_info *err) {
    (void)err;
    arena memory = {0};
    bool ok = CALL_REPLY(
        c, PROGRAM, program,
        describe_program(&memory, *(blob **)c->scratch, c->request->get_program->with_sources));
    arena_free(&memory);
    return ok;
}

static bool take_program(call *c, runner *r, error_info *err) {
    (void)err;
    blob_assign(c->scratch, runner_machine(r)->debug_info);
    c->blocking = reply_program;
    return true;
}

static void release_program(call *c) {
    blob_assign(c->scratch, NULL);
}

// Evaluate.

static bool evaluate(call *c, runner *r, error_info *err) {
    const Mashzal__Evaluate *wanted = c->request->evaluate;
    machine *m = runner_machine(r);
    expression e;
    return expression_compile(&e, m, wanted->expression, wanted->with_registers, err) &&
           CALL_REPLY(c, VALUE, value, expression_evaluate(&e, m));
}

// CallRoutine.

typedef struct routine_call {
    stepping steps;
    uint64_t start_cycles, start_frames, deadline;
} routine_call;

static bool run_routine(job *j, runner *r) {
    call *c = call_of(j);
    routine_call *routine = c->scratch;
    debugger *d = runner_debugger(r);
    d->steps = &routine->steps;
    runner_run_frame(r);
    d->steps = NULL;
    if (!d->stopped && runner_cycles(r) < routine->deadline)
        return false;
    machine *m = runner_machine(r);
    if (!d->stopped)
        debugger_stop(d, m, "");
    arena memory = {0};
    Mashzal__Ran ran = MASHZAL__RAN__INIT;
    ran.found = !routine->steps.left;
    ran.cycles = runner_cycles(r) - routine->start_cycles;
    ran.microseconds = ran.cycles * MICROSECONDS / m->clock_hz;
    ran.frames = runner_frames(r) - routine->start_frames;
    SET_PHRASE(&memory, &ran, stop_reason, ran.found ? "" : debugger_reason(d, m));
    CALL_REPLY(c, RAN, ran, &ran);
    arena_free(&memory);
    return true;
}

static bool check_registers(machine *m, const Mashzal__CallRoutine *wanted, error_info *err) {
    if (wanted->n_registers > MOST_REGISTERS)
        return error_raise(err, ERROR_TOO_LARGE, "a call may set %d registers", MOST_REGISTERS);
    for (size_t i = 0; i < wanted->n_registers; i++)
        if (!processor_check(m, wanted->registers[i]->name, wanted->registers[i]->value, err))
            return false;
    return true;
}

/// Does what the CPU's own call does, with the present instruction as the place to return to.
static bool push_return_address(call *c, runner *r, error_info *err) {
    machine *m = runner_machine(r);
    position at = processor_position(m);
    bool is_6502 = at.kind == PROCESSOR_6502;
    unsigned mask = processor_describe(at.kind)->stack_mask;
    uint16_t pushed = at.pc - is_6502;
    char *space = (char *)m->type->info.spaces[m->type->processor(m).space].name;
    for (unsigned depth = 1; depth <= 2; depth++) {
        uint16_t address = (at.stack & ~mask) | ((at.stack - depth) & mask);
        uint8_t value = depth == 1 ? pushed >> 8 : pushed;
        if (!call_act(c, r, ACTION(POKE, .poke = {1, &value}, .name = space, .value = address),
                      err))
            return false;
        if (processor_peek(m, address) != value)
            return error_raise(
                err, ERROR_INVALID_ARGUMENT,
                "the stack at %04X is not in RAM; set SP, or let the machine start first", address);
    }
    return call_act(
        c, r, ACTION(SET_REGISTER, .set_register = (at.stack - 2 - is_6502) & mask, .name = "SP"),
        err);
}

static bool call_routine(call *c, runner *r, error_info *err) {
    const Mashzal__CallRoutine *wanted = c->request->call_routine;
    machine *m = runner_machine(r);
    uint64_t time =
        wanted->microseconds
            ? wanted->microseconds
            : (uint64_t)LESSER(USUAL_CALL_SECONDS, c->limits->run_seconds) * MICROSECONDS;
    if (time > (uint64_t)c->limits->run_seconds * MICROSECONDS)
        return error_raise(err, ERROR_TOO_LARGE, "a run of %.12g seconds is over the limit of %u",
                           (double)time / MICROSECONDS, c->limits->run_seconds);
    if (!machine_check_address(wanted->address, err) || !check_registers(m, wanted, err))
        return false;
    debugger_stop(runner_debugger(r), m, N_("a routine was called"));
    runner_halt(r);
    for (size_t i = 0; i < wanted->n_registers; i++) {
        const Mashzal__SetRegister *set = wanted->registers[i];
        if (!call_act(c, r, ACTION(SET_REGISTER, .set_register = set->value, .name = set->name),
                      err))
            return false;
    }
    routine_call *routine = c->scratch;
    routine->steps = stepping_begin_call(m);
    if (!push_return_address(c, r, err) ||
        !call_act(c, r, ACTION(JUMP, .jump = wanted->address), err))
        return false;
    routine->start_cycles = runner_cycles(r);
    routine->start_frames = runner_frames(r);
    routine->deadline = runner_cycles(r) + (uint64_t)((double)time * m->clock_hz / MICROSECONDS);
    c->job.proceed = run_routine;
    return true;
}

const rpc_method program_methods[] = {
    RPC(ASSEMBLE, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .before = begin_assembling, .scratch_bytes = sizeof(const board *)),
    RPC(GET_PROGRAM, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_HEAVY,
        KEEPS_FUTURE, .work = take_program, .finally = release_program,
        .scratch_bytes = sizeof(blob *)),
    RPC(EVALUATE, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = evaluate),
    RPC(CALL_ROUTINE, ROLE_OWNER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, DROPS_FUTURE, .work = call_routine, .scratch_bytes = sizeof(routine_call)),
    RPC_END,
};
