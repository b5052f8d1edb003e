#include "machines/pravetz8a/disk/image.h"

enum {
    SHORT_NIB_BYTES = 6384, ///< A track in a .nb2 file.
    OLD_FLOPPY_BYTES = GCR_USUAL_TRACKS * 13 * GCR_SECTOR_BYTES,
};

/// The 2IMG header, as 32-bit words.
enum {
    HEADER_SIGNATURE,
    HEADER_CREATOR,
    HEADER_SIZE_AND_VERSION,
    HEADER_LAYOUT,
    HEADER_FLAGS,
    HEADER_BLOCKS,
    HEADER_DATA_OFFSET,
    HEADER_DATA_SIZE,
    HEADER_COMMENT_OFFSET,
    HEADER_COMMENT_SIZE,
    HEADER_PRIVATE_OFFSET,
    HEADER_PRIVATE_SIZE,
    HEADER_WORDS,

    HEADER_BYTES = 64,
};

#define FLAG_LOCKED 0x80000000u
#define FLAG_HAS_VOLUME 0x100u

bool image_has_header(bytes file) {
    return bytes_start_with(file, "2IMG", 4);
}

/// How many tracks of this length make up `size`, or 0. Images that lost or gained less than a
/// sector in some transfer are common.
static unsigned count_tracks(size_t size, unsigned track_bytes) {
    size_t slack = track_bytes == GCR_TRACK_BYTES ? GCR_SECTOR_BYTES - 1 : 0;
    size_t tracks = (size + slack) / track_bytes;
    bool fits = tracks >= GCR_USUAL_TRACKS && tracks <= GCR_MOST_TRACKS &&
                size <= tracks * track_bytes + slack;
    return fits ? tracks : 0;
}

/// The length of a track if `size` suits a disk of nibbles, or 0.
static unsigned nibble_track_bytes(size_t size) {
    if (count_tracks(size, GCR_NIB_BYTES))
        return GCR_NIB_BYTES;
    return size == GCR_USUAL_TRACKS * SHORT_NIB_BYTES ? SHORT_NIB_BYTES : 0;
}

bool image_has_floppy_size(bytes file) {
    return count_tracks(file.size, GCR_TRACK_BYTES) || nibble_track_bytes(file.size) ||
           file.size == OLD_FLOPPY_BYTES;
}

static bool read_header(bytes file, uint32_t header[HEADER_WORDS]) {
    reader r = {.rest = file};
    for (unsigned i = 0; i < HEADER_WORDS; i++)
        header[i] = reader_le32(&r);
    return !r.failed;
}

static bool open_2img(image_file *image, error_info *err) {
    uint32_t header[HEADER_WORDS];
    if (!read_header(image->all, header))
        return error_raise(err, ERROR_TRUNCATED_FILE, "the 2IMG file ends within its header");
    uint64_t offset = header[HEADER_DATA_OFFSET], size = header[HEADER_DATA_SIZE];
    if (!size)
        size = (uint64_t)header[HEADER_BLOCKS] * VOLUME_BLOCK_BYTES;
    if (header[HEADER_LAYOUT] > IMAGE_NIBBLES || offset < sizeof header || !size)
        return error_raise(err, ERROR_DAMAGED_FILE, "the 2IMG header describes no disk");
    if (offset + size > image->all.size)
        return error_raise(err, ERROR_TRUNCATED_FILE,
                           "the 2IMG file has %zu bytes where its header promises %llu",
                           image->all.size, (unsigned long long)(offset + size));
    image->data = (bytes){image->all.data + offset, size};
    image->layout = header[HEADER_LAYOUT];
    image->has_header = true;
    image->locked = header[HEADER_FLAGS] & FLAG_LOCKED;
    if (header[HEADER_FLAGS] & FLAG_HAS_VOLUME)
        image->volume = header[HEADER_FLAGS];
    return true;
}

