#include "cli/dap_control.h"

#include <stdlib.h>

enum {
    MOST_STEPS_IN_LINE = 10000,
    /// How far back a step looks for the line before, as over a call of the firmware.
    NEAR_TRACE = 100,
    FAR_TRACE = 10000,
};

// ---- Breakpoints

static bool is_same_file(adapter *d, uint32_t file, const char *real_path) {
    buffer path = {0};
    line_map_add_path(&path, dap_program(d), file, d->job->source_folder);
    char *real = realpath(buffer_text(&path), NULL);
    bool same = real && real_path && strcmp(real, real_path) == 0;
    free(real);
    buffer_free(&path);
    return same;
}

/// The first code on that line or after it, or NULL.
static const Mashzal__SourceLine *find_line(const Mashzal__Program *program, uint32_t file,
                                            json_int_t number) {
    const Mashzal__SourceLine *best = NULL;
    for (size_t i = 0; i < program->n_lines; i++) {
        const Mashzal__SourceLine *line = program->lines[i];
        if (line->file == file && line->is_code && line->line >= number &&
            (!best || line->line < best->line))
            best = line;
    }
    return best;
}

static bool send_breakpoints(adapter *d) {
    buffer points = {0}, pointers = {0};
    for (void *file = json_object_iter(d->breakpoints); file;
         file = json_object_iter_next(d->breakpoints, file)) {
        const json_t *all = json_object_iter_value(file);
        for (size_t i = 0; i < json_array_size(all); i++) {
            Mashzal__Breakpoint point = MASHZAL__BREAKPOINT__INIT;
            point.address = dap_integer(json_array_get(all, i), "address");
            point.condition = (char *)dap_string(json_array_get(all, i), "condition");
            buffer_add(&points, &point, sizeof point);
        }
    }
    size_t count = points.size / sizeof(Mashzal__Breakpoint);
    for (size_t i = 0; i < count; i++)
        buffer_add(&pointers, &(Mashzal__Breakpoint *){(Mashzal__Breakpoint *)points.data + i},
                   sizeof(void *));
    bool good = buffer_check(&pointers, &d->job->error) &&
                JOB_CALL(d->job, CPU, SetBreakpoints, set_breakpoints, .n_breakpoints = count,
                         .breakpoints = (Mashzal__Breakpoint **)pointers.data);
    buffer_free(&points);
    buffer_free(&pointers);
    return good;
}

bool dap_set_breakpoints(adapter *d, const json_t *wanted) {
    const char *path = dap_string(json_object_get(wanted, "source"), "path");
    char *real_path = realpath(path, NULL);
    uint32_t file = 0;
    while (file < dap_program(d)->n_files && !is_same_file(d, file, real_path))
        file++;
    free(real_path);
    json_t *kept = json_array(), *answers = json_array();
    json_object_set_new(d->breakpoints, path, kept);
    d->body = json_pack("{s:o}", "breakpoints", answers);
    const json_t *asked = json_object_get(wanted, "breakpoints");
    for (size_t i = 0; i < json_array_size(asked); i++) {
        const json_t *point = json_array_get(asked, i);
        const Mashzal__SourceLine *line =
            find_line(dap_program(d), file, dap_integer(point, "line"));
        const char *refusal = line ? NULL : "the program has no code from this line on";
        if (line)
            json_array_append_new(kept, json_pack("{s:i, s:s}", "address", (int)line->address,
                                                  "condition", dap_string(point, "condition")));
        // One at a time, so that a faulty condition spoils only its own.
        bool verified = line && send_breakpoints(d);
        if (line && !verified) {
            json_array_remove(kept, json_array_size(kept) - 1);
            refusal = d->job->error.message;
        }
        json_array_append_new(answers,
                              json_pack("{s:b, s:I, s:s*}", "verified", verified, "line",
                                        line ? (json_int_t)line->line : dap_integer(point, "line"),
                                        "message", refusal));
    }
    return send_breakpoints(d);
}

// ---- Running

