// The build's font tool: make-font FACE MAP OUTPUT. font.cmake describes both inputs.

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"

enum {
    MOST_DOTS = 8,
    MOST_ROWS = 16,
    MOST_GLYPHS = 1024,
    MOST_WORDS = 64,
    LONGEST_LINE = 1024,
};

typedef struct shape {
    uint32_t key;            ///< A character in the face, a code in a map.
    uint8_t rows[MOST_ROWS]; ///< Bit n is the dot n places from the left.
} shape;

typedef struct job {
    const char *path;
    unsigned line;
    bool in_face;

    shape face[MOST_GLYPHS];
    size_t face_size;

    shape strip[MOST_WORDS]; ///< The glyphs of the `art` command being read.
    size_t strip_size, strip_rows;

    unsigned glyphs, rows, left, top, mask;
    bool upward;
    uint8_t font[MOST_GLYPHS * MOST_ROWS];
} job;

PRINTF_LIKE(2, 3) _Noreturn static void fail(const job *j, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s:%u: ", j->path, j->line);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(EXIT_FAILURE);
}

static unsigned number(const job *j, const char *word, int base, unsigned most) {
    char *end;
    unsigned long value = strtoul(word, &end, base);
    if (end == word || *end || value > most)
        fail(j, base == 16 ? "'%s' is not a hex number up to %X" : "'%s' is not a number up to %u",
             word, most);
    return (unsigned)value;
}

static uint32_t character(const job *j, const char *word) {
    bytes text = bytes_of_text(word);
    if (bytes_start_with(text, "U+", 2))
        return number(j, word + 2, 16, UTF8_INVALID - 1);
    uint32_t found = utf8_next(&text);
    if (text.size || found == UTF8_INVALID)
        fail(j, "'%s' is not one character", word);
    return found;
}

static const shape *face_find(const job *j, uint32_t key) {
    for (size_t i = 0; i < j->face_size; i++)
        if (j->face[i].key == key)
            return &j->face[i];
    fail(j, "the face has no U+%04X", key);
}

static void face_add(job *j, uint32_t key, const shape *model) {
    if (j->face_size == MOST_GLYPHS)
        fail(j, "the face is full");
    j->face[j->face_size] = *model;
    j->face[j->face_size++].key = key;
}

static void draw(job *j, unsigned code, const shape *s) {
    if (code >= j->glyphs)
        fail(j, "code %X lies outside the font", code);
    for (unsigned row = 0; row < j->rows; row++) {
        unsigned dots = row < j->top ? 0 : s->rows[row - j->top], value = j->mask;
        for (unsigned dot = 0; dots >> dot; dot++) {
            unsigned bit = j->upward ? j->left + dot : j->left - dot;
            if (bit >= MOST_DOTS)
                fail(j, "glyph %X is too wide for its byte", code);
            value ^= (dots >> dot & 1) << bit;
        }
        j->font[code * j->rows + row] = (uint8_t)value;
    }
}

static void strip_add_row(job *j, char **words, size_t count) {
    if (count != j->strip_size || j->strip_rows == MOST_ROWS)
        fail(j, "this row does not fit the art command above it");
    for (size_t i = 0; i < count; i++) {
        size_t width = strspn(words[i], ".#");
        if (words[i][width] || width > MOST_DOTS)
            fail(j, "'%s' is not a row of up to %d dots", words[i], MOST_DOTS);
        for (size_t dot = 0; dot < width; dot++)
            j->strip[i].rows[j->strip_rows] |= (words[i][dot] == '#') << dot;
    }
    j->strip_rows++;
}

static void strip_finish(job *j) {
    for (size_t i = 0; i < j->strip_size; i++) {
        if (j->in_face)
            face_add(j, j->strip[i].key, &j->strip[i]);
        else
            draw(j, j->strip[i].key, &j->strip[i]);
    }
    j->strip_size = j->strip_rows = 0;
}

static void do_art(job *j, char **words) {
    for (; *words; words++) {
        uint32_t key = j->in_face ? character(j, *words) : number(j, *words, 16, MOST_GLYPHS);
        j->strip[j->strip_size++] = (shape){.key = key};
    }
}

