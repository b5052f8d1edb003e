#include "machines/pravetz8a/disk/diskette.h"

static bool share_a_track(const image_file *image, unsigned one, unsigned other) {
    if (image->layout == IMAGE_WOZ) {
        gcr_track a = woz_track(&image->woz, one), b = woz_track(&image->woz, other);
        if (a.bits || b.bits)
            return a.bits == b.bits && a.count == b.count;
    }
    return gcr_nearest_track(one) == gcr_nearest_track(other);
}

void diskette_insert(diskette *d, const image_file *image) {
    diskette_remove(d);
    d->image = *image;
    for (unsigned quarter = 0; quarter < GCR_QUARTERS; quarter++)
        while (!share_a_track(image, d->track_at[quarter], quarter))
            d->track_at[quarter]++;
}

void diskette_remove(diskette *d) {
    for (unsigned i = 0; i < GCR_QUARTERS; i++)
        buffer_free(&d->written[i]);
    *d = (diskette){0};
}

bool diskette_written(const diskette *d) {
    for (unsigned i = 0; i < GCR_QUARTERS; i++)
        if (d->written[i].size)
            return true;
    return false;
}

uint64_t diskette_hash_written(const diskette *d) {
    uint64_t hash = 0;
    for (unsigned i = 0; i < GCR_QUARTERS; i++)
        if (d->written[i].size)
            hash = bytes_hash(buffer_bytes(&d->written[i]), hash + i);
    return hash;
}

static const buffer *written_at(const diskette *d, unsigned quarter) {
    return &d->written[d->track_at[quarter]];
}

gcr_track diskette_track(const diskette *d, unsigned quarter, uint8_t *room) {
    gcr_track track = image_track(&d->image, quarter, room);
    if (!track.bits)
        track.count = GCR_BLANK_BITS;
    if (written_at(d, quarter)->size)
        track.bits = written_at(d, quarter)->data;
    return track;
}

uint8_t *diskette_writable(diskette *d, unsigned quarter, gcr_track track) {
    buffer *copy = &d->written[d->track_at[quarter]];
    if (!copy->size && track.bits)
        buffer_add(copy, track.bits, gcr_track_size(track));
    else if (!copy->size)
        buffer_fill(copy, 0, gcr_track_size(track));
    return copy->size ? copy->data : NULL;
}

static void export_woz(const diskette *d, buffer *out) {
    buffer rooms = {0};
    uint8_t *room = buffer_reserve(&rooms, GCR_MOST_TRACKS * GCR_ENCODED_BYTES);
    gcr_track quarters[GCR_QUARTERS];
    for (unsigned quarter = 0; room && quarter < GCR_QUARTERS; quarter++) {
        unsigned first = d->track_at[quarter];
        quarters[quarter] =
            first < quarter
                ? quarters[first]
                : diskette_track(d, quarter, room + gcr_nearest_track(quarter) * GCR_ENCODED_BYTES);
    }
    if (room)
        woz_write(&d->image.woz, quarters, out);
    out->failed |= rooms.failed;
    buffer_free(&rooms);
}

/// The usual 35, and any after them that the file had or the guest has formatted.
static unsigned tracks_in_use(const diskette *d) {
    unsigned count = GCR_MOST_TRACKS;
    for (; count > GREATER(d->image.tracks, GCR_USUAL_TRACKS); count--) {
        uint8_t room[GCR_ENCODED_BYTES], sectors[GCR_TRACK_BYTES];
        gcr_track last = diskette_track(d, 4 * (count - 1), room);
        if (gcr_to_sectors(last, GCR_DOS_ORDER, sectors) == GCR_ALL_SECTORS)
            break;
    }
    return count;
}

static void export_nibbles(const diskette *d, unsigned number, gcr_track track, buffer *out) {
    uint8_t nibbles[GCR_NIB_BYTES];
    if (d->image.track_bytes == sizeof nibbles && !written_at(d, 4 * number)->size)
        image_read(&d->image, number * sizeof nibbles, nibbles, sizeof nibbles);
    else
        gcr_to_nibbles(track, nibbles, sizeof nibbles);
    buffer_add(out, nibbles, sizeof nibbles);
}

static bool export_sectors(unsigned number, gcr_track track, gcr_order order, buffer *out,
                           error_info *err) {
    uint8_t sectors[GCR_TRACK_BYTES];
    unsigned missing = GCR_ALL_SECTORS & ~gcr_to_sectors(track, order, sectors);
    if (missing)
        return error_raise(err, ERROR_UNSUPPORTED,
                           "track %u has no standard sector %d: the disk is unformatted, protected "
                           "or being written; export it as woz",
                           number, __builtin_ctz(missing));
    buffer_add(out, sectors, sizeof sectors);
    return true;
}

bool diskette_export(const diskette *d, image_layout layout, buffer *out, error_info *err) {
    if (layout == IMAGE_WOZ) {
        export_woz(d, out);
        return true;
    }
    for (unsigned number = 0, count = tracks_in_use(d); number < count; number++) {
        uint8_t room[GCR_ENCODED_BYTES];
        gcr_track track = diskette_track(d, 4 * number, room);
        if (layout == IMAGE_NIBBLES)
            export_nibbles(d, number, track, out);
        else if (!export_sectors(number, track, (gcr_order)layout, out, err))
            return false;
    }
    return true;
}

void diskette_visit(diskette *d, bytes file, state *s) {
    gcr_order order = d->image.layout == IMAGE_PRODOS_ORDER ? GCR_PRODOS_ORDER : GCR_DOS_ORDER;
    state_uint(s, 1, &order, GCR_PRODOS_ORDER);
    if (state_loading(s) && file.size) {
        image_file image;
        bool sound = image_open(file, order, &image, &(error_info){0}) && image_is_floppy(&image);
        state_require(s, sound, "the image in a drive");
        if (sound)
            diskette_insert(d, &image);
    }
    for (unsigned quarter = 0; quarter < GCR_QUARTERS; quarter++) {
        buffer *track = &d->written[quarter];
        state_buffer(s, 2 + quarter, track, GCR_MOST_BITS / 8);
        uint8_t room[GCR_ENCODED_BYTES];
        if (state_loading(s) && track->size)
            state_require(s,
                          file.size && d->track_at[quarter] == quarter &&
                              track->size == gcr_track_size(diskette_track(d, quarter, room)),
                          "a written track");
    }
}