bool dap_continue(adapter *d, UNUSED const json_t *wanted) {
    d->body = json_pack("{s:b}", "allThreadsContinued", true);
    d->is_running = JOB_CALL(d->job, NOTHING, SetPaused, set_paused, .paused = false);
    return d->is_running;
}

bool dap_pause(adapter *d, UNUSED const json_t *wanted) {
    d->stop_due = "pause";
    return JOB_CALL(d->job, NOTHING, SetPaused, set_paused, .paused = true);
}

static bool take_step(adapter *d, Mashzal__StepKind kind, uint32_t count) {
    d->stop_due = "step";
    return JOB_CALL(d->job, CPU, Step, step, .kind = kind, .count = count);
}

static bool is_same_line(const Mashzal__SourceLine *a, const Mashzal__SourceLine *b) {
    return a && b && a->file == b->file && a->line == b->line;
}

/// Goes on until another line begins, or the same one begins again. A routine without lines is run
/// as a whole.
static bool step_line(adapter *d, const json_t *wanted, Mashzal__StepKind kind) {
    job *j = d->job;
    if (!JOB_CALL(j, CPU, ReadCpu, read_cpu))
        return false;
    const Mashzal__SourceLine *from = line_map_at(dap_program(d), j->reply->cpu->pc);
    if (!from || strcmp(dap_string(wanted, "granularity"), "instruction") == 0)
        return take_step(d, kind, 1);
    for (int i = 0; i < MOST_STEPS_IN_LINE; i++) {
        uint32_t stack = j->reply->cpu->stack;
        if (!take_step(d, kind, 1))
            return false;
        bool entered =
            !line_map_at(dap_program(d), j->reply->cpu->pc) && j->reply->cpu->stack + 2 == stack;
        if (entered && !*j->reply->cpu->stop_reason &&
            !take_step(d, MASHZAL__STEP_KIND__STEP_KIND_OUT, 1))
            return false;
        const Mashzal__Cpu *cpu = j->reply->cpu;
        if (*cpu->stop_reason || cpu->pc == from->address ||
            !is_same_line(from, line_map_at(dap_program(d), cpu->pc)))
            break;
    }
    return true;
}

bool dap_next(adapter *d, const json_t *wanted) {
    return step_line(d, wanted, MASHZAL__STEP_KIND__STEP_KIND_OVER);
}

bool dap_step_in(adapter *d, const json_t *wanted) {
    return step_line(d, wanted, MASHZAL__STEP_KIND__STEP_KIND_INTO);
}

bool dap_step_out(adapter *d, UNUSED const json_t *wanted) {
    return take_step(d, MASHZAL__STEP_KIND__STEP_KIND_OUT, 1);
}

/// How many instructions ago a line last began, or 0 if none did within the trace.
static size_t distance_to_line(const adapter *d, const Mashzal__Listing *trace) {
    for (size_t back = 1; back <= trace->n_instructions; back++) {
        uint32_t address = trace->instructions[trace->n_instructions - back]->address;
        const Mashzal__SourceLine *line = line_map_at(dap_program(d), address);
        if (line && line->address == address)
            return back;
    }
    return 0;
}

bool dap_step_back(adapter *d, const json_t *wanted) {
    job *j = d->job;
    bool by_line =
        dap_program(d)->n_lines && strcmp(dap_string(wanted, "granularity"), "instruction") != 0;
    size_t distance = 0;
    for (uint32_t reach = NEAR_TRACE; by_line && !distance && reach <= FAR_TRACE;
         reach *= FAR_TRACE / NEAR_TRACE) {
        if (!JOB_CALL(j, LISTING, Trace, trace, .count = reach))
            return false;
        distance = distance_to_line(d, j->reply->listing);
    }
    return take_step(d, MASHZAL__STEP_KIND__STEP_KIND_BACK, distance);
}

bool dap_reverse_continue(adapter *d, UNUSED const json_t *wanted) {
    return take_step(d, MASHZAL__STEP_KIND__STEP_KIND_REVERSE, 1);
}
