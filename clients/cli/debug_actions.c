#include <inttypes.h>
#include <stdlib.h>

#include "cli/actions.h"

enum {
    USUAL_INSTRUCTIONS = 16,
};

/// The value of a protocol enum whose name ends in the keyword; with none, its first.
static int choice_of(const ProtobufCEnumDescriptor *type, const char *keyword) {
    for (unsigned i = 0; i < type->n_values; i++)
        if (strcasecmp(strrchr(type->values[i].name, '_') + 1, keyword) == 0)
            return type->values[i].value;
    return 0;
}

bool act_registers(job *j, UNUSED const arguments *a) {
    return JOB_CALL(j, CPU, ReadCpu, read_cpu);
}

bool act_register(job *j, const arguments *a) {
    return JOB_CALL(j, CPU, SetRegister, set_register, .name = a->id, .value = a->value);
}

bool act_disassemble(job *j, const arguments *a) {
    return (a->has_address || act_registers(j, a)) &&
           JOB_CALL(j, LISTING, Disassemble, disassemble,
                    .address = a->has_address ? a->address : j->reply->cpu->pc,
                    .count = a->has_count ? a->count : USUAL_INSTRUCTIONS);
}

/// Sets the session's breakpoints again, without those at the arguments' address. `added`, if there
/// is one, takes the place of those of its kind alone.
static bool change_breakpoints(job *j, const arguments *a, Mashzal__Breakpoint *added) {
    if (!act_registers(j, a))
        return false;
    Mashzal__Reply *before = j->reply;
    j->reply = NULL;
    const Mashzal__Cpu *cpu = before->cpu;
    Mashzal__Breakpoint **kept =
        must_allocate(cpu->n_breakpoints + 1, sizeof(Mashzal__Breakpoint *));
    size_t count = 0;
    for (size_t i = 0; i < cpu->n_breakpoints; i++) {
        Mashzal__Breakpoint *old = cpu->breakpoints[i];
        if (old->address != a->address || (added && old->kind != added->kind))
            kept[count++] = old;
    }
    if (added)
        kept[count++] = added;
    bool good = added || count < cpu->n_breakpoints
                    ? JOB_CALL(j, CPU, SetBreakpoints, set_breakpoints, .n_breakpoints = count,
                               .breakpoints = kept)
                    : error_raise(&j->error, ERROR_NOT_FOUND,
                                  "there is no breakpoint at %04" PRIX32, a->address);
    free(kept);
    mashzal_reply_free(before);
    return good;
}

bool act_break(job *j, const arguments *a) {
    int kind = choice_of(&mashzal__breakpoint_kind__descriptor, a->keyword);
    return change_breakpoints(j, a,
                              MASHZAL_MESSAGE(Breakpoint, breakpoint, .kind = kind,
                                              .address = a->address, .length = a->count,
                                              .condition = a->text));
}

bool act_unbreak(job *j, const arguments *a) {
    return a->has_address ? change_breakpoints(j, a, NULL)
                          : JOB_CALL(j, CPU, SetBreakpoints, set_breakpoints);
}

bool act_step(job *j, const arguments *a) {
    return JOB_CALL(j, CPU, Step, step,
                    .kind = choice_of(&mashzal__step_kind__descriptor, a->keyword),
                    .count = a->count);
}
