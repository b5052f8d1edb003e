#include "base/text_file.h"

#include <iconv.h>

#include "base/utf8.h"

/// The wide encoding that a byte-order mark names, or that zeros beside a first ASCII character
/// show.
static const char *wide_encoding(bytes file) {
    if (bytes_start_with(file, "\xFF\xFE\0\0", 4) || bytes_start_with(file, "\0\0\xFE\xFF", 4))
        return "UTF-32";
    if (bytes_start_with(file, "\xFF\xFE", 2) || bytes_start_with(file, "\xFE\xFF", 2))
        return "UTF-16";
    if (file.size >= 2 && !file.data[0] != !file.data[1])
        return file.data[0] ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

static bool convert(const char *encoding, bytes file, buffer *out, error_info *err) {
    size_t left = file.size, room = 2 * file.size;
    char *from = (char *)file.data, *to = (char *)buffer_reserve(out, room);
    if (!to)
        return buffer_check(out, err);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return error_raise(err, ERROR_SYSTEM, "this system cannot read %s", encoding);
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    out->size += 2 * file.size - room;
    return !left || error_raise(err, ERROR_DAMAGED_FILE, "it is not valid %s", encoding);
}

bool text_file_decode(bytes file, buffer *out, error_info *err) {
    size_t start = out->size;
    const char *encoding = wide_encoding(file);
    if (encoding && !convert(encoding, file, out, err))
        return false;
    if (!encoding) {
        if (bytes_start_with(file, "\xEF\xBB\xBF", 3))
            file = (bytes){file.data + 3, file.size - 3};
        buffer_add(out, file.data, file.size);
    }
    bytes rest = {out->size ? out->data + start : NULL, out->size - start};
    for (size_t line = 1; rest.size; line++)
        if (!utf8_valid(text_file_next_line(&rest)))
            return error_raise(err, ERROR_UNSUPPORTED,
                               "line %zu is not UTF-8 text; save the file as UTF-8", line);
    return buffer_check(out, err);
}

bytes text_file_next_line(bytes *text) {
    bytes line = {text->data, 0};
    while (line.size < text->size && line.data[line.size] != '\n' && line.data[line.size] != '\r')
        line.size++;
    size_t taken = LESSER(line.size + 1, text->size);
    taken += taken < text->size && line.data[line.size] == '\r' && line.data[taken] == '\n';
    *text = (bytes){text->data + taken, text->size - taken};
    return line;
}
