// Media on their way into a machine and out of it.
#include "base/phrase.h"
#include "base/utf8.h"
#include "machines/common/names.h"
#include "machines/machine.h"
#include "machines/media/sniff.h"
#include "machines/media/unpack.h"

typedef bool slot_test(const machine *m, unsigned slot);

static bool is_loaded(const machine *m, unsigned slot) {
    return m->type->slot_status(m, slot).loaded;
}

static bool is_exportable(const machine *m, unsigned slot) {
    return m->type->info.slots[slot].exports && m->type->slot_status(m, slot).exportable;
}

static bool is_bootable(const machine *m, unsigned slot) {
    return m->type->slot_status(m, slot).bootable;
}

static bool takes_blanks(const machine *m, unsigned slot) {
    return m->type->info.slots[slot].blanks;
}

static int find_slot(const machine *m, const char *name, error_info *err) {
    return NAMES_FIND(m->type->info.slots, m->type->info.slot_count, name, "slot",
                      ERROR_INVALID_ARGUMENT, err);
}

/// The slot of that name, or with an empty name the first, that passes the test. Else -1.
static int choose_slot(const machine *m, const char *name, slot_test *test, const char *complaint,
                       error_info *err) {
    int named = *name ? find_slot(m, name, err) : 0;
    if (named < 0)
        return -1;
    size_t end = *name ? (size_t)named + 1 : m->type->info.slot_count;
    for (size_t slot = named; slot < end; slot++)
        if (test(m, slot))
            return slot;
    error_set(err, ERROR_NOT_FOUND, "%s", complaint);
    if (*name)
        error_prefix(err, m->type->info.slots[named].name);
    return -1;
}

bool machine_set_medium(machine *m, unsigned slot, const char *name, bytes image, error_info *err) {
    blob *copy = blob_new(image, err);
    if (!copy)
        return false;
    blob_release(m->media[slot].image);
    m->media[slot].image = copy;
    utf8_copy(m->media[slot].name, MEDIA_NAME_BYTES, name);
    return true;
}

static const media_format *recognise(const board *type, const media_request *request) {
    for (size_t i = 0; i < type->format_count; i++)
        if (type->formats[i].matches(request))
            return &type->formats[i];
    return NULL;
}

static bool refuse_unknown(const board *type, const unpacked *list, error_info *err) {
    buffer known = {0};
    for (size_t i = 0; i < type->format_count; i++) {
        phrase_add(&known, i ? ", " : "");
        phrase_add(&known, type->formats[i].label);
    }
    const char *what = sniff_foreign(list->files[0].contents);
    if (list->count > 1)
        error_set(err, ERROR_UNKNOWN_FORMAT, "none of the %zu files is for the %s, which takes: %s",
                  list->count, type->info.name, buffer_text(&known));
    else if (what)
        error_set(err, ERROR_UNKNOWN_FORMAT, "this is %s, not a file for the %s, which takes: %s",
                  what, type->info.name, buffer_text(&known));
    else
        error_set(err, ERROR_UNKNOWN_FORMAT, "this is not a file for the %s, which takes: %s",
                  type->info.name, buffer_text(&known));
    if (list->count == 1 && *list->files[0].name)
        error_prefix(err, list->files[0].name);
    buffer_free(&known);
    return false;
}

/// Tries each file that a format claims. If none loads, the first one's error stands.
static bool load_first(machine *m, const unpacked *list, media_request *request,
                       media_report *report, error_info *err) {
    bool claimed = false;
    for (size_t i = 0; i < list->count; i++) {
        request->file = &list->files[i];
        const media_format *format = recognise(m->type, request);
        if (!format)
            continue;
        media_report_free(report);
        report->format = format->label;
        error_info fault = {0};
        if (format->load(m, request, report, &fault))
            return true;
        if (*request->file->name)
            error_prefix(&fault, request->file->name);
        if (!claimed)
            *err = fault;
        claimed = true;
    }
    return !claimed && refuse_unknown(m->type, list, err);
}

bool machine_load(machine *m, const load_request *request, media_report *report, error_info *err) {
    *report = (media_report){.slot = SLOT_ANY};
    media_request inner = {
        .slot = SLOT_ANY, .has_address = request->has_address, .address = request->address};
    if (request->slot && *request->slot) {
        inner.slot = find_slot(m, request->slot, err);
        if (inner.slot < 0)
            return false;
    }
    if (!request->file_count)
        return error_raise(err, ERROR_INVALID_ARGUMENT, "there is no file to load");
    unpacked list = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < request->file_count; i++)
        ok = unpack_add(&list, request->files[i].name, request->files[i].contents,
                        request->size_limit, err);
    if (ok && !list.count) {
        const media_file *first = &request->files[0];
        ok = error_raise(err, ERROR_EMPTY_FILE,
                         first->contents.size ? "the archive is empty" : "the file is empty");
        if (*first->name)
            error_prefix(err, first->name);
    }
    inner.files = list.files;
    inner.file_count = list.count;
    ok = ok && load_first(m, &list, &inner, report, err);
    unpack_free(&list);
    return ok;
}

void media_report_free(media_report *report) {
    buffer_free(&report->note);
    buffer_free(&report->warnings);
    *report = (media_report){.slot = SLOT_ANY};
}

bool machine_insert_blank(machine *m, const char *slot, const char *kind, error_info *err) {
    int index = choose_slot(m, slot, takes_blanks, "no blank medium is on offer", err);
    if (index < 0)
        return false;
    const char *const *kinds = m->type->info.slots[index].blanks;
    int chosen = 0;
    if (*kind)
        chosen = NAMES_FIND(kinds, names_count(kinds), kind, "kind of blank",
                            ERROR_INVALID_ARGUMENT, err);
    return chosen >= 0 && m->type->insert_blank(m, index, chosen, err);
}

bool machine_boot(machine *m, const char *slot, error_info *err) {
    int index =
        choose_slot(m, slot, is_bootable, N_("there is no disk that could be started"), err);
    if (index < 0)
        return false;
    m->type->boot(m, index);
    return true;
}

bool machine_eject(machine *m, const char *slot, error_info *err) {
    int index = choose_slot(m, slot, is_loaded, "there is nothing to eject", err);
    if (index < 0)
        return false;
    m->type->eject(m, index);
    blob_release(m->media[index].image);
    m->media[index] = (medium){0};
    return true;
}

int machine_find_export_slot(const machine *m, const char *slot, error_info *err) {
    return choose_slot(m, slot, is_exportable, "there is nothing to export yet", err);
}

bool machine_export(const machine *m, const char *slot, const char *format, buffer *out,
                    buffer *name, error_info *err) {
    int index = machine_find_export_slot(m, slot, err);
    if (index < 0)
        return false;
    const slot_info *info = &m->type->info.slots[index];
    const char *extension = NULL;
    if (*format) {
        int chosen = NAMES_FIND(info->exports, names_count(info->exports), format, "export format",
                                ERROR_INVALID_ARGUMENT, err);
        if (chosen < 0)
            return false;
        extension = info->exports[chosen];
    }
    if (!m->type->export_slot(m, index, &extension, out, err))
        return false;
    const char *stem = *m->media[index].name ? m->media[index].name : info->name;
    const char *dot = strrchr(stem, '.');
    buffer_printf(name, "%.*s.%s", (int)(dot && dot != stem ? (size_t)(dot - stem) : strlen(stem)),
                  stem, extension);
    return buffer_check(out, err) && buffer_check(name, err);
}
