#include "server/store/rom_library.h"

#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <zlib.h>

#include "base/file.h"
#include "machines/media/sniff.h"
#include "machines/media/unpack.h"
#include "server/util/log.h"

enum {
    LARGEST_FILE = 64 << 20,
    LARGEST_DUMP = 2 << 20,
    MOST_UNKNOWN = 64, ///< For one role.
};

/// A file of the folder, while it is being sorted.
typedef struct found {
    char *name;
    blob *file;
    uint32_t crc32;
    bool known;
} found;

typedef struct scan {
    buffer files;   ///< Of `found`.
    buffer choices; ///< Of `rom_choice`.
} scan;

static found *files_of(const scan *s, size_t *count) {
    *count = s->files.size / sizeof(found);
    return (found *)s->files.data;
}

static found *find_part(const scan *s, rom_part part) {
    size_t count;
    found *files = files_of(s, &count);
    for (size_t i = 0; i < count; i++)
        if (files[i].file->size == part.size && files[i].crc32 == part.crc32)
            return &files[i];
    return NULL;
}

static void add_file(scan *s, const char *path) {
    buffer contents = {0};
    unpacked list = {0};
    error_info err;
    if (!file_read(path, LARGEST_FILE, &contents, &err) ||
        !unpack_add(&list, path, buffer_bytes(&contents), LARGEST_FILE, &err))
        LOG_WARNING("cannot read a ROM", TEXT_FIELD("error", err.message));
    for (size_t i = 0; i < list.count; i++) {
        bytes dump = list.files[i].contents;
        if (dump.size > LARGEST_DUMP)
            continue;
        rom_part part = {dump.size, crc32(0, dump.data, dump.size)};
        blob *file = find_part(s, part) ? NULL : blob_new(dump, &err);
        if (file)
            buffer_add(&s->files, &(found){must_copy_text(list.files[i].name), file, part.crc32, 0},
                       sizeof(found));
    }
    unpack_free(&list);
    buffer_free(&contents);
}

