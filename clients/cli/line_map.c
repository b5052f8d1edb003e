#include "cli/line_map.h"

enum {
    /// From a label to the end of its routine, if there are no lines to tell.
    LONGEST_ROUTINE = 0x400,
};

Mashzal__Reply *line_map_fetch(job *j) {
    if (!JOB_CALL(j, PROGRAM, GetProgram, get_program))
        return NULL;
    Mashzal__Reply *reply = j->reply;
    j->reply = NULL;
    return reply;
}

const Mashzal__SourceLine *line_map_at(const Mashzal__Program *program, uint32_t address) {
    size_t above = 0;
    for (size_t end = program->n_lines; above < end;) {
        size_t middle = (above + end) / 2;
        if (program->lines[middle]->address <= address)
            above = middle + 1;
        else
            end = middle;
    }
    const Mashzal__SourceLine *line = above ? program->lines[above - 1] : NULL;
    return line && address - line->address < line->size ? line : NULL;
}

const Mashzal__Symbol *line_map_routine(const Mashzal__Program *program, uint32_t address) {
    const Mashzal__Symbol *found = NULL;
    for (size_t i = 0; i < program->n_symbols && program->symbols[i]->value <= address; i++) {
        const Mashzal__Symbol *s = program->symbols[i];
        if (s->kind == MASHZAL__SYMBOL_KIND__SYMBOL_KIND_ADDRESS && *s->name &&
            !strpbrk(s->name + 1, ".@:"))
            found = s;
    }
    return found && (line_map_at(program, address) || address - found->value < LONGEST_ROUTINE)
               ? found
               : NULL;
}

void line_map_add_path(buffer *out, const Mashzal__Program *program, uint32_t file,
                       const char *folder) {
    const char *path = file < program->n_files ? program->files[file]->name : "";
    buffer_printf(out, "%s%s", *path == '/' ? "" : folder, path);
}
