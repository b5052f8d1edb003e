#include "cores/floppy.h"

#include <stdlib.h>

bool floppy_geometry_valid(floppy_geometry g) {
    return g.cylinders >= 1 && g.cylinders <= FLOPPY_MAX_CYLINDERS && g.sides >= 1 &&
           g.sides <= 2 && g.sectors >= 1 && g.sectors <= FLOPPY_MAX_SECTORS && g.size_code <= 3 &&
           floppy_cylinder_bytes(g) / g.sides <= FLOPPY_MAX_TRACK_DATA;
}

bool floppy_written(const floppy *disk) {
    for (unsigned track = 0; track < FLOPPY_MAX_TRACKS; track++)
        if (disk->written[track])
            return true;
    return false;
}

uint64_t floppy_hash_written(const floppy *disk) {
    uint64_t hash = 0;
    for (unsigned track = 0; track < FLOPPY_MAX_TRACKS; track++)
        if (disk->written[track])
            hash = bytes_hash((bytes){(const uint8_t *)disk->written[track], sizeof(floppy_track)},
                              hash + track);
    return hash;
}

void floppy_remove(floppy *disk) {
    for (unsigned track = 0; track < FLOPPY_MAX_TRACKS; track++)
        free(disk->written[track]);
    *disk = (floppy){0};
}

floppy_layout floppy_track_layout(const floppy *disk, unsigned track) {
    if (disk->written[track])
        return disk->written[track]->layout;
    floppy_geometry g = disk->geometry;
    floppy_layout layout = {.count =
                                track / 2 < g.cylinders && track % 2 < g.sides ? g.sectors : 0};
    for (unsigned i = 0; i < layout.count; i++)
        layout.sectors[i] = (floppy_sector){track / 2, track % 2, i + 1, g.size_code, false};
    return layout;
}

/// Where the data of the sector at `place` starts, within its track.
static unsigned data_offset(const floppy_layout *layout, unsigned place) {
    unsigned offset = 0;
    for (unsigned i = 0; i < place; i++)
        offset += floppy_sector_bytes(layout->sectors[i].size_code);
    return offset;
}

static void copy_from_image(const floppy *disk, unsigned track, unsigned offset, unsigned size,
                            uint8_t *to) {
    size_t cylinder = floppy_cylinder_bytes(disk->geometry);
    size_t start = track / 2 * cylinder + track % 2 * cylinder / 2 + offset;
    memset(to, FLOPPY_FILLER, size);
    if (start < disk->image.size)
        memcpy(to, disk->image.data + start, LESSER(size, disk->image.size - start));
}

void floppy_read(const floppy *disk, unsigned track, unsigned place, buffer *out) {
    floppy_layout layout = floppy_track_layout(disk, track);
    if (place >= layout.count)
        return;
    unsigned offset = data_offset(&layout, place);
    unsigned size = floppy_sector_bytes(layout.sectors[place].size_code);
    uint8_t *room = buffer_reserve(out, size);
    if (!room)
        return;
    if (disk->written[track])
        memcpy(room, disk->written[track]->data + offset, size);
    else
        copy_from_image(disk, track, offset, size, room);
    out->size += size;
}

static floppy_track *own_track(floppy *disk, unsigned track) {
    if (!disk->written[track]) {
        floppy_track *copy = must_allocate(1, sizeof *copy);
        copy->layout = floppy_track_layout(disk, track);
        copy_from_image(disk, track, 0, data_offset(&copy->layout, copy->layout.count), copy->data);
        disk->written[track] = copy;
    }
    return disk->written[track];
}

void floppy_write(floppy *disk, unsigned track, unsigned place, bytes data, bool deleted) {
    if (!data.size || place >= floppy_track_layout(disk, track).count)
        return;
    floppy_track *own = own_track(disk, track);
    floppy_sector *sector = &own->layout.sectors[place];
    memcpy(own->data + data_offset(&own->layout, place), data.data,
           LESSER(data.size, floppy_sector_bytes(sector->size_code)));
    sector->deleted = deleted;
}

void floppy_erase(floppy *disk, unsigned track) {
    own_track(disk, track)->layout.count = 0;
}

