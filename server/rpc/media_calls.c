// Programs, tapes and disks, in and out.
#include <stdlib.h>

#include "machines/common/names.h"
#include "proto/wire.h"
#include "server/arena.h"
#include "server/rpc/call.h"

static bool gather_files(const call *c, const board *type, arena *memory, load_request *request,
                         error_info *err) {
    const Mashzal__Load *load = c->request->load;
    media_file *files = arena_allocate(memory, load->n_files + 1, sizeof *files);
    request->files = files;
    if (*load->demo) {
        const demo_info *demos = type->info.demos;
        int index =
            NAMES_FIND(demos, type->info.demo_count, load->demo, "demo", ERROR_NOT_FOUND, err);
        if (index < 0)
            return false;
        files[request->file_count++] = (media_file){demos[index].label, *demos[index].file};
    }
    for (size_t i = 0; i < load->n_files; i++) {
        const Mashzal__File *file = load->files[i];
        if (!call_check_file(c, file, err))
            return false;
        files[request->file_count++] = (media_file){file->name, wire_bytes(file->contents)};
    }
    return true;
}

static bool reply_loaded(call *c, const board *type, arena *memory, media_report *report) {
    Mashzal__Loaded loaded = MASHZAL__LOADED__INIT;
    loaded.format = (char *)report->format;
    loaded.slot = report->slot == SLOT_ANY ? NULL : (char *)type->info.slots[report->slot].name;
    loaded.note = (char *)buffer_text(&report->note);
    loaded.warnings = arena_allocate(memory, report->warnings.size, sizeof(char *));
    char *rest = arena_text(memory, buffer_text(&report->warnings));
    for (char *line; (line = strtok_r(rest, "\n", &rest));)
        loaded.warnings[loaded.n_warnings++] = line;
    return CALL_REPLY(c, LOADED, loaded, &loaded);
}

static bool program_has_started(job *j, runner *r) {
    (void)j;
    return !r->machine->waiting_program;
}

bool call_load(call *c, runner *r, error_info *err) {
    const Mashzal__Load *load = c->request->load;
    load_request request = {.slot = load->slot,
                            .has_address = load->raw_case == MASHZAL__LOAD__RAW_ADDRESS,
                            .address = load->address,
                            .size_limit = c->limits->file_bytes};
    arena memory = {0};
    media_report report = {0};
    bool ok = gather_files(c, r->machine->type, &memory, &request, err) &&
              machine_load(r->machine, &request, &report, err) &&
              reply_loaded(c, r->machine->type, &memory, &report);
    media_report_free(&report);
    arena_free(&memory);
    if (load->wait)
        c->job.is_over = program_has_started;
    return ok;
}

bool call_insert_blank(call *c, runner *r, error_info *err) {
    const Mashzal__InsertBlank *blank = c->request->insert_blank;
    return machine_insert_blank(r->machine, blank->slot, blank->kind, err);
}

bool call_eject(call *c, runner *r, error_info *err) {
    return machine_eject(r->machine, c->request->eject->slot, err);
}

bool call_export_media(call *c, runner *r, error_info *err) {
    const Mashzal__ExportMedia *wanted = c->request->export_media;
    buffer file = {0}, name = {0};
    bool ok = machine_export(r->machine, wanted->slot, wanted->format, &file, &name, err) &&
              call_reply_file(c, buffer_text(&name), &file);
    buffer_free(&file);
    buffer_free(&name);
    return ok;
}
