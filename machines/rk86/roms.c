// The two ROM sockets, and the dumps that are known to fit them.
#include "machines/rk86/rk86.h"

enum {
    LARGEST_ROM = 2 * RK86_MONITOR_BYTES,
    LARGEST_FONT = 8 * RK86_FONT_BYTES,
};

extern const bytes rk86_monitor, rk86_font;

static bool adapt_monitor(bytes file, buffer *image, error_info *err) {
    if (file.size != RK86_MONITOR_BYTES && file.size != LARGEST_ROM)
        return error_raise(err, ERROR_BAD_SETTING,
                           "a Monitor has 2048 bytes, or 4096 from F000 on, and this has %zu",
                           file.size);
    buffer_add(image, file.data, file.size);
    return buffer_check(image, err);
}

/// A larger chip holds several fonts, of which the board sees the first. Dumps come in both
/// polarities, which the space tells apart.
static bool adapt_font(bytes file, buffer *image, error_info *err) {
    if (!file.size || file.size % RK86_FONT_BYTES || file.size > LARGEST_FONT)
        return error_raise(err, ERROR_BAD_SETTING,
                           "a font has 1024 bytes, or up to 8 times that, and this has %zu",
                           file.size);
    uint8_t flip = file.data[' ' * RK86_GLYPH_LINES] & 1 ? 0 : 0xFF;
    for (unsigned i = 0; i < RK86_FONT_BYTES; i++)
        buffer_add_u8(image, file.data[i] ^ flip);
    return buffer_check(image, err);
}

static const rom_dump monitors[] = {
    {.label = "Monitor for 32 KB", .parts = {{2048, 0xBF1CEEA5}}},
    {.label = "Monitor for 32 KB, second dump", .parts = {{2048, 0xEE3AA16D}}},
    {.label = "Monitor, 86rk.ru variant", .parts = {{2048, 0x1F09995B}}},
    {.label = "Monitor for 16 KB", .parts = {{2048, 0xFD8A4CAF}}},
};

static const rom_dump fonts[] = {
    {.label = "Character generator", .parts = {{1024, 0x7666BD5E}}},
    {.label = "Character generator with two fonts", .parts = {{2048, 0xC6FAC03E}}},
};

const rom_role rk86_roles[RK86_ROLE_COUNT] = {
    [RK86_ROLE_ROM] =
        {
            .name = "rom",
            .label = "Monitor",
            .builtin = &rk86_monitor,
            .shortfall = "The few programs that jump into the middle of the original's routines",
            .dumps = LIST(monitors),
            .least = RK86_MONITOR_BYTES,
            .most = LARGEST_ROM,
            .adapt = adapt_monitor,
        },
    [RK86_ROLE_FONT] =
        {
            .name = "font",
            .label = "Character generator",
            .builtin = &rk86_font,
            .dumps = LIST(fonts),
            .least = RK86_FONT_BYTES,
            .most = RK86_FONT_BYTES,
            .adapt = adapt_font,
        },
};
