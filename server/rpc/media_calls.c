#include "server/rpc/media_calls.h"

#include <stdlib.h>

#include "machines/common/names.h"
#include "proto/wire.h"
#include "server/rpc/call.h"
#include "server/rpc/library_access.h"
#include "server/rpc/program_load.h"
#include "server/util/phrase_fields.h"

enum {
    MOST_ITEMS = 16,
};

typedef struct loading {
    char names[MOST_ITEMS][MEDIA_NAME_BYTES]; ///< Of the library's media that are being fetched.
    program_load program;
} loading;

static bool fetch_items(call *c, error_info *err) {
    const Mashzal__Load *load = c->request->load;
    loading *kept = c->scratch;
    uint64_t total = 0;
    if (load->n_items > MOST_ITEMS)
        return error_raise(err, ERROR_TOO_LARGE, "load at most %d items together", MOST_ITEMS);
    for (size_t i = 0; i < load->n_items; i++) {
        const item *it;
        if (!call_fetch_item(c, load->items[i], MASHZAL__ITEM_KIND__ITEM_KIND_MEDIUM, &it, err))
            return false;
        snprintf(kept->names[i], MEDIA_NAME_BYTES, "%s", it->info->name);
        total += it->info->size;
    }
    return total <= c->limits->file_bytes ||
           error_raise(err, ERROR_TOO_LARGE, "the items come to more than the limit of %u bytes",
                       c->limits->file_bytes);
}

