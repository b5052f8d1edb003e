#include "base/utf8.h"

uint32_t utf8_next(bytes *text) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = text->data[0];
    size_t size = lead < 0x80 ? 1 : lead < 0xC0 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    bool good = size && size <= text->size && lead < 0xF8;
    uint32_t character = size == 1 ? lead : lead & 0x7FU >> size;
    for (size_t i = 1; good && i < size; i++) {
        good = (text->data[i] & 0xC0) == 0x80;
        character = character << 6 | (text->data[i] & 0x3F);
    }
    bool surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (!good || character < least[size] || character >= UTF8_INVALID || surrogate) {
        character = UTF8_INVALID;
        size = 1;
    }
    *text = (bytes){text->data + size, text->size - size};
    return character;
}

bool utf8_valid(bytes text) {
    while (text.size) {
        uint32_t character = utf8_next(&text);
        if (character == 0 || character == UTF8_INVALID)
            return false;
    }
    return true;
}

void utf8_add(buffer *out, uint32_t character) {
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    buffer_add_u8(out, leads[more] | character >> 6 * more);
    while (more--)
        buffer_add_u8(out, 0x80 | (character >> 6 * more & 0x3F));
}

void utf8_copy(char *to, size_t capacity, const char *from) {
    bytes rest = bytes_of_text(from);
    size_t used = 0;
    while (rest.size) {
        const uint8_t *start = rest.data;
        bool bad = utf8_next(&rest) == UTF8_INVALID;
        size_t size = rest.data - start;
        if (used + size >= capacity)
            break;
        memcpy(to + used, bad ? (const uint8_t *)"?" : start, size);
        used += size;
    }
    to[used] = 0;
}

uint32_t utf8_capital(uint32_t character) {
    if ((character >= 'a' && character <= 'z') || (character >= U'а' && character <= U'я'))
        return character - 0x20;
    if (character >= U'ѐ' && character <= U'џ')
        return character - 0x50;
    return character == U'ґ' ? U'Ґ' : character;
}

uint32_t utf8_latin_twin(uint32_t character) {
    static const uint_least32_t cyrillic[] = U"АВЕКМНОРСТХаеорсухЁёІі";
    static const char latin[] = "ABEKMHOPCTXaeopcyxEeIi";
    for (size_t i = 0; character >= U'Ё' && cyrillic[i]; i++)
        if (cyrillic[i] == character)
            return latin[i];
    return character;
}
