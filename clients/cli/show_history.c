// Prints the library, the timeline and what the debugger sees.
#include <inttypes.h>
#include <time.h>

#include "cli/show.h"
#include "lib/registers.h"
#include "proto/wire.h"

void show_item(const job *j, UNUSED const arguments *a) {
    if (!show_as_json(j))
        output_line(j->out, "%s", j->reply->item->id);
}

void show_items(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    table t = TABLE_HEADED("ID", "KIND", "MACHINE", "BYTES", "KEPT", "SESSION", "NAME");
    for (size_t i = 0; i < j->reply->items->n_items; i++) {
        const Mashzal__Item *kept = j->reply->items->items[i];
        char date[sizeof "1986-04-01 12:00"];
        struct tm local;
        bool dated = localtime_r(&(time_t){(time_t)kept->created_unix_seconds}, &local) &&
                     strftime(date, sizeof date, "%F %R", &local);
        table_cell(&t, "%s", kept->id);
        show_enum_cell(&t, &mashzal__item_kind__descriptor, kept->kind);
        table_cell(&t, "%s", *kept->machine ? kept->machine : "-");
        table_cell(&t, "%" PRIu64, kept->size);
        table_cell(&t, "%s", dated ? date : "?");
        table_cell(&t, "%s", *kept->session ? kept->session : "-");
        table_cell(&t, "%s", kept->name);
    }
    table_print(&t, j->out, "");
}

void show_used(const job *j, const arguments *a) {
    if (j->reply->result_case == MASHZAL__REPLY__RESULT_LOADED)
        show_loaded(j, a);
    else
        show_as_json(j);
}

void show_timeline(const job *j, UNUSED const arguments *a) {
    const Mashzal__Timeline *t = j->reply->timeline;
    if (!show_as_json(j))
        fprintf(j->out, "frame %" PRIu64 " of %" PRIu64 " to %" PRIu64 "%s\n", t->frame,
                t->first_frame, t->last_frame, t->in_past ? ", in the past" : "");
}

void show_verdict(const job *j, UNUSED const arguments *a) {
    const Mashzal__Verdict *v = j->reply->verdict;
    if (!show_as_json(j))
        output_line(j->out,
                    "frames %" PRIu64 " to %" PRIu64 " are the same (%s; inputs: %" PRIu32
                    "; players: %" PRIu32 ")",
                    v->first_frame, v->frame, v->machine, v->inputs, v->players);
}

static void print_registers(const job *j, const char *title, Mashzal__Register *const *all,
                            size_t count) {
    buffer line = {0};
    buffer_printf(&line, "%-5s", title);
    for (size_t i = 0; i < count; i++)
        buffer_printf(&line, " %s=%0*" PRIX32, all[i]->name, registers_digits(all[i]->bits),
                      all[i]->value);
    output_buffer(j->out, &line);
}

void show_cpu(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    const Mashzal__Cpu *cpu = j->reply->cpu;
    print_registers(j, cpu->name, cpu->registers, cpu->n_registers);
    print_registers(j, "flags", cpu->flags, cpu->n_flags);
    output_line(j->out, "cycle %" PRIu64 ", frame %" PRIu64 "%s%s%s", cpu->cycle, cpu->frame,
                cpu->halted ? ", halted" : "", *cpu->stop_reason ? ": " : "", cpu->stop_reason);
    if (*cpu->symbol || *cpu->source_line)
        output_line(j->out, "at %s%s%s", cpu->symbol, *cpu->symbol && *cpu->source_line ? ", " : "",
                    cpu->source_line);
}

void show_cycles(const job *j, UNUSED const arguments *a) {
    if (!show_as_json(j))
        output_line(j->out, "%" PRIu64 " cycles", j->reply->ran->cycles);
}

void show_listing(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    bool has_labels = false, has_lines = false;
    for (size_t i = 0; i < j->reply->listing->n_instructions; i++) {
        has_labels |= *j->reply->listing->instructions[i]->label != 0;
        has_lines |= *j->reply->listing->instructions[i]->source_line != 0;
    }
    table t = {.columns = 4 + has_labels + has_lines};
    for (size_t i = 0; i < j->reply->listing->n_instructions; i++) {
        const Mashzal__Instruction *next = j->reply->listing->instructions[i];
        buffer code = {0};
        output_add_hex(&code, wire_bytes(next->code));
        table_cell(&t, "%04" PRIX32, next->address);
        table_cell(&t, "%s", buffer_text(&code));
        if (has_labels)
            table_cell(&t, "%s%s", next->label, *next->label ? ":" : "");
        table_cell(&t, "%s", *next->named_text ? next->named_text : next->text);
        if (has_lines)
            table_cell(&t, "%s", next->source_line);
        table_cell(&t, "%s%s", *next->meaning ? "; " : "", next->meaning);
        buffer_free(&code);
    }
    table_print(&t, j->out, "");
}

void show_breakpoints(const job *j, UNUSED const arguments *a) {
    if (show_as_json(j))
        return;
    table t = {.columns = 3};
    for (size_t i = 0; i < j->reply->cpu->n_breakpoints; i++) {
        const Mashzal__Breakpoint *b = j->reply->cpu->breakpoints[i];
        show_enum_cell(&t, &mashzal__breakpoint_kind__descriptor, b->kind);
        table_cell(&t, "%04" PRIX32, b->address);
        table_cell(&t, "%" PRIu32 "%s%s%s%s", GREATER(b->length, 1), *b->symbol ? "  " : "",
                   b->symbol, *b->condition ? "  if " : "", b->condition);
    }
    table_print(&t, j->out, "");
}
