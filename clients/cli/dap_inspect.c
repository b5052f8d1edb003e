#include "cli/dap_inspect.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/text_file.h"
#include "cli/files.h"
#include "cli/script.h"

enum {
    SCOPE_REGISTERS = 1,
    SCOPE_VARIABLES,
    SCOPE_SCREEN,

    STACK_BYTES = 64,
    MOST_VARIABLES = 200,
    SHOWN_BYTES = 8,
    JSR = 0x20,
    CALL = 0xCD,
    CONDITIONAL_CALL = 0xC4,
};

bool dap_threads(adapter *d, UNUSED const json_t *wanted) {
    d->body = json_pack("{s:[{s:i, s:s}]}", "threads", "id", DAP_THREAD, "name", "CPU");
    return true;
}

static bool read_memory(job *j, uint32_t address, uint32_t count) {
    return JOB_CALL(j, MEMORY, ReadMemory, read_memory, .address = address,
                    .count = LESSER(count, 0x10000 - address));
}

static void add_frame(adapter *d, json_t *frames, uint16_t address) {
    const Mashzal__SourceLine *line = line_map_at(dap_program(d), address);
    const Mashzal__Symbol *routine = line_map_routine(dap_program(d), address);
    buffer path = {0};
    if (line)
        line_map_add_path(&path, dap_program(d), line->file, d->job->source_folder);
    json_t *source = line ? json_pack("{s:s, s:s}", "name", files_name(buffer_text(&path)), "path",
                                      buffer_text(&path))
                          : NULL;
    json_array_append_new(
        frames,
        json_pack("{s:i, s:o, s:o*, s:i, s:i}", "id", (int)json_array_size(frames) + 1, "name",
                  routine ? json_string(routine->name) : json_sprintf("%04X", address), "source",
                  source, "line", line ? (int)line->line : 0, "column", line != NULL));
    buffer_free(&path);
}

/// Nothing marks a return address on the stack, so each word counts that follows a call of the
/// program's.
bool dap_stack_trace(adapter *d, UNUSED const json_t *wanted) {
    job *j = d->job;
    if (!JOB_CALL(j, CPU, ReadCpu, read_cpu))
        return false;
    bool is_6502 = strcmp(j->reply->cpu->name, "6502") == 0;
    uint32_t top = j->reply->cpu->stack;
    json_t *frames = json_array();
    d->body = json_pack("{s:o}", "stackFrames", frames);
    add_frame(d, frames, j->reply->cpu->pc);
    if (!read_memory(j, top, is_6502 ? LESSER(STACK_BYTES, 0x200 - top) : STACK_BYTES))
        return false;
    uint8_t stack[STACK_BYTES];
    size_t size = LESSER(j->reply->memory.len, sizeof stack);
    if (size)
        memcpy(stack, j->reply->memory.data, size);
    for (size_t i = 0; i + 1 < size; i += is_6502 ? 1 : 2) {
        uint16_t call = (stack[i] | stack[i + 1] << 8) - (is_6502 ? 2 : 3);
        const Mashzal__SourceLine *line = line_map_at(dap_program(d), call);
        if (!line || !line->is_code || !read_memory(j, call, 1) || !j->reply->memory.len)
            continue;
        uint8_t opcode = *j->reply->memory.data;
        if (is_6502 ? opcode == JSR : opcode == CALL || (opcode & 0xC7) == CONDITIONAL_CALL)
            add_frame(d, frames, call);
    }
    json_object_set_new(d->body, "totalFrames", json_integer((json_int_t)json_array_size(frames)));
    return true;
}

bool dap_scopes(adapter *d, UNUSED const json_t *wanted) {
    static const char *const names[] = {"Registers", "Variables", "Screen"};
    json_t *scopes = json_array();
    for (size_t i = 0; i < COUNT_OF(names); i++)
        json_array_append_new(scopes,
                              json_pack("{s:s, s:i, s:b}", "name", names[i], "variablesReference",
                                        SCOPE_REGISTERS + (int)i, "expensive", false));
    d->body = json_pack("{s:o}", "scopes", scopes);
    return true;
}

static void add_variable(json_t *all, const char *name, json_t *value) {
    json_array_append_new(
        all, json_pack("{s:s, s:o, s:i}", "name", name, "value", value, "variablesReference", 0));
}

static bool add_registers(job *j, json_t *all) {
    if (!JOB_CALL(j, CPU, ReadCpu, read_cpu))
        return false;
    const Mashzal__Cpu *cpu = j->reply->cpu;
    for (size_t i = 0; i < cpu->n_registers + cpu->n_flags; i++) {
        const Mashzal__Register *r =
            i < cpu->n_registers ? cpu->registers[i] : cpu->flags[i - cpu->n_registers];
        add_variable(all, r->name, json_sprintf("%0*" PRIX32, (int)(r->bits + 3) / 4, r->value));
    }
    return true;
}