static int by_name(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static bool add_folder(scan *s, const char *folder, error_info *err) {
    struct stat status;
    if (stat(folder, &status) != 0)
        return error_raise(err, ERROR_NOT_FOUND, "the ROM folder %s: %s", folder, strerror(errno));
    FTS *walk = fts_open((char *[]){(char *)folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, by_name);
    if (!walk)
        return error_raise(err, ERROR_SYSTEM, "the ROM folder %s: %s", folder, strerror(errno));
    for (FTSENT *entry; (entry = fts_read(walk));) {
        if (entry->fts_level > 0 && entry->fts_name[0] == '.')
            fts_set(walk, entry, FTS_SKIP);
        else if (entry->fts_info == FTS_F)
            add_file(s, entry->fts_path);
        else if (entry->fts_info == FTS_DNR)
            LOG_WARNING("cannot read a ROM", TEXT_FIELD("file", entry->fts_path),
                        TEXT_FIELD("error", strerror(entry->fts_errno)));
    }
    fts_close(walk);
    return true;
}

static const rom_choice *find_label(const rom_choice *choices, size_t count, const rom_role *role,
                                    const char *label) {
    for (size_t i = 0; i < count; i++)
        if (choices[i].role == role && strcasecmp(choices[i].label, label) == 0)
            return &choices[i];
    return NULL;
}

/// Adds a choice if its label is new and the machine takes the file.
static bool offer(scan *s, rom_choice choice, const char *label) {
    if (find_label((rom_choice *)s->choices.data, s->choices.size / sizeof choice, choice.role,
                   label))
        return false;
    machine_setup trial;
    machine_setup_init(&trial, choice.type);
    error_info err;
    bool fits =
        machine_setup_fit_rom(&trial, choice.role->name, label, blob_bytes(choice.file), &err);
    choice.image = blob_retain(trial.roms[choice.role - choice.type->info.roms]);
    machine_setup_free(&trial);
    if (fits) {
        choice.label = must_copy_text(label);
        blob_retain(choice.file);
        buffer_add(&s->choices, &choice, sizeof choice);
    }
    return fits;
}

static void offer_known(scan *s, const board *type, const rom_role *role) {
    for (const rom_dump *dump = role->dumps; dump < role->dumps + role->dump_count; dump++) {
        buffer whole = {0};
        bool complete = true;
        for (size_t i = 0; i < COUNT_OF(dump->parts) && dump->parts[i].size; i++) {
            found *part = find_part(s, dump->parts[i]);
            complete &= part != NULL;
            if (part) {
                part->known = true;
                buffer_add(&whole, part->file->data, part->file->size);
            }
        }
        error_info err;
        blob *file = complete ? blob_new(buffer_bytes(&whole), &err) : NULL;
        if (file && offer(s, (rom_choice){type, role, dump, NULL, file, NULL}, dump->label))
            LOG_INFO("ROM found", TEXT_FIELD("dump", dump->label),
                     TEXT_FIELD("machine", type->info.id), TEXT_FIELD("role", role->name));
        blob_release(file);
        buffer_free(&whole);
    }
}

static void offer_unknown(scan *s, const board *type, const rom_role *role) {
    size_t count, offered = 0;
    found *files = files_of(s, &count);
    for (size_t i = 0; i < count && offered < MOST_UNKNOWN; i++) {
        // Chips come in whole kilobytes, which keeps programs and notes out of the list.
        bytes file = blob_bytes(files[i].file);
        if (!files[i].known && file.size % 256 == 0 && !sniff_foreign(file))
            offered +=
                offer(s, (rom_choice){type, role, NULL, NULL, files[i].file, NULL}, files[i].name);
    }
}

static void each_role(scan *s, void (*visit)(scan *, const board *, const rom_role *)) {
    for (const board *const *type = machine_boards; *type; type++)
        for (size_t i = 0; i < (*type)->info.rom_count; i++)
            visit(s, *type, &(*type)->info.roms[i]);
}

bool rom_library_load(rom_library *library, const char *folder, error_info *err) {
    scan s = {0};
    bool ok = add_folder(&s, folder, err);
    each_role(&s, offer_known);
    each_role(&s, offer_unknown);
    *library = (rom_library){(rom_choice *)s.choices.data, s.choices.size / sizeof(rom_choice)};
    size_t count;
    found *files = files_of(&s, &count);
    for (size_t i = 0; i < count; i++) {
        free(files[i].name);
        blob_release(files[i].file);
    }
    ok = ok && buffer_check(&s.files, err) && buffer_check(&s.choices, err);
    buffer_free(&s.files);
    return ok;
}

void rom_library_free(rom_library *library) {
    for (size_t i = 0; i < library->count; i++) {
        free(library->choices[i].label);
        blob_release(library->choices[i].file);
        blob_release(library->choices[i].image);
    }
    free(library->choices);
    *library = (rom_library){0};
}

/// The best known dump for a role. With a family, one that belongs to it or to none.
static const rom_choice *best_known(const rom_library *library, const rom_role *role,
                                    const char *family) {
    for (const rom_choice *c = library->choices; c < library->choices + library->count; c++)
        if (c->role == role && c->known &&
            (!family || !c->known->family || strcmp(c->known->family, family) == 0))
            return c;
    return NULL;
}

/// The best family that has a dump for every role that has known dumps, or NULL.
static const char *complete_family(const rom_library *library, const machine_descriptor *info) {
    for (size_t i = 0; i < library->count; i++) {
        const rom_choice *c = &library->choices[i];
        const char *family = c->role == info->roms && c->known ? c->known->family : NULL;
        for (size_t role = 1; family && role < info->rom_count; role++)
            if (info->roms[role].dump_count && !best_known(library, &info->roms[role], family))
                family = NULL;
        if (family)
            return family;
    }
    return NULL;
}

static bool fit(const rom_choice *choice, machine_setup *setup, error_info *err) {
    return machine_setup_fit_rom(setup, choice->role->name, choice->label, blob_bytes(choice->file),
                                 err);
}

bool rom_library_fit_originals(const rom_library *library, machine_setup *setup, error_info *err) {
    const machine_descriptor *info = &setup->type->info;
    const char *family = complete_family(library, info);
    for (size_t i = 0; library->count && i < info->rom_count; i++) {
        const rom_choice *choice = best_known(library, &info->roms[i], family);
        if (choice && !setup->rom_labels[i][0] && !fit(choice, setup, err))
            return false;
    }
    return true;
}

blob *rom_library_find_image(const rom_library *library, const digest *id) {
    for (size_t i = 0; i < library->count; i++)
        if (memcmp(&library->choices[i].image->id, id, sizeof *id) == 0)
            return blob_retain(library->choices[i].image);
    return NULL;
}

bool rom_library_fit(const rom_library *library, machine_setup *setup, const rom_role *role,
                     const char *label, error_info *err) {
    const rom_choice *choice = find_label(library->choices, library->count, role, label);
    if (!choice)
        return error_raise(err, ERROR_BAD_SETTING,
                           "%s: the server's ROM folder has no fitting dump called \"%s\"",
                           role->name, label);
    return fit(choice, setup, err);
}
