#include "machines/pravetz8a/disk/volume.h"

/// DOS 3.3. The table of contents and each sector of the catalogue begin with a link to the next.
enum {
    DOS_CATALOGUE_TRACK = 17,
    DOS_LINK_TRACK = 1,
    DOS_LINK_SECTOR = 2,
    DOS_RELEASE = 3,
    DOS_VOLUME = 6,
    DOS_LIST_LENGTH = 0x27,
    DOS_LAST_TRACK_USED = 0x30,
    DOS_DIRECTION = 0x31,
    DOS_TRACKS = 0x34,
    DOS_SECTORS = 0x35,
    DOS_SECTOR_SIZE = 0x36,
    DOS_FREE_MAP = 0x38, ///< Four bytes a track, of which two are used.
};

/// ProDOS and Pascal, whose directories both take blocks 2 to 5.
enum {
    FIRST_DIRECTORY_BLOCK = 2,
    BLOCK_AFTER_DIRECTORY = 6,

    PRODOS_PREVIOUS = 0,
    PRODOS_NEXT = 2,
    PRODOS_KIND = 4, ///< With the length of the name, which follows.
    PRODOS_ACCESS = 0x22,
    PRODOS_ENTRY_LENGTH = 0x23,
    PRODOS_ENTRY_COUNT = 0x24,
    PRODOS_FREE_MAP = 0x27,
    PRODOS_BLOCKS = 0x29,

    PRODOS_VOLUME_KIND = 0xF0,
    PRODOS_FULL_ACCESS = 0xC3,
    PRODOS_ENTRY_BYTES = 39,
    PRODOS_ENTRIES = 13,

    PASCAL_NAME_LENGTH = 6,
    PASCAL_BLOCKS = 14,
    PASCAL_LONGEST_NAME = 7,
};

static unsigned word_at(const uint8_t *place) {
    return place[0] | place[1] << 8;
}

static void set_word(uint8_t *place, unsigned value) {
    place[0] = value;
    place[1] = value >> 8;
}

/// NULL if the image has no such sector.
static const uint8_t *sector_at(bytes all, gcr_order in, gcr_order as, unsigned track,
                                unsigned sector) {
    if (sector >= GCR_SECTORS)
        return NULL;
    size_t offset = track * GCR_TRACK_BYTES + gcr_find_sector(in, as, sector) * GCR_SECTOR_BYTES;
    return offset + GCR_SECTOR_BYTES <= all.size ? all.data + offset : NULL;
}

unsigned volume_blocks(bytes sectors, gcr_order order) {
    const uint8_t *head = sector_at(sectors, order, GCR_PRODOS_ORDER, 0, 2 * FIRST_DIRECTORY_BLOCK);
    if (!head || word_at(head + PRODOS_PREVIOUS))
        return 0;
    if (head[PRODOS_KIND] > PRODOS_VOLUME_KIND && head[PRODOS_ENTRY_LENGTH] == PRODOS_ENTRY_BYTES)
        return word_at(head + PRODOS_BLOCKS);
    bool pascal = word_at(head + PRODOS_NEXT) == BLOCK_AFTER_DIRECTORY && !head[PRODOS_KIND] &&
                  head[PASCAL_NAME_LENGTH] && head[PASCAL_NAME_LENGTH] <= PASCAL_LONGEST_NAME;
    return pascal ? word_at(head + PASCAL_BLOCKS) : 0;
}

/// The first and last sectors of a track are the same in both orders, so only the length of the
/// whole chain tells them apart.
static unsigned catalogue_length(bytes sectors, gcr_order order) {
    const uint8_t *sector = sector_at(sectors, order, GCR_DOS_ORDER, DOS_CATALOGUE_TRACK, 0);
    if (!sector || sector[DOS_SECTORS] != GCR_SECTORS)
        return 0;
    for (unsigned length = 0; length < 4 * GCR_SECTORS; length++) {
        if (!sector || !sector[DOS_LINK_TRACK])
            return length;
        sector = sector_at(sectors, order, GCR_DOS_ORDER, sector[DOS_LINK_TRACK],
                           sector[DOS_LINK_SECTOR]);
    }
    return 0; // It runs in a circle.
}