void floppy_add_sector(floppy *disk, unsigned track, floppy_sector sector, const uint8_t *data) {
    floppy_track *own = own_track(disk, track);
    floppy_layout *layout = &own->layout;
    unsigned offset = data_offset(layout, layout->count);
    unsigned size = floppy_sector_bytes(sector.size_code);
    if (layout->count == FLOPPY_MAX_SECTORS || offset + size > FLOPPY_MAX_TRACK_DATA)
        return;
    layout->sectors[layout->count++] = sector;
    memcpy(own->data + offset, data, size);
}

/// The geometry that the disk has now, which formatting may have changed.
static floppy_geometry present_geometry(const floppy *disk) {
    floppy_geometry g = disk->geometry;
    floppy_layout first = floppy_track_layout(disk, 0);
    if (first.count) {
        g.sectors = first.count;
        g.size_code = first.sectors[0].size_code;
    }
    for (unsigned track = 0; track < FLOPPY_MAX_TRACKS; track++) {
        if (disk->written[track] && disk->written[track]->layout.count) {
            g.cylinders = GREATER(g.cylinders, track / 2 + 1);
            g.sides = GREATER(g.sides, track % 2 + 1);
        }
    }
    return g;
}

/// Appends sectors 1 to `g.sectors`, and says whether that was all of them.
static bool export_track(const floppy *disk, unsigned track, floppy_geometry g, buffer *out) {
    floppy_layout layout = floppy_track_layout(disk, track);
    unsigned found = 0;
    for (unsigned number = 1; number <= g.sectors; number++) {
        unsigned place = 0;
        while (place < layout.count && (layout.sectors[place].number != number ||
                                        layout.sectors[place].size_code != g.size_code))
            place++;
        found += place < layout.count;
        if (place < layout.count)
            floppy_read(disk, track, place, out);
        else
            buffer_fill(out, FLOPPY_FILLER, floppy_sector_bytes(g.size_code));
    }
    return found == layout.count;
}

bool floppy_export(const floppy *disk, buffer *out, error_info *err) {
    floppy_geometry g = present_geometry(disk);
    for (unsigned track = 0; track < 2u * g.cylinders; track += g.sides == 2 ? 1 : 2)
        if (!export_track(disk, track, g, out))
            return error_raise(
                err, ERROR_UNSUPPORTED,
                "cylinder %u, side %u is not formatted as %u sectors of %u bytes like "
                "the first, so no image can hold this disk; a snapshot can",
                track / 2, track % 2, g.sectors, floppy_sector_bytes(g.size_code));
    return buffer_check(out, err);
}

static void visit_track(floppy_track **track, state *s) {
    bool written = *track;
    state_bool(s, 1, &written);
    if (written && !*track)
        *track = must_allocate(1, sizeof **track);
    if (!written)
        return;
    floppy_layout *layout = &(*track)->layout;
    state_uint(s, 2, &layout->count, FLOPPY_MAX_SECTORS);
    state_enter(s, 3);
    for (unsigned i = 0; i < layout->count; i++) {
        floppy_sector *sector = &layout->sectors[i];
        state_any(s, 5 * i + 1, &sector->cylinder);
        state_any(s, 5 * i + 2, &sector->side);
        state_any(s, 5 * i + 3, &sector->number);
        state_any(s, 5 * i + 4, &sector->size_code);
        state_bool(s, 5 * i + 5, &sector->deleted);
    }
    state_leave(s);
    unsigned size = data_offset(layout, layout->count);
    state_require(s, size <= FLOPPY_MAX_TRACK_DATA, "the length of a track");
    state_bytes(s, 4, (*track)->data, LESSER(size, FLOPPY_MAX_TRACK_DATA));
}

void floppy_visit(floppy *disk, state *s) {
    state_any(s, 1, &disk->geometry.cylinders);
    state_any(s, 2, &disk->geometry.sides);
    state_any(s, 3, &disk->geometry.sectors);
    state_any(s, 4, &disk->geometry.size_code);
    if (!floppy_present(disk))
        return;
    state_require(s, floppy_geometry_valid(disk->geometry), "a disk's geometry");
    state_enter(s, 5);
    for (unsigned track = 0; track < FLOPPY_MAX_TRACKS; track++) {
        state_enter(s, track + 1);
        visit_track(&disk->written[track], s);
        state_leave(s);
    }
    state_leave(s);
}
