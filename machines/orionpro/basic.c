// Listings. One goes in as the ORDOS file of BASIC itself, with the program at its end.
#include "machines/basic/basic_8080.h"
#include "machines/orionpro/orionpro.h"

enum {
    BASIC_END = 0xB000,
    HEADER_BYTES = 16, ///< A file's length is a multiple of this too.
    LENGTH_FIELD = 10,
};

extern const bytes orionpro_basic;

bool orionpro_load_listing(machine *m, const media_request *request, media_report *report,
                           error_info *err) {
    buffer image = {0};
    buffer_add(&image, orionpro_basic_file.data, HEADER_BYTES);
    bool ok = basic_8080_join(orionpro_basic, request, BASIC_END, &image, report, err);
    buffer_fill(&image, 0, -image.size % HEADER_BYTES);
    if (ok && (ok = buffer_check(&image, err))) {
        size_t length = image.size - HEADER_BYTES;
        image.data[LENGTH_FIELD] = length;
        image.data[LENGTH_FIELD + 1] = length >> 8;
        media_file file = {request->file->name, buffer_bytes(&image)};
        media_request program = {.file = &file, .files = &file, .file_count = 1, .slot = SLOT_ANY};
        ok = orionpro_load_program(m, &program, report, err);
    }
    if (ok)
        basic_8080_report(report);
    buffer_free(&image);
    return ok;
}

slot_status orionpro_basic_status(const orionpro *o) {
    bytes first_segment = {orionpro_segment(o->ram, 0), SEGMENT_BYTES};
    return basic_8080_status(basic_8080_find(orionpro_basic, first_segment));
}

bool orionpro_export_listing(const orionpro *o, const char **format, buffer *out, error_info *err) {
    buffer memory = {0};
    for (unsigned at = 0; at < BASIC_END; at += SEGMENT_BYTES)
        buffer_add(&memory, orionpro_segment(o->ram, at / SEGMENT_BYTES), SEGMENT_BYTES);
    bool ok =
        buffer_check(&memory, err) &&
        basic_8080_export(basic_8080_find(orionpro_basic, buffer_bytes(&memory)), format, out, err);
    buffer_free(&memory);
    return ok;
}
