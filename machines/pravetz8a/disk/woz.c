#include "machines/pravetz8a/disk/woz.h"

#include <zlib.h>

enum {
    SUM_AT = 8,
    HEADER_BYTES = 12,
    BLOCK_BYTES = 512,
    NO_TRACK = 0xFF,

    V1_TRACK_BYTES = 6656,
    V1_BITS_BYTES = 6646, ///< Then come the number of bytes used and the number of bits.
    V2_ENTRY_BYTES = 8,
    V2_FIRST_BLOCK = 3,

    FASTEST_BIT = 16,
    SLOWEST_BIT = 64,
};

/// Places in the INFO chunk.
enum {
    INFO_VERSION = 0,
    INFO_DISK_TYPE = 1,
    INFO_LOCKED = 2,
    INFO_CREATOR = 5,
    INFO_SIDES = 37,
    INFO_BIT_TIME = 39,
    INFO_LARGEST_TRACK = 44,
    INFO_BYTES = 60,
};

enum {
    FIVE_INCH = 1,
    THREE_INCH = 2,
};

/// Transfers that strip high bits or change line ends spoil these.
static const uint8_t guard[] = {0xFF, '\n', '\r', '\n'};

bool woz_matches(bytes file) {
    return bytes_start_with(file, "WOZ1", 4) || bytes_start_with(file, "WOZ2", 4);
}

static uint32_t sum_of(bytes file) {
    return crc32_z(0, file.data + HEADER_BYTES, file.size - HEADER_BYTES);
}

bool woz_sum_holds(const woz_file *woz) {
    uint32_t sum = reader_le32(&(reader){.rest = {woz->all.data + SUM_AT, 4}});
    return !sum || sum == sum_of(woz->all);
}

/// False if the file names a track that it does not hold.
static bool find_track(const woz_file *woz, unsigned quarter, gcr_track *track) {
    *track = (gcr_track){0};
    size_t index = woz->map.data[quarter];
    if (index == NO_TRACK)
        return true;
    reader entry = {.rest = woz->tracks}, file = {.rest = woz->all};
    bytes room;
    if (woz->version == 1) {
        reader_take(&entry, index * V1_TRACK_BYTES);
        room = reader_take(&entry, V1_BITS_BYTES);
        reader_le16(&entry);
        track->count = reader_le16(&entry);
    } else {
        reader_take(&entry, index * V2_ENTRY_BYTES);
        reader_take(&file, reader_le16(&entry) * BLOCK_BYTES);
        reader_le16(&entry);
        room = file.rest;
        track->count = reader_le32(&entry);
    }
    track->bits = track->count ? room.data : NULL;
    return !entry.failed && !file.failed && track->count <= GCR_MOST_BITS &&
           gcr_track_size(*track) <= room.size;
}

gcr_track woz_track(const woz_file *woz, unsigned quarter) {
    gcr_track track;
    find_track(woz, quarter, &track);
    return track;
}

static bool find_chunks(woz_file *woz, bytes *flux, error_info *err) {
    const struct {
        const char *name;
        bytes *contents;
    } wanted[] = {{"INFO", &woz->info},
                  {"TMAP", &woz->map},
                  {"TRKS", &woz->tracks},
                  {"META", &woz->meta},
                  {"FLUX", flux}};
    reader r = {.rest = woz->all};
    bytes header = reader_take(&r, HEADER_BYTES);
    if (!r.failed && memcmp(header.data + 4, guard, sizeof guard) != 0)
        return error_raise(err, ERROR_DAMAGED_FILE, "the WOZ image was copied as text, not binary");
    while (r.rest.size && !r.failed) {
        bytes name = reader_take(&r, 4);
        bytes contents = reader_take(&r, reader_le32(&r));
        for (size_t i = 0; !r.failed && i < COUNT_OF(wanted); i++)
            if (bytes_start_with(name, wanted[i].name, 4))
                *wanted[i].contents = contents;
    }
    // What follows the tracks is only description, and may be anything.
    if (!woz->tracks.data)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the WOZ image ends before its tracks do");
    if (woz->info.size <= INFO_LOCKED || woz->map.size < GCR_QUARTERS)
        return error_raise(err, ERROR_DAMAGED_FILE, "the WOZ image lacks its INFO or TMAP chunk");
    return true;
}

bool woz_open(bytes file, woz_file *woz, error_info *err) {
    *woz = (woz_file){.version = file.data[3] - '0', .bit_time = GCR_USUAL_BIT_TIME, .all = file};
    bytes flux = {0};
    if (!find_chunks(woz, &flux, err))
        return false;
    const uint8_t *info = woz->info.data;
    if (info[INFO_DISK_TYPE] == THREE_INCH)
        return error_raise(err, ERROR_UNSUPPORTED,
                           "this is a 3.5-inch disk and the drives are 5.25-inch; convert it to "
                           ".po or .2mg, which go into the hard disk");
    if (flux.size)
        return error_raise(err, ERROR_UNSUPPORTED,
                           "the WOZ image has flux tracks; save it again with bit tracks only");
    woz->locked = info[INFO_LOCKED];
    if (woz->version > 1 && woz->info.size > INFO_BIT_TIME && info[INFO_BIT_TIME] >= FASTEST_BIT &&
        info[INFO_BIT_TIME] <= SLOWEST_BIT)
        woz->bit_time = info[INFO_BIT_TIME];
    for (unsigned quarter = 0; quarter < GCR_QUARTERS; quarter++)
        if (!find_track(woz, quarter, &(gcr_track){0}))
            return error_raise(err, ERROR_DAMAGED_FILE,
                               "track %u.%02u of the WOZ image does not fit in the file",
                               quarter / 4, quarter % 4 * 25);
    return true;
}

