#include "machines/pravetz8a/roms.h"

#include "machines/pravetz8a/charset.h"
#include "machines/pravetz8a/firmware.h"

enum {
    SHORT_ROM_BYTES = PRAVETZ_BANK_BYTES - PRAVETZ_HIGH,
    SET_BYTES = CHARSET_FONT_BYTES / 2,
};

/// The Pravetz 82 and 8M have no ROM below $D000.
static bool adapt_system_rom(bytes file, buffer *image, error_info *err) {
    if (file.size != PRAVETZ_ROM_BYTES && file.size != SHORT_ROM_BYTES)
        return error_raise(err, ERROR_BAD_SETTING,
                           "the file has %zu bytes, and a system ROM has 16384 or 12288",
                           file.size);
    buffer_fill(image, 0xFF, PRAVETZ_ROM_BYTES - file.size);
    buffer_add(image, file.data, file.size);
    return true;
}

// Fonts.

typedef uint8_t glyph[CHARSET_ROWS];

static void copy_glyph(glyph to, const glyph from, bool inverse) {
    for (unsigned row = 0; row < CHARSET_ROWS; row++)
        to[row] = (inverse ? ~from[row] : from[row]) & CHARSET_DOTS;
}

/// A font of capitals has them in its upper half. Both sets are made from those.
static void complete_capitals(glyph *font) {
    static const struct {
        uint8_t from;
        bool inverse;
    } runs[] = {{0xC0, true}, {0xA0, true},  {0xC0, true},  {0xA0, true},
                {0xE0, true}, {0xA0, false}, {0xC0, false}, {0xE0, false}};
    for (unsigned code = 0; code < CHARSET_CODES; code++) {
        copy_glyph(font[code], font[runs[code / 32].from + code % 32], runs[code / 32].inverse);
        bool small = charset_flashes(code, false);
        copy_glyph(font[CHARSET_CODES + code], font[small ? code | 0x80 : code], false);
    }
}

/// Apple's video ROM has one set, with dark dots as ones; the graphics fill its other half. It
/// holds the alternate set, and the primary one repeats the inverse signs in order to flash them.
static void complete_apples(glyph *font) {
    for (unsigned code = 0; code < CHARSET_CODES; code++)
        copy_glyph(font[CHARSET_CODES + code], font[code], true);
    for (unsigned code = 0; code < CHARSET_CODES; code++)
        copy_glyph(font[code], font[CHARSET_CODES + (code < 0x80 ? code % 0x40 : code)], false);
}

/// Glyphs of both sets, with those below $80 stored inverted. The flashing letters are taken from
/// the inverse ones, as some files have Cyrillic there.
static void complete_pravetzs(glyph *font) {
    bool inverted = !(font[' '][0] & CHARSET_DOTS);
    for (unsigned code = 0; code < 2 * CHARSET_CODES; code++)
        copy_glyph(font[code], font[code], inverted && code % CHARSET_CODES < 0x80);
    memcpy(font[0x40], font[0], 0x40 * sizeof *font);
}

/// The stem of the letter L shows which way round the rows are.
static void face_right(glyph *font) {
    uint8_t stem = font[0x80 | 'L'][CHARSET_ROWS / 2] ^ font[0x80 | ' '][0];
    if (!(stem & 0x70))
        return;
    for (uint8_t *row = (uint8_t *)font; row < (uint8_t *)font + CHARSET_FONT_BYTES; row++) {
        uint8_t mirrored = 0;
        for (unsigned dot = 0; dot < 7; dot++)
            mirrored = mirrored << 1 | (*row >> dot & 1);
        *row = mirrored;
    }
}

/// A sheet of 16 by 32 glyphs as they appear, with every dot doubled, at one bit a pixel.
static bool read_sheet(bytes file, glyph *font) {
    enum {
        CELL = 16,
        WIDTH = 16 * CELL,
        HEIGHT = 32 * CELL,
        PIXELS_AT = 62,
    };
    if (!bytes_start_with(file, "BM", 2) || file.size != PIXELS_AT + WIDTH * HEIGHT / 8)
        return false;
    for (unsigned y = 0; y < HEIGHT; y += 2) {
        const uint8_t *row = file.data + PIXELS_AT + (HEIGHT - 1 - y) * WIDTH / 8;
        for (unsigned x = 0; x < WIDTH; x += 2)
            font[y / CELL * 16 + x / CELL][y % CELL / 2] |=
                (row[x / 8] >> (7 - x % 8) & 1) << x % CELL / 2 & CHARSET_DOTS;
    }
    return true;
}

