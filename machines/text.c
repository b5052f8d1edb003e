// The screen as text.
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

static uint32_t latin_twin(uint32_t character) {
    static const uint_least32_t cyrillic[] = U"АВЕКМНОРСТХаеорсух";
    static const char latin[] = "ABEKMHOPCTXaeopcyx";
    for (size_t i = 0; character >= U'А' && cyrillic[i]; i++)
        if (cyrillic[i] == character)
            return latin[i];
    return character;
}

static bool starts_with(bytes screen, bytes wanted) {
    while (wanted.size) {
        bool row_ends = screen.size && screen.data[0] == '\n';
        size_t blanks = row_ends ? strspn((const char *)wanted.data, " ") : 0;
        if (blanks)
            wanted = (bytes){wanted.data + blanks, wanted.size - blanks};
        else if (!screen.size || latin_twin(utf8_next(&screen)) != latin_twin(utf8_next(&wanted)))
            return false;
    }
    return true;
}

bool machine_text_shows(const char *screen, const char *wanted) {
    bytes text = bytes_of_text(wanted);
    for (bytes rest = bytes_of_text(screen); rest.size; utf8_next(&rest))
        if (starts_with(rest, text))
            return true;
    return !text.size;
}
