#include "machines/lviv/printer.h"

#include "base/png.h"
#include "base/utf8.h"
#include "machines/common/koi7.h"

enum {
    MAX_RECEIVED = 1 << 20, ///< The paper runs out here.
    ESCAPE = 0x1B,
    PINS = 8,
    MAX_LINES = PICTURE_MAX_SIDE / PINS,
    /// The firmware's screen dump announces 255 columns and sends 256.
    DUMP_COLUMNS = 256,
};

void lviv_printer_offer(lviv_printer *p) {
    p->phase = LVIV_PRINTER_OFFERED;
}

void lviv_printer_strobe(lviv_printer *p, bool raised) {
    if (raised && p->phase == LVIV_PRINTER_OFFERED)
        p->phase = LVIV_PRINTER_STROBED;
    else if (!raised && p->phase != LVIV_PRINTER_OFFERED)
        p->phase = LVIV_PRINTER_IDLE;
}

bool lviv_printer_busy(lviv_printer *p, uint8_t byte) {
    if (p->phase == LVIV_PRINTER_STROBED) {
        p->phase = LVIV_PRINTER_BUSY;
        if (p->received.size < MAX_RECEIVED)
            buffer_add_u8(&p->received, byte);
    }
    return p->phase == LVIV_PRINTER_BUSY;
}

/// What the received bytes come to.
typedef struct printout {
    buffer text;
    bytes lines[MAX_LINES]; ///< The last of the bit images, as a ring: a byte for each column.
    size_t line_count;
} printout;

static void obey_escape(reader *in, printout *paper) {
    static const char bit_images[] = "KLYZ", with_argument[] = "!-3ACJNQRSUWjlpx";
    uint8_t command = reader_u8(in);
    if (memchr(with_argument, command, sizeof with_argument - 1)) {
        reader_u8(in);
    } else if (memchr(bit_images, command, sizeof bit_images - 1)) {
        size_t columns = reader_le16(in);
        columns += columns == DUMP_COLUMNS - 1;
        bytes line = reader_take(in, LESSER(columns, in->rest.size));
        line.size = LESSER(line.size, PICTURE_MAX_SIDE);
        if (line.size)
            paper->lines[paper->line_count++ % MAX_LINES] = line;
    }
}

static void interpret(bytes received, printout *paper) {
    reader in = {.rest = received};
    for (uint8_t last = 0, byte; in.rest.size && !in.failed; last = byte) {
        byte = reader_u8(&in);
        if (byte == ESCAPE)
            obey_escape(&in, paper);
        else if (byte == '\r' || (byte == '\n' && last != '\r'))
            buffer_add_u8(&paper->text, '\n');
        else if (byte == '\t' || byte == '\f')
            buffer_add_u8(&paper->text, byte);
        else if (koi7_character(byte % KOI7_CODES))
            utf8_add(&paper->text, koi7_character(byte % KOI7_CODES));
    }
}

static bool export_graphics(const printout *paper, buffer *out, error_info *err) {
    static const uint32_t paper_and_ink[] = {0xFFFFFF, 0x000000};
    if (!paper->line_count)
        return error_raise(err, ERROR_NOT_FOUND, "no graphics have been printed; export as txt");
    size_t count = LESSER(paper->line_count, MAX_LINES), width = 0;
    for (size_t i = 0; i < count; i++)
        width = GREATER(width, paper->lines[i].size);
    picture sheet = {0};
    picture_resize(&sheet, width, count * PINS);
    picture_set_palette(&sheet, paper_and_ink, COUNT_OF(paper_and_ink));
    for (unsigned y = 0; y < sheet.height; y++) {
        bytes line = paper->lines[(paper->line_count - count + y / PINS) % MAX_LINES];
        for (size_t x = 0; x < line.size; x++)
            picture_row(&sheet, y)[x] = line.data[x] >> (PINS - 1 - y % PINS) & 1;
    }
    bool ok = png_encode(&sheet, out, err);
    picture_free(&sheet);
    return ok;
}

bool lviv_printer_export(const lviv_printer *p, const char **format, buffer *out, error_info *err) {
    printout paper = {0};
    interpret(buffer_bytes(&p->received), &paper);
    if (!*format)
        *format = paper.line_count ? "png" : "txt";
    bool graphics = strcmp(*format, "png") == 0;
    if (!graphics)
        buffer_add(out, paper.text.data, paper.text.size);
    bool ok = graphics ? export_graphics(&paper, out, err) : buffer_check(&paper.text, err);
    buffer_free(&paper.text);
    return ok;
}

void lviv_printer_visit(lviv_printer *p, state *s) {
    state_uint(s, 1, &p->phase, LVIV_PRINTER_BUSY);
    state_buffer(s, 2, &p->received, MAX_RECEIVED);
}