static void do_alike(job *j, char **words) {
    bytes keys = bytes_of_text(words[0]), models = bytes_of_text(words[1]);
    while (keys.size && models.size)
        face_add(j, utf8_next(&keys), face_find(j, utf8_next(&models)));
    if (keys.size || models.size)
        fail(j, "the two lists differ in length");
}

static void do_font(job *j, char **words) {
    j->glyphs = number(j, words[0], 10, MOST_GLYPHS);
    j->rows = number(j, words[1], 10, MOST_ROWS);
    memset(j->font, (int)j->mask, sizeof j->font);
}

static void do_left(job *j, char **words) {
    j->left = number(j, words[0], 10, MOST_DOTS - 1);
}

static void do_order(job *j, char **words) {
    j->upward = strcmp(words[0], "up") == 0;
    if (!j->upward && strcmp(words[0], "down") != 0)
        fail(j, "the order is up or down");
}

static void do_top(job *j, char **words) {
    j->top = number(j, words[0], 10, MOST_ROWS);
}

static void do_xor(job *j, char **words) {
    j->mask = number(j, words[0], 16, UINT8_MAX);
}

static void do_range(job *j, char **words) {
    unsigned last = number(j, words[1], 16, MOST_GLYPHS);
    uint32_t key = character(j, words[2]);
    for (unsigned code = number(j, words[0], 16, last); code <= last; code++)
        draw(j, code, face_find(j, key++));
}

static void do_text(job *j, char **words) {
    unsigned code = number(j, words[0], 16, MOST_GLYPHS);
    for (bytes text = bytes_of_text(words[1]); text.size;)
        draw(j, code++, face_find(j, utf8_next(&text)));
}

static const struct {
    const char *name;
    size_t arguments; ///< 0: any number.
    void (*run)(job *j, char **words);
} commands[] = {
    {"art", 0, do_art},   {"alike", 2, do_alike}, {"font", 2, do_font},
    {"left", 1, do_left}, {"order", 1, do_order}, {"top", 1, do_top},
    {"xor", 1, do_xor},   {"range", 3, do_range}, {"text", 2, do_text},
};

static void run_command(job *j, char **words, size_t count) {
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(words[0], commands[i].name) != 0)
            continue;
        if (commands[i].arguments && count - 1 != commands[i].arguments)
            fail(j, "%s takes %zu arguments", words[0], commands[i].arguments);
        commands[i].run(j, words + 1);
        return;
    }
    fail(j, "there is no command '%s'", words[0]);
}

static void read_line(job *j, char *line) {
    char *words[MOST_WORDS + 1] = {0}, *rest = line;
    size_t count = 0;
    while ((words[count] = strtok_r(rest, " \t\r\n", &rest)))
        if (++count > MOST_WORDS)
            fail(j, "the line has too many words");
    if (count == 0 || words[0][0] == ';')
        return;
    if (words[0] != line) {
        strip_add_row(j, words, count);
    } else {
        strip_finish(j);
        run_command(j, words, count);
    }
}

static void read_file(job *j, const char *path, bool is_face) {
    j->path = path;
    j->line = 0;
    j->in_face = is_face;
    FILE *file = fopen(path, "r");
    if (!file)
        fail(j, "cannot read the file");
    for (char line[LONGEST_LINE]; fgets(line, sizeof line, file);) {
        j->line++;
        read_line(j, line);
    }
    fclose(file);
    strip_finish(j);
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fputs("usage: make-font FACE MAP OUTPUT\n", stderr);
        return EXIT_FAILURE;
    }
    static job j = {.left = MOST_DOTS - 1};
    read_file(&j, argv[1], true);
    read_file(&j, argv[2], false);
    FILE *file = fopen(argv[3], "wb");
    if (!file || fwrite(j.font, j.rows, j.glyphs, file) != j.glyphs || fclose(file) != 0)
        fail(&j, "cannot write %s", argv[3]);
    return EXIT_SUCCESS;
}
