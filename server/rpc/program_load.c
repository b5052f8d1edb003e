#include "server/rpc/program_load.h"

#include <stdlib.h>

#include "assembler/paths.h"
#include "machines/debug/symbol_file.h"
#include "proto/wire.h"
#include "server/rpc/pipeline.h"
#include "server/util/arena.h"

enum {
    /// What is recorded of a program may be so many times `source-bytes`.
    DEBUG_INFO_FACTOR = 4,
    MOST_FILES = 256,
};

bool program_load_takes(const char *name) {
    return asm_is_source_name(name) || symbol_file_has_extension(name);
}

const board *program_load_board(const call *c, error_info *err) {
    arena memory = {0};
    const Mashzal__Session *status = arena_unpack(&memory, &mashzal__session__descriptor,
                                                  buffer_bytes(&call_session(c)->status));
    const board *type = machine_find_board(status->machine, err);
    arena_free(&memory);
    return type;
}

bool program_load_check_size(const call *c, const media_file *files, size_t count,
                             error_info *err) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += files[i].contents.size;
    if (count > MOST_FILES)
        return error_raise(err, ERROR_TOO_LARGE, "a program may have %d files", MOST_FILES);
    return total <= c->limits->source_bytes ||
           error_raise(err, ERROR_TOO_LARGE,
                       "sources and symbols of %zu bytes are over the limit of %u", total,
                       c->limits->source_bytes);
}

static bool check_recorded_size(const call *c, const blob *info, error_info *err) {
    return info->size <= (size_t)DEBUG_INFO_FACTOR * c->limits->source_bytes ||
           error_raise(err, ERROR_TOO_LARGE, "the program has too many symbols and lines");
}

static bool read_symbols(program_load *p, const media_file *file, error_info *err) {
    // Each file numbers its sources from 0, so only one file's lines can be kept.
    debug_info_builder one = {0};
    blob *earlier = debug_info_pack(&p->symbols, err);
    bool ok = earlier && symbol_file_read(file->contents, &one, err);
    debug_info before = debug_info_open(earlier);
    debug_info_add_older(&one, &before);
    blob_release(earlier);
    p->symbols = one;
    p->has_symbols = true;
    if (!ok)
        error_prefix(err, file->name);
    return ok;
}

bool program_load_prepare(program_load *p, const call *c, const load_request *request,
                          const Mashzal__File *symbols, error_info *err) {
    enum {
        MOST_SYMBOL_FILES = 8,
    };
    const media_file *files = request->files;
    if (!program_load_check_size(c, files, request->file_count, err))
        return false;
    if (symbols) {
        media_file file = {symbols->name, wire_bytes(symbols->contents)};
        if (!call_check_file(c, symbols, err) || !program_load_check_size(c, &file, 1, err) ||
            !read_symbols(p, &file, err))
            return false;
    }
    if (request->has_address && request->file_count == 1)
        return true;
    // Beside a source, any other file is there to be included.
    if (!request->has_address && source_find(files, request->file_count))
        return source_build_run(&p->build, p->type, files, request->file_count, err) &&
               source_build_check(&p->build, err) &&
               check_recorded_size(c, p->build.debug_info, err);
    for (size_t i = 0; i < request->file_count; i++)
        if (symbol_file_has_extension(files[i].name) && p->symbol_files++ < MOST_SYMBOL_FILES &&
            !read_symbols(p, &files[i], err))
            return false;
    return true;
}

/// Loads the files that are no symbol files.
static bool load_others(const program_load *p, machine *m, const load_request *request,
                        media_report *report, error_info *err) {
    media_file *others = must_allocate(request->file_count + 1, sizeof *others);
    load_request rest = *request;
    rest.files = others;
    rest.file_count = 0;
    for (size_t i = 0; i < request->file_count; i++)
        if (!p->symbol_files || !symbol_file_has_extension(request->files[i].name))
            others[rest.file_count++] = request->files[i];
    bool ok = machine_load(m, &rest, report, err);
    free(others);
    // Symbols that came from a file of their own stay, as they may be meant for this program.
    if (ok && report->slot == SLOT_ANY && debug_info_open(m->debug_info).is_assembled)
        blob_assign(&m->debug_info, NULL);
    return ok;
}

bool program_load_apply(program_load *p, const call *c, machine *m, const load_request *request,
                        media_report *report, error_info *err) {
    if (p->type && p->type != m->type)
        return error_raise(err, ERROR_CANCELLED,
                           "the session has become another machine meanwhile");
    bool only_symbols = p->has_symbols && p->symbol_files == request->file_count;
    size_t count = 0;
    blob *merged = NULL;
    if (p->has_symbols) {
        debug_info old = debug_info_open(p->build.assembly ? p->build.debug_info
                                         : only_symbols    ? m->debug_info
                                                           : NULL);
        debug_info_add_older(&p->symbols, &old);
        merged = debug_info_pack(&p->symbols, err);
        count = debug_info_open(merged).symbol_count;
    }
    bool ok = (!p->has_symbols || (merged && check_recorded_size(c, merged, err))) &&
              (only_symbols ||
               (p->build.assembly ? source_build_load(&p->build, m, request->slot, report, err)
                                  : load_others(p, m, request, report, err)));
    if (ok && merged)
        blob_assign(&m->debug_info, merged);
    if (ok && only_symbols) {
        *report = (media_report){.format = N_("symbol file"), .slot = SLOT_ANY};
        phrase_printf(&report->note, "symbols known: %zu", count);
    }
    blob_release(merged);
    return ok;
}

void program_load_free(program_load *p) {
    source_build_free(&p->build);
    debug_info_builder_free(&p->symbols);
}
