// The screen as text.
#include "base/plain_text.h"
#include "base/utf8.h"
#include "machines/machine.h"

void machine_read_text(const machine *m, buffer *out) {
    size_t start = out->size, kept = start, last_row_end = start;
    m->type->read_text(m, out);
    for (size_t i = start; i < out->size; i++) {
        uint8_t byte = out->data[i];
        while (byte == '\n' && kept > start && out->data[kept - 1] == ' ')
            kept--;
        if (byte == '\n' && kept > start && out->data[kept - 1] != '\n')
            last_row_end = kept + 1;
        out->data[kept++] = byte;
    }
    out->size = last_row_end;
}

static bool starts_with(bytes screen, bytes wanted) {
    while (wanted.size) {
        bool row_ends = screen.size && screen.data[0] == '\n';
        size_t blanks = row_ends ? strspn((const char *)wanted.data, " ") : 0;
        if (blanks)
            wanted = (bytes){wanted.data + blanks, wanted.size - blanks};
        else if (!screen.size ||
                 utf8_latin_twin(utf8_next(&screen)) != utf8_latin_twin(utf8_next(&wanted)))
            return false;
    }
    return true;
}

static bool holds(bytes screen, bytes wanted) {
    for (; screen.size; utf8_next(&screen))
        if (starts_with(screen, wanted))
            return true;
    return !wanted.size;
}

bool machine_text_shows(const char *screen, const char *wanted) {
    buffer plain = {0};
    plain_text_add(&plain, bytes_of_text(wanted));
    const char *typed = buffer_text(&plain);
    // The screen itself may have a character that is not plain.
    bool shown = holds(bytes_of_text(screen), bytes_of_text(wanted)) ||
                 (*typed && strcmp(typed, wanted) != 0 &&
                  holds(bytes_of_text(screen), bytes_of_text(typed)));
    buffer_free(&plain);
    return shown;
}
