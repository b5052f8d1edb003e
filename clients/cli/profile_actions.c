#include "cli/profile_actions.h"

#include <inttypes.h>
#include <stdlib.h>

#include "cli/line_map.h"

enum {
    USUAL_TRACE = 20,
};

bool act_trace(job *j, const arguments *a) {
    return JOB_CALL(j, LISTING, Trace, trace, .count = a->has_count ? a->count : USUAL_TRACE);
}

void show_trace(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    table t = {.columns = 5};
    for (size_t i = 0; i < j->reply->listing->n_instructions; i++) {
        const Mashzal__Instruction *in = j->reply->listing->instructions[i];
        table_cell(&t, "%04" PRIX32, in->address);
        table_cell(&t, "%s%s", in->label, *in->label ? ":" : "");
        table_cell(&t, "%s",
                   !in->code.len     ? "(interrupt)"
                   : *in->named_text ? in->named_text
                                     : in->text);
        table_cell(&t, "%s", in->source_line);
        table_cell(&t, "%s", in->registers);
    }
    table_print(&t, j->out, "");
}

// ---- Profile

bool act_profile(job *j, const arguments *a) {
    mashzal_reply_free(j->program);
    j->program = line_map_fetch(j);
    return j->program && JOB_CALL(j, USAGE, Profile, profile, .first_frame = a->frame);
}

typedef struct routine_usage {
    const Mashzal__Symbol *label; ///< NULL for all that lies outside the program.
    uint64_t cycles, entries;
} routine_usage;

static int by_cycles(const void *left, const void *right) {
    uint64_t l = ((const routine_usage *)left)->cycles, r = ((const routine_usage *)right)->cycles;
    return (l < r) - (l > r);
}

void show_profile(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    const Mashzal__Usage *usage = j->reply->usage;
    routine_usage *routines = must_allocate(usage->n_addresses + 1, sizeof *routines);
    size_t count = 1;
    uint64_t total = 0;
    for (size_t i = 0; i < usage->n_addresses; i++) {
        const Mashzal__AddressUsage *at = usage->addresses[i];
        const Mashzal__Symbol *label = line_map_routine(j->program->program, at->address);
        if (label && label != routines[count - 1].label)
            routines[count++].label = label;
        routine_usage *r = &routines[label ? count - 1 : 0];
        r->cycles += at->cycles;
        r->entries += label && label->value == at->address ? at->count : 0;
        total += at->cycles;
    }
    qsort(routines, count, sizeof *routines, by_cycles);
    table t = TABLE_HEADED("CYCLES", "SHARE", "PASSES", "SYMBOL");
    for (const routine_usage *r = routines; r < routines + count && r->cycles; r++) {
        table_cell(&t, "%" PRIu64, r->cycles);
        table_cell(&t, "%.1f%%", 100 * (double)r->cycles / (double)total);
        table_cell(&t, "%.0" PRIu64, r->entries);
        table_cell(&t, "%s", r->label ? r->label->name : "(elsewhere)");
    }
    table_print(&t, j->out, "");
    free(routines);
}

// ---- Coverage

typedef struct line_hits {
    uint32_t file, line;
    uint64_t count;
} line_hits;

static int by_place(const void *left, const void *right) {
    const line_hits *l = left, *r = right;
    return l->file != r->file ? (l->file > r->file) - (l->file < r->file)
                              : (l->line > r->line) - (l->line < r->line);
}

/// Gives each stretch of code the count of its first instruction that ran. Returns their number.
static size_t count_hits(const Mashzal__Program *program, const Mashzal__Usage *usage,
                         line_hits *hits) {
    size_t count = 0, next = 0;
    for (size_t i = 0; i < program->n_lines; i++) {
        const Mashzal__SourceLine *line = program->lines[i];
        while (next < usage->n_addresses && usage->addresses[next]->address < line->address)
            next++;
        bool ran = next < usage->n_addresses &&
                   usage->addresses[next]->address - line->address < line->size;
        if (line->is_code)
            hits[count++] =
                (line_hits){line->file, line->line, ran ? usage->addresses[next]->count : 0};
    }
    qsort(hits, count, sizeof *hits, by_place);
    return count;
}

static void add_lcov(buffer *out, const job *j, const line_hits *hits, size_t count) {
    for (const line_hits *h = hits, *end = hits + count; h < end;) {
        buffer_printf(out, "TN:\nSF:");
        line_map_add_path(out, j->program->program, h->file, j->source_folder);
        unsigned found = 0, hit = 0;
        for (uint32_t file = h->file; h < end && h->file == file; found++) {
            line_hits line = *h;
            while (++h < end && !by_place(h, &line))
                line.count += h->count;
            hit += line.count != 0;
            buffer_printf(out, "\nDA:%" PRIu32 ",%" PRIu64, line.line, line.count);
        }
        buffer_printf(out, "\nLF:%u\nLH:%u\nend_of_record\n", found, hit);
    }
}

bool act_coverage(job *j, const arguments *a) {
    if (!act_profile(j, a))
        return false;
    const Mashzal__Program *program = j->program->program;
    if (!program->n_lines)
        return error_raise(
            &j->error, ERROR_NOT_FOUND,
            "no lines are known; load a source, or read a debug file with `symbols`");
    line_hits *hits = must_allocate(program->n_lines, sizeof *hits);
    buffer text = {0};
    add_lcov(&text, j, hits, count_hits(program, j->reply->usage, hits));
    bool good = buffer_check(&text, &j->error) && job_write_bytes(j, a->file, buffer_bytes(&text));
    buffer_free(&text);
    free(hits);
    return good;
}
