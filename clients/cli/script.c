#include "cli/script.h"

#include <ctype.h>

#include "base/text_file.h"
#include "cli/files.h"

enum {
    MOST_INCLUDES = 200,
};

static bool include(script *s, const char *name, error_info *err);

static bool parse_step(script *s, string_list *found, bytes line, error_info *err) {
    if (!string_list_take_word(found, &line, false, err))
        return false;
    if (!found->count)
        return true;
    const command *c = commands_find(found->items[0], IS_STEP, err);
    if (!c)
        return false;
    if (!script_length(s) && s->machine == SCRIPT_STARTS_MACHINE &&
        !(c->traits & (STARTS_MACHINE | INCLUDES)))
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "there is no machine yet; begin with `machine` or `restore`");
    if (s->machine == SCRIPT_KEEPS_MACHINE && c->traits & STARTS_MACHINE)
        return error_raise(err, ERROR_INVALID_ARGUMENT,
                           "the script runs on a machine that is there already; leave `%s` out",
                           c->name);
    bool literal_hash = arguments_take_free_text(c->usage);
    while (line.size)
        if (!string_list_take_word(found, &line, literal_hash, err))
            return false;

    step next = {.command = c, .line = s->bad_line, .included = s->bad_included};
    bool good = command_parse(c, found, &next.arguments, err);
    if (good && c->traits & INCLUDES) {
        good = include(s, next.arguments.file, err);
        arguments_free(&next.arguments);
        return good;
    }
    if (good) {
        buffer_add(&s->steps, &next, sizeof next);
        if (buffer_check(&s->steps, err))
            return true;
    }
    arguments_free(&next.arguments);
    return false;
}

static bool parse_text(script *s, bytes text, error_info *err) {
    while (text.size) {
        s->bad_line++;
        string_list found = {0};
        bool good = parse_step(s, &found, text_file_next_line(&text), err);
        string_list_free(&found);
        if (!good)
            return false;
    }
    s->bad_line = 0;
    return script_length(s) || s->bad_included ||
           error_raise(err, ERROR_EMPTY_FILE, "the script has no steps");
}

static bool is_ascii(const string_list *list) {
    for (size_t i = 0; i < list->count; i++)
        for (const char *c = list->items[i]; *c; c++)
            if (!isascii(*c))
                return false;
    return true;
}

/// The code page does not matter when nothing but comments is in it.
static bool parse_as_ascii(script *s, bytes contents) {
    buffer text = {0};
    error_info ignored;
    bool good = text_file_decode_cyrillic(contents, "CP866", &text, &ignored) &&
                parse_text(s, buffer_bytes(&text), &ignored);
    for (size_t i = 0; good && i < script_length(s); i++)
        good = is_ascii(&script_step(s, i)->arguments.source);
    buffer_free(&text);
    s->bad_line = 0;
    s->bad_included = NULL;
    return good;
}

bool script_parse(script *s, bytes contents, error_info *err) {
    buffer text = {0};
    bool decoded = text_file_decode_cyrillic(contents, s->code_page, &text, err);
    bool good = decoded ? parse_text(s, buffer_bytes(&text), err)
                        : !s->code_page && parse_as_ascii(s, contents);
    if (!good && !decoded && !s->code_page && err->code != ERROR_DAMAGED_FILE)
        error_set(err, err->code, "%s, or name its code page with --encoding", err->phrase);
    buffer_free(&text);
    return good;
}

static bool include(script *s, const char *name, error_info *err) {
    if (!s->path)
        return error_raise(err, ERROR_FORBIDDEN, "this script may not read or write files");
    if (s->includes.count == MOST_INCLUDES)
        return error_raise(err, ERROR_TOO_LARGE,
                           "a script may have %d includes; does one include itself?",
                           MOST_INCLUDES);
    const char *outer = s->bad_included, *from = outer ? outer : s->path;
    unsigned line = s->bad_line;
    buffer path = {0}, contents = {0}, text = {0};
    buffer_add(&path, from, *name == '/' ? 0 : files_name(from) - from);
    buffer_printf(&path, "%s%s", strcmp(name, "-") == 0 ? "./" : "", name);
    string_list_add(&s->includes, buffer_text(&path), path.size);
    bool good = files_read(buffer_text(&path), SCRIPT_MOST_BYTES, &contents, err) &&
                text_file_decode_cyrillic(buffer_bytes(&contents), s->code_page, &text, err);
    if (good) {
        s->bad_included = s->includes.items[s->includes.count - 1];
        s->bad_line = 0;
        good = parse_text(s, buffer_bytes(&text), err);
    }
    if (good) {
        s->bad_included = outer;
        s->bad_line = line;
    }
    buffer_free(&path);
    buffer_free(&contents);
    buffer_free(&text);
    return good;
}

void script_free(script *s) {
    string_list_free(&s->includes);
    for (size_t i = 0; i < script_length(s); i++)
        arguments_free(&script_step(s, i)->arguments);
    buffer_free(&s->steps);
}