unsigned volume_evidence(bytes sectors, gcr_order order) {
    return catalogue_length(sectors, order) + (volume_blocks(sectors, order) ? GCR_SECTORS : 0);
}

/// NULL when memory runs out.
static uint8_t *add_zeros(buffer *out, size_t size) {
    buffer_fill(out, 0, size);
    return out->failed ? NULL : out->data + out->size - size;
}

void volume_add_dos(buffer *out) {
    uint8_t *disk = add_zeros(out, VOLUME_FLOPPY_BYTES);
    if (!disk)
        return;
    uint8_t *contents = disk + DOS_CATALOGUE_TRACK * GCR_TRACK_BYTES, *link = contents;
    for (unsigned sector = GCR_SECTORS - 1; sector; link = contents + sector-- * GCR_SECTOR_BYTES) {
        link[DOS_LINK_TRACK] = DOS_CATALOGUE_TRACK;
        link[DOS_LINK_SECTOR] = sector;
    }
    contents[DOS_RELEASE] = 3;
    contents[DOS_VOLUME] = GCR_USUAL_VOLUME;
    contents[DOS_LIST_LENGTH] = 122;
    contents[DOS_LAST_TRACK_USED] = DOS_CATALOGUE_TRACK;
    contents[DOS_DIRECTION] = 1;
    contents[DOS_TRACKS] = GCR_USUAL_TRACKS;
    contents[DOS_SECTORS] = GCR_SECTORS;
    set_word(contents + DOS_SECTOR_SIZE, GCR_SECTOR_BYTES);
    for (unsigned track = 1; track < GCR_USUAL_TRACKS; track++)
        if (track != DOS_CATALOGUE_TRACK)
            set_word(contents + DOS_FREE_MAP + 4 * track, GCR_ALL_SECTORS);
}

void volume_add_prodos(buffer *out, uint16_t blocks) {
    static const char name[] = "BLANK";
    uint8_t *disk = add_zeros(out, (size_t)blocks * VOLUME_BLOCK_BYTES);
    if (!disk)
        return;
    for (unsigned block = FIRST_DIRECTORY_BLOCK + 1; block < BLOCK_AFTER_DIRECTORY; block++) {
        set_word(disk + (block - 1) * VOLUME_BLOCK_BYTES + PRODOS_NEXT, block);
        set_word(disk + block * VOLUME_BLOCK_BYTES + PRODOS_PREVIOUS, block - 1);
    }
    uint8_t *head = disk + FIRST_DIRECTORY_BLOCK * VOLUME_BLOCK_BYTES;
    head[PRODOS_KIND] = PRODOS_VOLUME_KIND | strlen(name);
    memcpy(head + PRODOS_KIND + 1, name, sizeof name);
    head[PRODOS_ACCESS] = PRODOS_FULL_ACCESS;
    head[PRODOS_ENTRY_LENGTH] = PRODOS_ENTRY_BYTES;
    head[PRODOS_ENTRY_COUNT] = PRODOS_ENTRIES;
    set_word(head + PRODOS_FREE_MAP, BLOCK_AFTER_DIRECTORY);
    set_word(head + PRODOS_BLOCKS, blocks);
    uint8_t *map = disk + BLOCK_AFTER_DIRECTORY * VOLUME_BLOCK_BYTES;
    unsigned map_blocks = (blocks - 1) / (8 * VOLUME_BLOCK_BYTES) + 1;
    for (unsigned block = BLOCK_AFTER_DIRECTORY + map_blocks; block < blocks; block++)
        map[block / 8] |= 0x80 >> block % 8;
}
