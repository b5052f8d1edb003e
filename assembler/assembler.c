#include "assembler/assembler.h"

#include <stdlib.h>

#include "assembler/conditions.h"
#include "assembler/diagnostics.h"
#include "assembler/directives.h"
#include "assembler/output.h"
#include "assembler/scopes.h"
#include "assembler/sources.h"
#include "assembler/statement.h"
#include "assembler/symbols.h"

enum {
    MOST_PASSES = 32,
    LOOK_AHEAD = 3, ///< Tokens that end a line.
};

static void enter_machine_names(assembler *a) {
    const asm_target *target = a->request->target;
    for (size_t i = 0; i < target->name_count; i++) {
        const asm_name *name = &target->names[i];
        symbol *s = symbols_enter(a, SYMBOL_MACHINE, NULL, span_of(name->name));
        if (s)
            s->value.number = name->value;
    }
}

/// False if the source cannot be read.
static bool run_pass(assembler *a, asm_cpu mnemonics) {
    pool_free(&a->pass.pool);
    a->pass = (pass_state){
        .mnemonics = mnemonics, .rules = {a->cpu != ASM_6502, a->cpu != ASM_6502}, .radix = 10};
    a->pass_number++;
    a->diagnostics.size = a->result->error_count = 0;
    output_begin_pass(a);
    if (!sources_begin(a))
        return false;
    while (sources_next_line(a))
        statement_assemble_line(a);
    conditions_end_pass(a);
    scopes_end_pass(a);
    statement_end_pass(a);
    symbols_end_pass(a);
    return true;
}

static void run_passes(assembler *a) {
    asm_cpu mnemonics = a->cpu;
    while (run_pass(a, mnemonics) && !a->stopped) {
        bool moved = output_end_pass(a);
        const symbol *changed = a->pass.changed, *unknown = a->pass.unknown;
        if (a->pass_number == 1 && a->pass.intel_only && !a->pass.zilog_only) {
            mnemonics = ASM_8080;
        } else if (!changed && !moved && !a->pass.has_undefined) {
            if (unknown && !a->result->error_count)
                asm_error_from(a, unknown->origin,
                               "`%s` is defined in terms of itself; give it a value of its own",
                               quote(unknown->name).text);
            return;
        } else if (a->pass_number == MOST_PASSES) {
            a->diagnostics.size = a->result->error_count = 0;
            asm_error_from(a, changed ? changed->origin : origin_at(a, NULL),
                           "this value changes with every pass; define what ORG, DS and IF use "
                           "above them");
            return;
        }
    }
}

assembly *assemble(const asm_request *request) {
    assembler *a = must_allocate(1, sizeof *a);
    assembly *result = a->result = must_allocate(1, sizeof *result);
    a->request = request;
    a->cpu = request->target->cpu;
    a->tokens = must_allocate(LINE_MOST_BYTES + LOOK_AHEAD, sizeof(token));
    directives_enter(a);
    enter_machine_names(a);

    run_passes(a);

    output_finish(a);
    symbols_finish(a);
    diagnostics_finish(a);
    sources_finish(a);
    buffer *arrays[] = {&a->files, &a->expanded,   &a->substituted, &a->symbols,
                        &a->lines, &a->lone_words, &a->diagnostics};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        buffer_free(arrays[i]);
    pool_free(&a->pass.pool);
    free(a->buckets);
    free(a->tokens);
    free(a);
    return result;
}

void assembly_free(assembly *result) {
    if (result)
        pool_free(&result->pool);
    free(result);
}
