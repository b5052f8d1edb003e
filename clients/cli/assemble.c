#include "cli/assemble.h"

#include <dirent.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/files.h"
#include "cli/output.h"

buffer assemble_find_in_any_case(const char *path) {
    const char *name = files_name(path);
    buffer found = {0};
    buffer_add(&found, path, name - path);
    DIR *folder = access(path, F_OK) ? opendir(found.size ? buffer_text(&found) : ".") : NULL;
    const struct dirent *entry = NULL;
    while (folder && (entry = readdir(folder)) && strcasecmp(entry->d_name, name) != 0)
        continue;
    buffer_printf(&found, "%s", entry ? entry->d_name : name);
    if (folder)
        closedir(folder);
    return found;
}

static bool read_included(UNUSED void *context, const char *path, buffer *out, error_info *err) {
    buffer found = assemble_find_in_any_case(strcmp(path, "-") == 0 ? "./-" : path);
    bool good = files_read(buffer_text(&found), ASM_MOST_SOURCE_BYTES, out, err);
    buffer_free(&found);
    return good;
}

bool assemble_describe_target(job *j, const char *machine, asm_target *target) {
    const Mashzal__Machine *found = job_find_machine(j, machine);
    if (!found)
        return false;
    const Mashzal__AssemblyInfo *info = found->assembly;
    if (!info || !asm_cpu_find(info->cpu, &target->cpu))
        return error_raise(&j->error, ERROR_UNSUPPORTED,
                           "the server is too old to assemble for this machine");
    asm_codes *codes = must_allocate(info->n_codes + 1, sizeof *codes);
    for (size_t i = 0; i < info->n_codes; i++)
        codes[i] = (asm_codes){info->codes[i]->first, info->codes[i]->characters};
    asm_name *names = must_allocate(info->n_names + 1, sizeof *names);
    for (size_t i = 0; i < info->n_names; i++)
        names[i] = (asm_name){.name = info->names[i]->name, .value = info->names[i]->value};
    *target = (asm_target){target->cpu, info->origin, codes, info->n_codes, names, info->n_names};
    return true;
}

void assemble_free_target(asm_target *target) {
    free((void *)target->codes);
    free((void *)target->names);
}

static bool choose_target(job *j, asm_target *target) {
    const options *o = j->options;
    asm_cpu cpu = ASM_8080;
    if (o->cpu ? !asm_cpu_find(o->cpu, &cpu) : !o->machine)
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "give --cpu 8080, --cpu z80 or --cpu 6502, or else --machine");
    if (o->machine &&
        !(job_connect(j, o->server) && assemble_describe_target(j, o->machine, target)))
        return false;
    target->cpu = o->cpu ? cpu : target->cpu;
    return true;
}

bool assemble_report(job *j, const assembly *result, const char *folder) {
    for (size_t i = 0; i < result->diagnostic_count; i++) {
        buffer line = {0};
        if (*result->files[result->diagnostics[i].position.file] != '/')
            buffer_printf(&line, "%s", folder);
        assembly_describe(result, &result->diagnostics[i], &line);
        output_buffer(j->notes, &line);
    }
    return !result->error_count ||
           error_raise(&j->error, ERROR_INVALID_ARGUMENT, "%s has %zu error%s", result->files[0],
                       result->error_count, result->error_count == 1 ? "" : "s");
}

static bool write_symbols(const assembly *result, const char *path, error_info *err) {
    buffer text = {0};
    for (const asm_symbol *s = result->symbols; s < result->symbols + result->symbol_count; s++)
        buffer_printf(&text, "%s EQU 0%04XH\n", s->name, (unsigned)s->value);
    bool good = buffer_check(&text, err) && files_write(path, buffer_bytes(&text), err);
    buffer_free(&text);
    return good;
}

static bool is_same_file(const char *one, const char *other) {
    char *left = realpath(one, NULL), *right = realpath(other, NULL);
    bool same = left && right && strcmp(left, right) == 0;
    free(left);
    free(right);
    return same;
}

static bool check_not_source(const assembly *result, const char *path, error_info *err) {
    for (size_t i = 0; path && i < result->file_count; i++)
        if (is_same_file(path, result->files[i]))
            return error_raise(err, ERROR_INVALID_ARGUMENT,
                               "%s is part of the source; give the output another name", path);
    return true;
}

bool act_assemble(job *j, const arguments *a) {
    const options *o = j->options;
    asm_target target = {0};
    buffer source = {0};
    assembly *result = NULL;
    if (!o->output)
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT, "give -o and a file for the bytes");
    if (choose_target(j, &target) && files_read(a->file, ASM_MOST_SOURCE_BYTES, &source, &j->error))
        result = assemble(&(asm_request){&target, a->file, buffer_bytes(&source),
                                         .detect_mnemonics = !o->cpu, .read_file = read_included});
    bool good =
        result && assemble_report(j, result, "") &&
        check_not_source(result, o->output, &j->error) &&
        check_not_source(result, o->symbols, &j->error) &&
        files_write(o->output, (bytes){result->memory + result->first, result->size}, &j->error) &&
        (!o->symbols || write_symbols(result, o->symbols, &j->error));
    assembly_free(result);
    buffer_free(&source);
    assemble_free_target(&target);
    return good;
}