static bool measure(image_file *image, error_info *err) {
    size_t size = image->data.size;
    unsigned length = image->layout == IMAGE_NIBBLES ? nibble_track_bytes(size) : GCR_TRACK_BYTES;
    image->tracks = length ? count_tracks(size, length) : 0;
    image->track_bytes = image->tracks ? length : 0;
    if (image->tracks)
        return true;
    unsigned blocks = volume_blocks(image->data, GCR_PRODOS_ORDER);
    if (size == OLD_FLOPPY_BYTES && !blocks)
        return error_raise(err, ERROR_UNSUPPORTED,
                           "this is a 13-sector disk of DOS 3.2; convert it to 16 sectors");
    if (size > (VOLUME_MOST_BLOCKS + 1) * VOLUME_BLOCK_BYTES)
        return error_raise(err, ERROR_TOO_LARGE, "a ProDOS volume holds at most 32 MB");
    bool small = size < VOLUME_FLOPPY_BYTES;
    // A large volume's file may stop after the last block in use.
    bool cut_floppy = small && (!blocks || blocks * VOLUME_BLOCK_BYTES == VOLUME_FLOPPY_BYTES);
    if (image->layout == IMAGE_PRODOS_ORDER && size % VOLUME_BLOCK_BYTES == 0 && !cut_floppy)
        return true;
    return error_raise(err, small ? ERROR_TRUNCATED_FILE : ERROR_DAMAGED_FILE,
                       "%zu bytes are %s: a floppy has 143360 (232960 as nibbles) or up to 5 "
                       "tracks more, and a ProDOS volume whole blocks of 512",
                       size, small ? "only a part of a disk" : "no disk's size");
}

bool image_open(bytes file, gcr_order order, image_file *image, error_info *err) {
    *image = (image_file){
        .all = file, .data = file, .layout = (image_layout)order, .volume = GCR_USUAL_VOLUME};
    if (woz_matches(file)) {
        image->layout = IMAGE_WOZ;
        bool sound = woz_open(file, &image->woz, err);
        image->locked = image->woz.locked;
        return sound;
    }
    if (image_has_header(file))
        return open_2img(image, err) && measure(image, err);
    if (nibble_track_bytes(file.size) && !volume_blocks(file, GCR_PRODOS_ORDER))
        image->layout = IMAGE_NIBBLES;
    return measure(image, err);
}

void image_read(const image_file *image, size_t offset, uint8_t *to, size_t size) {
    memset(to, 0, size);
    if (offset < image->data.size)
        memcpy(to, image->data.data + offset, LESSER(size, image->data.size - offset));
}

gcr_track image_track(const image_file *image, unsigned quarter, uint8_t *room) {
    unsigned number = gcr_nearest_track(quarter);
    if (image->layout == IMAGE_WOZ)
        return woz_track(&image->woz, quarter);
    if (number >= image->tracks)
        return (gcr_track){0};
    size_t offset = number * image->track_bytes;
    if (image->layout == IMAGE_NIBBLES)
        return gcr_from_nibbles(room, (bytes){image->data.data + offset, image->track_bytes});
    uint8_t sectors[GCR_TRACK_BYTES];
    image_read(image, offset, sectors, sizeof sectors);
    return gcr_from_sectors(room, sectors, (gcr_order)image->layout, image->volume, number);
}

void image_add_2img(const image_file *model, image_layout layout, bytes data, buffer *out) {
    static const uint8_t fresh[HEADER_BYTES] = {'2', 'I', 'M',          'G', 'M', 'Z',
                                                'A', 'L', HEADER_BYTES, 0,   1};
    bytes before = {fresh, sizeof fresh}, after = {0};
    if (model->has_header) {
        before = (bytes){model->all.data, model->data.data - model->all.data};
        after.data = model->data.data + model->data.size;
        after.size = model->all.size - before.size - model->data.size;
    }
    uint32_t header[HEADER_WORDS];
    read_header(before, header);
    header[HEADER_LAYOUT] = layout;
    header[HEADER_BLOCKS] = layout == IMAGE_NIBBLES ? 0 : data.size / VOLUME_BLOCK_BYTES;
    header[HEADER_DATA_OFFSET] = before.size;
    header[HEADER_DATA_SIZE] = data.size;
    for (unsigned i = HEADER_COMMENT_OFFSET; i <= HEADER_PRIVATE_OFFSET; i += 2)
        if (header[i] > before.size)
            header[i] += data.size - model->data.size;
    for (unsigned i = 0; i < HEADER_WORDS; i++)
        buffer_add_le32(out, header[i]);
    buffer_add(out, before.data + sizeof header, before.size - sizeof header);
    buffer_add(out, data.data, data.size);
    buffer_add(out, after.data, after.size);
}