// Writing.

typedef struct track_list {
    gcr_track tracks[GCR_QUARTERS];
    unsigned count;
    uint8_t map[GCR_QUARTERS];
} track_list;

static void list_tracks(const gcr_track *quarters, track_list *list) {
    for (unsigned quarter = 0; quarter < GCR_QUARTERS; quarter++) {
        gcr_track track = quarters[quarter];
        unsigned index = 0;
        while (index < list->count && list->tracks[index].bits != track.bits)
            index++;
        if (track.bits && index == list->count)
            list->tracks[list->count++] = track;
        list->map[quarter] = track.bits ? index : NO_TRACK;
    }
}

static unsigned blocks_of(gcr_track track) {
    return (gcr_track_size(track) + BLOCK_BYTES - 1) / BLOCK_BYTES;
}

static void add_padded(buffer *out, gcr_track track, size_t size) {
    buffer_add(out, track.bits, gcr_track_size(track));
    buffer_fill(out, 0, size - gcr_track_size(track));
}

static void add_tracks_v1(buffer *out, const track_list *list) {
    for (unsigned i = 0; i < list->count; i++) {
        add_padded(out, list->tracks[i], V1_BITS_BYTES);
        buffer_add_le16(out, gcr_track_size(list->tracks[i]));
        buffer_add_le16(out, list->tracks[i].count);
        buffer_add_le16(out, UINT16_MAX); // No splice point is known.
        buffer_add_le32(out, 0);
    }
}

static void add_tracks_v2(buffer *out, const track_list *list) {
    for (unsigned i = 0, block = V2_FIRST_BLOCK; i < list->count; i++) {
        buffer_add_le16(out, block);
        buffer_add_le16(out, blocks_of(list->tracks[i]));
        buffer_add_le32(out, list->tracks[i].count);
        block += blocks_of(list->tracks[i]);
    }
    buffer_fill(out, 0, (GCR_QUARTERS - list->count) * V2_ENTRY_BYTES);
    for (unsigned i = 0; i < list->count; i++)
        add_padded(out, list->tracks[i], blocks_of(list->tracks[i]) * BLOCK_BYTES);
}

static void add_chunk(buffer *out, const char *name, bytes contents) {
    buffer_add(out, name, 4);
    buffer_add_le32(out, contents.size);
    buffer_add(out, contents.data, contents.size);
}

static void add_info(buffer *out, const woz_file *model, const track_list *list) {
    uint8_t info[INFO_BYTES] = {0};
    if (model->version) {
        memcpy(info, model->info.data, LESSER(model->info.size, INFO_LARGEST_TRACK));
    } else {
        static const char creator[INFO_SIDES - INFO_CREATOR] = "Mashzal                         ";
        memcpy(info + INFO_CREATOR, creator, sizeof creator);
        info[INFO_DISK_TYPE] = FIVE_INCH;
        info[INFO_SIDES] = 1;
        info[INFO_BIT_TIME] = GCR_USUAL_BIT_TIME;
    }
    info[INFO_VERSION] = model->version == 1 ? 1 : 2;
    for (unsigned i = 0; model->version != 1 && i < list->count; i++)
        info[INFO_LARGEST_TRACK] = GREATER(info[INFO_LARGEST_TRACK], blocks_of(list->tracks[i]));
    add_chunk(out, "INFO", (bytes){info, sizeof info});
}

void woz_write(const woz_file *model, const gcr_track quarters[GCR_QUARTERS], buffer *out) {
    track_list list = {0};
    list_tracks(quarters, &list);
    buffer tracks = {0}, chunks = {0};
    (model->version == 1 ? add_tracks_v1 : add_tracks_v2)(&tracks, &list);
    add_info(&chunks, model, &list);
    add_chunk(&chunks, "TMAP", (bytes){list.map, sizeof list.map});
    add_chunk(&chunks, "TRKS", buffer_bytes(&tracks));
    if (model->meta.size)
        add_chunk(&chunks, "META", model->meta);

    buffer_add(out, model->version == 1 ? "WOZ1" : "WOZ2", 4);
    buffer_add(out, guard, sizeof guard);
    buffer_add_le32(out, crc32_z(0, chunks.data, chunks.size));
    buffer_add(out, chunks.data, chunks.size);
    out->failed |= tracks.failed || chunks.failed;
    buffer_free(&tracks);
    buffer_free(&chunks);
}