static bool gather_files(const call *c, const board *type, arena *memory, load_request *request,
                         error_info *err) {
    const Mashzal__Load *load = c->request->load;
    media_file *files = arena_allocate(memory, load->n_files + load->n_items + 1, sizeof *files);
    request->files = files;
    if (*load->demo) {
        const demo_info *demos = type->info.demos;
        int index =
            NAMES_FIND(demos, type->info.demo_count, load->demo, "demo", ERROR_NOT_FOUND, err);
        if (index < 0)
            return false;
        files[request->file_count++] = (media_file){demos[index].label, *demos[index].file};
    }
    for (size_t i = 0; i < load->n_items; i++) {
        media_file *file = &files[request->file_count++];
        file->name = ((loading *)c->scratch)->names[i];
        if (!call_fetched_medium(c, i, &file->contents, err))
            return false;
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
    SET_PHRASE(memory, &loaded, note, buffer_text(&report->note));
    loaded.needs_boot = report->needs_boot;
    loaded.warnings = arena_allocate(memory, report->warnings.size, sizeof(char *));
    loaded.warnings_phrase =
        arena_allocate(memory, report->warnings.size, sizeof(Mashzal__Phrase *));
    for (bytes rest = buffer_bytes(&report->warnings), line; phrase_next_line(&rest, &line);) {
        char *text = memcpy(arena_allocate(memory, line.size + 1, 1), line.data, line.size);
        if (line.size)
            phrase_fields_set(memory, text, &loaded.warnings[loaded.n_warnings++],
                              &loaded.warnings_phrase[loaded.n_warnings_phrase++]);
    }
    return CALL_REPLY(c, LOADED, loaded, &loaded);
}

static bool program_has_started(job *j, runner *r) {
    (void)j;
    return !runner_machine(r)->waiting_program;
}

/// Passes on whether a change of media has succeeded, and records it if so.
static bool noted(call *c, runner *r, bool changed) {
    if (changed)
        call_note_change(c, r, runner_machine(r)->now);
    return changed;
}

static load_request request_of(const call *c) {
    const Mashzal__Load *load = c->request->load;
    return (load_request){.slot = load->slot,
                          .has_address = load->raw_case == MASHZAL__LOAD__RAW_ADDRESS,
                          .address = load->address,
                          .size_limit = c->limits->file_bytes};
}

static program_load *program_of(const call *c) {
    return &((loading *)c->scratch)->program;
}

static bool prepare_program(call *c, error_info *err) {
    load_request request = request_of(c);
    arena memory = {0};
    bool ok = gather_files(c, program_of(c)->type, &memory, &request, err) &&
              program_load_prepare(program_of(c), c, &request, c->request->load->symbols, err);
    arena_free(&memory);
    return ok;
}

static bool begin_load(call *c, error_info *err) {
    const Mashzal__Load *load = c->request->load;
    if (!fetch_items(c, err))
        return false;
    bool has_program = load->symbols;
    for (size_t i = 0; i < load->n_items; i++)
        has_program |= program_load_takes(((loading *)c->scratch)->names[i]);
    for (size_t i = 0; i < load->n_files; i++)
        has_program |= program_load_takes(load->files[i]->name);
    if (!has_program)
        return true;
    c->blocking = prepare_program;
    program_of(c)->type = program_load_board(c, err);
    return program_of(c)->type;
}

static void end_load(call *c) {
    program_load_free(program_of(c));
}

static bool load_into(const call *c, machine *m, size_t size_limit, media_report *report,
                      error_info *err) {
    load_request request = request_of(c);
    request.size_limit = size_limit;
    arena memory = {0};
    bool ok = gather_files(c, m->type, &memory, &request, err) &&
              program_load_apply(program_of(c), c, m, &request, report, err);
    arena_free(&memory);
    return ok;
}

bool call_load_into(const call *c, machine *m, error_info *err) {
    media_report report = {0};
    bool ok = load_into(c, m, c->limits->file_bytes, &report, err);
    media_report_free(&report);
    return ok;
}

/// Unpacking stops where the caller's budget ends.
static bool load_within_budget(const call *c, runner *r, media_report *report, error_info *err) {
    size_t room = call_media_room(c, r);
    if (load_into(c, runner_machine(r), room, report, err))
        return true;
    if (err->code == ERROR_TOO_LARGE && !report->format && room < c->limits->file_bytes)
        budget_refuse(c->budget, BUDGET_MEDIA, err);
    return false;
}

static bool load_files(call *c, runner *r, error_info *err) {
    const Mashzal__Load *load = c->request->load;
    machine *m = runner_machine(r);
    arena memory = {0};
    media_report report = {0};
    bool ok = noted(c, r, load_within_budget(c, r, &report, err)) &&
              reply_loaded(c, m->type, &memory, &report);
    media_report_free(&report);
    arena_free(&memory);
    if (load->wait)
        c->job.is_over = program_has_started;
    return ok;
}

/// The size of a blank medium is found by putting one into a second machine.
static size_t size_of_blank(const machine *m, const Mashzal__InsertBlank *blank) {
    machine_setup setup;
    machine_setup_of(&setup, m);
    machine *spare = machine_new(&setup, &(error_info){0});
    size_t size = 0;
    if (spare && machine_insert_blank(spare, blank->slot, blank->kind, &(error_info){0}))
        for (size_t i = 0; i < m->type->info.slot_count; i++)
            size += blob_bytes(spare->media[i].image).size;
    machine_free(spare);
    machine_setup_free(&setup);
    return size;
}

static bool insert_blank(call *c, runner *r, error_info *err) {
    const Mashzal__InsertBlank *blank = c->request->insert_blank;
    size_t room = call_media_room(c, r);
    if (room < c->limits->file_bytes && size_of_blank(runner_machine(r), blank) > room)
        return budget_refuse(c->budget, BUDGET_MEDIA, err);
    return noted(c, r, machine_insert_blank(runner_machine(r), blank->slot, blank->kind, err));
}

static bool boot(call *c, runner *r, error_info *err) {
    return noted(c, r, machine_boot(runner_machine(r), c->request->boot->slot, err));
}

static bool eject(call *c, runner *r, error_info *err) {
    return noted(c, r, machine_eject(runner_machine(r), c->request->eject->slot, err));
}

static bool export_media(call *c, runner *r, error_info *err) {
    const Mashzal__ExportMedia *wanted = c->request->export_media;
    buffer file = {0}, name = {0};
    const machine *m = runner_machine(r);
    int slot = machine_find_export_slot(m, wanted->slot, err);
    bool ok = slot >= 0 && machine_export(m, wanted->slot, wanted->format, &file, &name, err) &&
              call_reply_file(c, buffer_text(&name), buffer_bytes(&file));
    if (ok)
        runner_state(r)->exported_work[slot] = m->type->slot_status(m, slot).work_hash;
    buffer_free(&file);
    buffer_free(&name);
    return ok;
}

const rpc_method media_methods[] = {
    RPC(LOAD, ROLE_PLAYER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_LATEST, COST_LIGHT,
        DROPS_FUTURE, .before = begin_load, .work = load_files, .work_is_slow = true,
        .finally = end_load, .scratch_bytes = sizeof(loading)),
    RPC(INSERT_BLANK, ROLE_PLAYER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED,
        COST_LIGHT, DROPS_FUTURE, .work = insert_blank, .work_is_slow = true),
    RPC(BOOT, ROLE_PLAYER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = boot),
    RPC(EJECT, ROLE_PLAYER, SCOPE_SESSION, RULE_CHANGES, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        DROPS_FUTURE, .work = eject),
    RPC(EXPORT_MEDIA, ROLE_PLAYER, SCOPE_SESSION, RULE_NONE, ROUTE_OWNER, READS_CACHED, COST_LIGHT,
        KEEPS_FUTURE, .work = export_media, .work_is_slow = true),
    RPC_END,
};
