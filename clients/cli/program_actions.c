#include "cli/program_actions.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "assembler/paths.h"
#include "cli/assemble.h"
#include "cli/files.h"
#include "cli/show.h"
#include "proto/wire.h"

enum {
    WATCH_MILLISECONDS = 100,
};

// ---- Loading

/// The files of one load.
typedef struct upload {
    job *job;
    buffer folder;     ///< The first file's, as the user gave it.
    buffer files;      ///< Of Mashzal__File *.
    string_list paths; ///< Of all that were asked for, found or not.
} upload;

static size_t file_count(const upload *u) {
    return u->files.size / sizeof(Mashzal__File *);
}

static void upload_free(upload *u) {
    for (size_t i = 0; i < file_count(u); i++)
        job_free_file(((Mashzal__File **)u->files.data)[i]);
    buffer_free(&u->files);
    buffer_free(&u->folder);
    string_list_free(&u->paths);
}

static Mashzal__File *read_file(upload *u, const char *path) {
    string_list_add(&u->paths, path, strlen(path));
    return job_read_file(u->job, path);
}

static bool add_included(void *the_upload, const char *name, buffer *out, error_info *err) {
    upload *u = the_upload;
    buffer path = {0};
    buffer_printf(&path, "%s%s", *name == '/' ? "" : buffer_text(&u->folder), name);
    buffer full = job_resolve(u->job, buffer_text(&path));
    buffer found = assemble_find_in_any_case(buffer_text(&full));
    path.size -= strlen(files_name(buffer_text(&path)));
    buffer_printf(&path, "%s", files_name(buffer_text(&found)));
    Mashzal__File *file = read_file(u, buffer_text(&path));
    buffer_free(&path);
    buffer_free(&full);
    buffer_free(&found);
    if (!file) {
        *err = u->job->error;
        return false;
    }
    free(file->name);
    file->name = must_copy_text(name);
    buffer_add(&u->files, &file, sizeof(Mashzal__File *));
    buffer_add(out, file->contents.data, file->contents.len);
    return buffer_check(out, err);
}

/// Assembles the source here too, which finds its includes and lists all of its errors.
static bool gather_sources(upload *u, const Mashzal__File *source) {
    job *j = u->job;
    if (!JOB_CALL(j, SESSION, GetSession, get_session))
        return false;
    char *machine = must_copy_text(j->reply->session->machine);
    asm_target target = {0};
    bool good = assemble_describe_target(j, machine, &target);
    if (good) {
        assembly *result =
            assemble(&(asm_request){&target, source->name, wire_bytes(source->contents),
                                    .detect_mnemonics = true, add_included, u});
        buffer folder = job_resolve(j, buffer_text(&u->folder));
        // Warnings come with the server's reply.
        good = !result->error_count || assemble_report(j, result, buffer_text(&folder));
        buffer_free(&folder);
        assembly_free(result);
    }
    assemble_free_target(&target);
    free(machine);
    return good;
}

static void note_source_folder(job *j, const char *file) {
    buffer path = job_resolve(j, file);
    const char *text = buffer_text(&path);
    snprintf(j->source_folder, sizeof j->source_folder, "%.*s", (int)(files_name(text) - text),
             text);
    buffer_free(&path);
}

static bool load_once(upload *u, const arguments *a) {
    job *j = u->job;
    buffer_add(&u->folder, a->file, files_name(a->file) - a->file);
    if (asm_is_source_name(a->file))
        note_source_folder(j, a->file);
    Mashzal__File *file = read_file(u, a->file);
    if (!file)
        return false;
    buffer_add(&u->files, &file, sizeof(Mashzal__File *));
    Mashzal__File *symbols = j->options->symbols ? read_file(u, j->options->symbols) : NULL;
    Mashzal__Load__RawCase raw =
        a->has_address ? MASHZAL__LOAD__RAW_ADDRESS : MASHZAL__LOAD__RAW__NOT_SET;
    bool good = (symbols || !j->options->symbols) &&
                (a->has_address || !asm_is_source_name(file->name) || gather_sources(u, file)) &&
                buffer_check(&u->files, &j->error) &&
                JOB_CALL(j, LOADED, Load, load, .n_files = file_count(u),
                         .files = (Mashzal__File **)u->files.data, .slot = a->slot, .raw_case = raw,
                         .address = a->address, .symbols = symbols, .wait = true);
    job_free_file(symbols);
    return good;
}

