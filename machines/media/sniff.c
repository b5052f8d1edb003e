#include "machines/media/sniff.h"

#include <strings.h>

#include "base/utf8.h"

bool sniff_extension(const char *name, const char *extension) {
    const char *dot = strrchr(name, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

static bool is_text(bytes file) {
    enum {
        SHORTEST = 8, ///< A few bytes of machine code can be printable by chance.
    };
    for (size_t i = 0; i < file.size; i++)
        if (file.data[i] < ' ' && (file.data[i] < '\t' || file.data[i] > '\r'))
            return false;
    return file.size >= SHORTEST && utf8_valid(file);
}

const char *sniff_foreign(bytes file) {
    static const struct {
        const char *signature, *what;
    } known[] = {
        {"\x89PNG\r\n", "a PNG picture"},
        {"\xFF\xD8\xFF", "a JPEG picture"},
        {"GIF8", "a GIF picture"},
        {"%PDF-", "a PDF document"},
        {"\177ELF", "a Linux program"},
        {"MZ\x90", "a Windows program"},
        {"Rar!\x1A", "a RAR archive (repack it as zip)"},
        {"7z\xBC\xAF", "a 7-Zip archive (repack it as zip)"},
        {"ID3", "an MP3 recording (convert it to WAV)"},
        {"OggS", "an Ogg recording (convert it to WAV)"},
        {"fLaC", "a FLAC recording (convert it to WAV)"},
        {"MASHSNAP", "a Mashzal snapshot (restore it instead)"},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (bytes_start_with(file, known[i].signature, strlen(known[i].signature)))
            return known[i].what;
    return is_text(file) ? "plain text" : NULL;
}
