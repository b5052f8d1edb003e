#include "cli/script.h"

#include "base/text_file.h"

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
    while (text.size) {
        s->bad_line++;
        words found = {0};
        bool good = parse_step(s, &found, text_file_next_line(&text), err);
        words_free(&found);
        if (!good)
            return false;
    }
    s->bad_line = 0;
    return script_length(s) || error_raise(err, ERROR_EMPTY_FILE, "the script has no steps");
}

bool script_parse(script *s, bytes contents, error_info *err) {
    buffer text = {0};
    bool good = text_file_decode(contents, &text, err) && parse_text(s, buffer_bytes(&text), err);
    buffer_free(&text);
    return good;
}

void script_free(script *s) {
    for (size_t i = 0; i < script_length(s); i++)
        arguments_free(&script_step(s, i)->arguments);
    buffer_free(&s->steps);
}