/// A number that changes when any of the files does.
static uint64_t stamp_of(const string_list *paths) {
    uint64_t stamp = 0;
    for (size_t i = 0; i < paths->count; i++) {
        struct stat info = {0};
        stat(paths->items[i], &info);
        const uint64_t facts[] = {info.st_ino, info.st_size, info.st_ctim.tv_sec,
                                  info.st_ctim.tv_nsec};
        for (size_t k = 0; k < COUNT_OF(facts); k++)
            stamp = stamp * 1000003 + facts[k];
    }
    return stamp;
}

/// Waits until the files differ from `loaded` and have stopped changing, as a build takes a while.
static bool wait_for_change(job *j, const string_list *paths, uint64_t loaded) {
    for (uint64_t last = loaded, now; (now = stamp_of(paths)) == loaded || now != last;
         last = now) {
        mashzal_status status = mashzal_poll(j->client, WATCH_MILLISECONDS);
        if (status && status != MASHZAL_PENDING)
            return failure_raise(&j->error, status, "%s", mashzal_error(j->client));
    }
    return true;
}

static bool load_on_each_change(job *j, const arguments *a) {
    string_list known = {0};
    for (bool good = true; good;) {
        // A change during the load counts. So does the first sight of a file.
        string_list first = {.items = (char **)&a->file, .count = 1};
        uint64_t before = stamp_of(known.count ? &known : &first);
        upload u = {.job = j};
        if (load_once(&u, a)) {
            show_warnings(j, "mashzal");
            show_loaded(j, a);
        } else {
            show_failure(j, "mashzal");
        }
        bool changed = before != stamp_of(known.count ? &known : &first);
        uint64_t loaded = stamp_of(&u.paths) + changed;
        string_list_free(&known);
        known = u.paths;
        u.paths = (string_list){0};
        upload_free(&u);
        good = output_flush(j->out, &j->error) && wait_for_change(j, &known, loaded);
    }
    string_list_free(&known);
    return false;
}

bool act_load(job *j, const arguments *a) {
    if (j->options->watch)
        return load_on_each_change(j, a);
    upload u = {.job = j};
    bool good = load_once(&u, a);
    upload_free(&u);
    return good;
}

bool act_symbols(job *j, const arguments *a) {
    note_source_folder(j, a->file);
    Mashzal__File *file = job_read_file(j, a->file);
    bool good = file && JOB_CALL(j, LOADED, Load, load, .symbols = file);
    job_free_file(file);
    return good;
}

// ---- Symbols

/// A word that reads as hex is that number unless a symbol goes first, also on an older server.
static bool resolve(job *j, const char *text, uint32_t *value) {
    if (!arguments_may_be_symbol(text))
        return arguments_parse_hex(text, UINT32_MAX, value, &j->error);
    if (JOB_CALL(j, VALUE, Evaluate, evaluate, .expression = (char *)text)) {
        *value = j->reply->value;
        return true;
    }
    return arguments_parse_hex(text, UINT32_MAX, value, &(error_info){0});
}

bool act_resolve_symbols(job *j, arguments *a) {
    return (!a->address_text || resolve(j, a->address_text, &a->address)) &&
           (!a->value_text || resolve(j, a->value_text, &a->value));
}

// ---- Calling

bool act_call(job *j, const arguments *a) {
    size_t count = a->list.count / 2;
    Mashzal__SetRegister *all = must_allocate(count + 1, sizeof *all);
    Mashzal__SetRegister **registers = must_allocate(count + 1, sizeof(Mashzal__SetRegister *));
    bool good = true;
    for (size_t i = 0; good && i < count; i++) {
        mashzal__set_register__init(registers[i] = &all[i]);
        all[i].name = a->list.items[2 * i];
        good = resolve(j, a->list.items[2 * i + 1], &all[i].value);
    }
    good = good &&
           JOB_CALL(j, RAN, CallRoutine, call_routine, .address = a->address, .n_registers = count,
                    .registers = registers, .microseconds = a->microseconds);
    free(registers);
    free(all);
    if (!good)
        return false;
    const Mashzal__Ran *ran = j->reply->ran;
    j->call_cycles = ran->found ? ran->cycles : 0;
    if (*ran->stop_reason)
        return job_unmet(j, "the routine did not return before the machine stopped: %s",
                         ran->stop_reason);
    return ran->found || job_unmet(j, "the routine did not return within %gs",
                                   a->has_time ? (double)a->microseconds / 1e6 : 10);
}

bool act_expect_cycles(job *j, const arguments *a) {
    if (!j->call_cycles)
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT, "no `call` has returned before this");
    return j->call_cycles <= a->count ||
           job_unmet(j, "the call took %" PRIu64 " cycles, over the limit of %" PRIu32,
                     j->call_cycles, a->count);
}