/// The labels of data, each with the first bytes of its line.
static bool add_labels(adapter *d, json_t *all) {
    const Mashzal__Program *program = dap_program(d);
    for (size_t i = 0; i < program->n_symbols && json_array_size(all) < MOST_VARIABLES; i++) {
        const Mashzal__Symbol *s = program->symbols[i];
        const Mashzal__SourceLine *line = line_map_at(program, s->value);
        if (s->kind != MASHZAL__SYMBOL_KIND__SYMBOL_KIND_ADDRESS || !line || line->is_code ||
            s->value > UINT16_MAX)
            continue;
        if (!read_memory(d->job, s->value,
                         LESSER(line->address + line->size - s->value, SHOWN_BYTES)))
            return false;
        buffer text = {0};
        output_add_hex(&text, (bytes){d->job->reply->memory.data, d->job->reply->memory.len});
        add_variable(all, s->name, json_string(buffer_text(&text)));
        buffer_free(&text);
    }
    return true;
}

static bool add_screen(job *j, json_t *all) {
    if (!JOB_CALL(j, TEXT, ReadText, read_text))
        return false;
    for (bytes rest = bytes_of_text(j->reply->text); rest.size;) {
        bytes row = text_file_next_line(&rest);
        char number[sizeof "18446744073709551615"];
        snprintf(number, sizeof number, "%02zu", json_array_size(all) + 1);
        add_variable(all, number, json_stringn((const char *)row.data, row.size));
    }
    return true;
}

bool dap_variables(adapter *d, const json_t *wanted) {
    json_int_t scope = dap_integer(wanted, "variablesReference");
    json_t *all = json_array();
    d->body = json_pack("{s:o}", "variables", all);
    return scope == SCOPE_REGISTERS   ? add_registers(d->job, all)
           : scope == SCOPE_VARIABLES ? add_labels(d, all)
                                      : add_screen(d->job, all);
}

/// Runs a line of a script, and gives what it prints.
static bool run_step(job *j, const char *line, json_t **printed) {
    script s = {.machine = SCRIPT_KEEPS_MACHINE};
    char *text = NULL;
    size_t size = 0;
    FILE *out = j->out, *notes = j->notes;
    j->out = j->notes = open_memstream(&text, &size);
    bool good = j->out ? script_parse(&s, bytes_of_text(line), &j->error)
                       : error_raise(&j->error, ERROR_SYSTEM, "out of memory");
    for (size_t i = 0; good && i < script_length(&s); i++) {
        const step *next = script_step(&s, i);
        good =
            !next->command->act || command_perform(next->command, j, &next->arguments, "mashzal");
    }
    if (j->out)
        fclose(j->out);
    *printed = json_string(text ? text : "");
    j->out = out;
    j->notes = notes;
    free(text);
    script_free(&s);
    return good;
}

bool dap_set_variable(adapter *d, const json_t *wanted) {
    json_int_t scope = dap_integer(wanted, "variablesReference");
    if (scope == SCOPE_SCREEN)
        return error_raise(&d->job->error, ERROR_UNSUPPORTED, "the screen cannot be typed over");
    buffer line = {0};
    buffer_printf(&line, "%s \"%s\" %s", scope == SCOPE_REGISTERS ? "register" : "poke",
                  dap_string(wanted, "name"), dap_string(wanted, "value"));
    json_t *printed;
    bool good = run_step(d->job, buffer_text(&line), &printed);
    json_decref(printed);
    buffer_free(&line);
    d->body = json_pack("{s:s}", "value", dap_string(wanted, "value"));
    return good;
}

/// In the console, a line that starts with '>' is a step of a script.
bool dap_evaluate(adapter *d, const json_t *wanted) {
    job *j = d->job;
    const char *text = dap_string(wanted, "expression");
    json_t *result = NULL;
    bool is_step = *text == '>' && strcmp(dap_string(wanted, "context"), "repl") == 0;
    bool good = is_step ? run_step(j, text + 1, &result)
                        : JOB_CALL(j, VALUE, Evaluate, evaluate, .expression = (char *)text,
                                   .with_registers = true);
    if (good && !is_step)
        result = json_sprintf("%02" PRIX32, j->reply->value);
    // The step may have moved the machine.
    if (is_step && !d->is_running)
        d->stop_due = "step";
    d->body = json_pack("{s:o?, s:i}", "result", result, "variablesReference", 0);
    return good;
}
