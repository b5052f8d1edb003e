#include "cli/script.h"

#include <iconv.h>

/// NULL for UTF-8 and for code pages. Without a byte-order mark the zeros of the first character,
/// which is ASCII in any script, tell.
static const char *wide_encoding(bytes contents) {
    static const struct {
        const char *name, *mark, *zeros;
    } encodings[] = {
        {"UTF-32LE", "\xFF\xFE\0\0", "x000"},
        {"UTF-32BE", "\0\0\xFE\xFF", "000x"},
        {"UTF-16LE", "\xFF\xFE", "x0"},
        {"UTF-16BE", "\xFE\xFF", "0x"},
    };
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        size_t size = strlen(encodings[i].zeros), alike = 0;
        while (alike < LESSER(size, contents.size) &&
               (contents.data[alike] == 0) == (encodings[i].zeros[alike] == '0'))
            alike++;
        if (alike == size || bytes_start_with(contents, encodings[i].mark, size))
            return encodings[i].name;
    }
    return NULL;
}

static bool convert(bytes contents, const char *encoding, buffer *out, error_info *err) {
    size_t room = 2 * contents.size;
    char *from = (char *)contents.data, *to = (char *)buffer_reserve(out, room);
    if (!buffer_check(out, err))
        return false;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return error_raise(err, ERROR_SYSTEM,
                           "this system cannot read %s; save the script as UTF-8", encoding);
    iconv(converter, &from, &contents.size, &to, &room);
    iconv_close(converter);
    out->size = to - (char *)out->data;
    return !contents.size ||
           error_raise(err, ERROR_UNKNOWN_FORMAT,
                       "this is not a script: it begins like %s text, but does not go on so",
                       encoding);
}

/// A line ends in LF, CR LF or CR.
static bytes take_line(reader *text) {
    size_t size = 0;
    while (size < text->rest.size && text->rest.data[size] != '\n' && text->rest.data[size] != '\r')
        size++;
    bytes line = reader_take(text, size);
    reader_take(text, bytes_start_with(text->rest, "\r\n", 2) ? 2 : text->rest.size > 0);
    return line;
}

static bool parse_step(script *s, words *found, bytes line, error_info *err) {
    if (!words_take(found, &line, false, err))
        return false;
    if (!found->count)
        return true;
    const command *c = commands_find(found->items[0], IS_STEP, err);
    if (!c)
        return false;
    if (!script_length(s) && !(c->traits & STARTS_MACHINE))
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "there is no machine yet; begin with `machine` or `restore`");
    bool literal_hash = arguments_take_free_text(c->usage);
    while (line.size)
        if (!words_take(found, &line, literal_hash, err))
            return false;

    step next = {.command = c, .line = s->bad_line};
    if (command_parse(c, found, &next.arguments, err)) {
        buffer_add(&s->steps, &next, sizeof next);
        if (buffer_check(&s->steps, err))
            return true;
    }
    arguments_free(&next.arguments);
    return false;
}

static bool parse_text(script *s, bytes text, error_info *err) {
    for (reader rest = {.rest = text}; rest.rest.size;) {
        s->bad_line++;
        words found = {0};
        bool good = parse_step(s, &found, take_line(&rest), err);
        words_free(&found);
        if (!good)
            return false;
    }
    s->bad_line = 0;
    return script_length(s) || error_raise(err, ERROR_EMPTY_FILE, "the script has no steps");
}

bool script_parse(script *s, bytes contents, error_info *err) {
    const char *encoding = wide_encoding(contents);
    if (!encoding)
        return parse_text(s, contents, err);
    buffer text = {0};
    bool good = convert(contents, encoding, &text, err) && parse_text(s, buffer_bytes(&text), err);
    buffer_free(&text);
    return good;
}

void script_free(script *s) {
    for (size_t i = 0; i < script_length(s); i++)
        arguments_free(&script_step(s, i)->arguments);
    buffer_free(&s->steps);
}