static bool adapt_font(bytes file, buffer *image, error_info *err) {
    glyph font[2 * CHARSET_CODES] = {0};
    if (file.size == SET_BYTES || file.size == CHARSET_FONT_BYTES) {
        memcpy(font, file.data, file.size);
        face_right(font);
        if (file.size == SET_BYTES)
            complete_capitals(font);
        else if (font[0x80 | ' '][0] & CHARSET_DOTS)
            complete_apples(font);
        else
            complete_pravetzs(font);
    } else if (!read_sheet(file, font)) {
        return error_raise(err, ERROR_BAD_SETTING,
                           "the file has %zu bytes; a font is a dump of 2048 or 4096 bytes, or a "
                           "two-colour BMP of 256 by 512 pixels",
                           file.size);
    }
    buffer_add(image, font, sizeof font);
    return true;
}

static const rom_dump system_dumps[] = {
    {"Pravetz 8A/8C", {{16384, 0x59B1FA01}}, "8a"},
    {"Pravetz 8A/8C", {{16384, 0x8CBECE0B}}, "8a"},
    {"Pravetz 8A/8C", {{8192, 0x195D0B48}, {8192, 0xEC6AA2F6}}, "8a"},
    {"Pravetz 8M", {{12288, 0xCAF613EF}}, "82"},
    {"Pravetz 82", {{12288, 0x85DA8337}}, "82"},
    {"Apple IIe", {{16384, 0x281592E5}}, "iie"},
    {"Apple IIe", {{8192, 0xE248835E}, {8192, 0xFC3D59D8}}, "iie"},
};

static const rom_dump font_dumps[] = {
    {"Pravetz 8A/8C, Bulgarian", {{4096, 0x4B248080}}, "8a"},
    {"Pravetz 8A/8C, glyph sheet", {{16446, 0xA41A9C96}}, "8a"},
    {"Pravetz 8A/8C, Soviet export", {{4096, 0xA494B909}}, "8a"},
    {"Pravetz 8A/8C, with Ы for Ъ", {{4096, 0x055E77D7}}, "8a"},
    {"Pravetz 82", {{2048, 0x5913ED5D}}, "82"},
    {"Apple IIe", {{4096, 0x816A86F1}}, "iie"},
    {"Apple IIe", {{4096, 0xB081DF66}}, "iie"},
};

static const rom_dump disk_dumps[] = {
    {"Disk II, 16 sectors", {{256, 0xCE7144F6}}, NULL},
};

const rom_role pravetz_roms[ROM_COUNT] = {
    [ROM_SYSTEM] = {"rom", "System ROM", &pravetz8a_rom,
                    "Programs that call into the original BASIC, or that read the ROM's own bytes",
                    LIST(system_dumps), PRAVETZ_ROM_BYTES, PRAVETZ_ROM_BYTES, adapt_system_rom},
    [ROM_FONT] = {"font", "Character generator", &pravetz8a_font, NULL, LIST(font_dumps),
                  CHARSET_FONT_BYTES, CHARSET_FONT_BYTES, adapt_font},
    [ROM_DISK] = {"disk-rom", "Disk II boot ROM", &pravetz8a_disk_rom, NULL, LIST(disk_dumps),
                  PAGE_BYTES, PAGE_BYTES, NULL},
    [ROM_PRINTER] = {"printer-rom", "Printer card ROM", &pravetz8a_printer_rom, .least = PAGE_BYTES,
                     .most = PAGE_BYTES, .implied = &pravetz8a_first_printer_rom},
    [ROM_BLOCK_CARD] = {"hard-disk-rom", "Hard disk card ROM", &pravetz8a_block_rom,
                        .least = PAGE_BYTES, .most = PAGE_BYTES,
                        .implied = &pravetz8a_first_block_rom},
};
