// Fields are written in protobuf's wire format, with groups, so `protoc --decode_raw` shows them.
#include "cores/state.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"

enum {
    MAX_DEPTH = 8,
};

typedef enum wire_type {
    WIRE_VARINT = 0,
    WIRE_BYTES = 2,
    WIRE_GROUP_START = 3,
    WIRE_GROUP_END = 4,
} wire_type;

typedef struct group {
    unsigned tag, last_field;
    size_t before, inside; ///< Saving: the output's size before and after the group's start.
    bool absent;           ///< Loading: it was left out, so all its fields are zero.
} group;

struct state {
    group groups[MAX_DEPTH]; ///< The first is the top level.
    unsigned depth;

    // Saving and hashing.
    buffer *out;
    blob_set *saved_blobs; ///< NULL when hashing.

    // Loading.
    reader in;
    const blob_set *known_blobs;
    error_info *err;
    bool failed;
};

static uint64_t key_of(unsigned tag, wire_type type) {
    return (uint64_t)tag << 3 | type;
}

static void fail_field(state *s, uint64_t tag, const char *problem) {
    if (s->failed)
        return;
    buffer path = {0};
    for (unsigned i = 1; i <= s->depth; i++)
        buffer_printf(&path, "%u.", s->groups[i].tag);
    error_set(s->err, ERROR_DAMAGED_FILE, "field %s%llu of the saved state %s", buffer_text(&path),
              (unsigned long long)tag, problem);
    buffer_free(&path);
    s->failed = true;
}

/// Notes that a field is next. When loading, takes its key if it is there.
static bool begin_field(state *s, unsigned tag, wire_type type) {
    group *g = &s->groups[s->depth];
    assert(tag > g->last_field);
    g->last_field = tag;
    if (s->out || s->failed || g->absent)
        return false;
    reader ahead = s->in;
    if (reader_varint(&ahead) != key_of(tag, type))
        return false;
    s->in = ahead;
    return true;
}

static uint64_t visit_number(state *s, unsigned tag, uint64_t value) {
    bool present = begin_field(s, tag, WIRE_VARINT);
    if (s->out && value) {
        buffer_add_varint(s->out, key_of(tag, WIRE_VARINT));
        buffer_add_varint(s->out, value);
    }
    value = present ? reader_varint(&s->in) : 0;
    if (s->in.failed)
        fail_field(s, tag, "is cut short");
    return value;
}

/// Saves `value`, or returns what was saved, which is no longer than `most`.
static bytes visit_string(state *s, unsigned tag, bytes value, size_t most) {
    bool present = begin_field(s, tag, WIRE_BYTES);
    if (s->out && value.size) {
        buffer_add_varint(s->out, key_of(tag, WIRE_BYTES));
        buffer_add_varint(s->out, value.size);
        buffer_add(s->out, value.data, value.size);
    }
    value = present ? reader_take(&s->in, reader_varint(&s->in)) : (bytes){0};
    if (s->in.failed || value.size > most)
        fail_field(s, tag, s->in.failed ? "is cut short" : "is too long");
    return value;
}

bool state_loading(const state *s) {
    return !s->out && !s->failed;
}

void state_require(state *s, bool holds, const char *what) {
    if (state_loading(s) && !holds) {
        error_set(s->err, ERROR_DAMAGED_FILE, "%s is impossible in the saved state", what);
        s->failed = true;
    }
}

void state_enter(state *s, unsigned tag) {
    assert(s->depth + 1 < MAX_DEPTH);
    group g = {.tag = tag, .absent = !begin_field(s, tag, WIRE_GROUP_START)};
    if (s->out) {
        g.before = s->out->size;
        buffer_add_varint(s->out, key_of(tag, WIRE_GROUP_START));
        g.inside = s->out->size;
    }
    s->groups[++s->depth] = g;
}

void state_leave(state *s) {
    assert(s->depth);
    const group *g = &s->groups[s->depth];
    uint64_t end = key_of(g->tag, WIRE_GROUP_END);
    if (s->out && s->out->size == g->inside) {
        s->out->size = g->before;
    } else if (s->out) {
        buffer_add_varint(s->out, end);
    } else if (!s->failed && !g->absent) {
        uint64_t key = reader_varint(&s->in);
        if (key != end)
            fail_field(s, key >> 3, s->in.failed ? "is cut short" : "is unknown to this release");
    }
    s->depth--;
}

static uint64_t read_unsigned(const void *field, size_t width) {
    return width == 1   ? *(const uint8_t *)field
           : width == 2 ? *(const uint16_t *)field
           : width == 4 ? *(const uint32_t *)field
                        : *(const uint64_t *)field;
}

static void write_unsigned(void *field, size_t width, uint64_t value) {
    if (width == 1)
        *(uint8_t *)field = value;
    else if (width == 2)
        *(uint16_t *)field = value;
    else if (width == 4)
        *(uint32_t *)field = value;
    else
        *(uint64_t *)field = value;
}

void state_unsigned(state *s, unsigned tag, void *field, size_t width, uint64_t most) {
    uint64_t value = visit_number(s, tag, read_unsigned(field, width));
    if (value > most || (width < 8 && value >> 8 * width))
        fail_field(s, tag, "is out of range");
    if (state_loading(s))
        write_unsigned(field, width, value);
}

void state_array(state *s, unsigned tag, void *array, size_t count, size_t width, uint64_t most) {
    state_enter(s, tag);
    for (size_t i = 0; i < count; i++)
        state_unsigned(s, i + 1, (uint8_t *)array + i * width, width, most);
    state_leave(s);
}

void state_int(state *s, unsigned tag, int32_t *field, int32_t least, int32_t most) {
    int64_t value = zigzag_decode(visit_number(s, tag, zigzag_encode(*field)));
    if (!s->out && (value < least || value > most))
        fail_field(s, tag, "is out of range");
    if (state_loading(s))
        *field = value;
}

void state_bool(state *s, unsigned tag, bool *field) {
    state_uint(s, tag, field, 1);
}

static bytes without_final_zeros(const uint8_t *memory, size_t size) {
    enum {
        STEP = 256
    };
    while (size >= STEP && bytes_all_zero((bytes){memory + size - STEP, STEP}))
        size -= STEP;
    while (size && !memory[size - 1])
        size--;
    return (bytes){memory, size};
}

void state_bytes(state *s, unsigned tag, void *memory, size_t size) {
    bytes saved = visit_string(s, tag, without_final_zeros(memory, s->out ? size : 0), size);
    if (!state_loading(s))
        return;
    if (saved.size)
        memcpy(memory, saved.data, saved.size);
    memset((uint8_t *)memory + saved.size, 0, size - saved.size);
}

void state_lazy_bytes(state *s, unsigned tag, uint8_t **memory, size_t size) {
    bytes saved = visit_string(s, tag, without_final_zeros(*memory, *memory ? size : 0), size);
    if (!state_loading(s))
        return;
    free(*memory);
    *memory = saved.size ? memcpy(must_allocate(size, 1), saved.data, saved.size) : NULL;
}

void state_buffer(state *s, unsigned tag, buffer *field, size_t most) {
    bytes saved = visit_string(s, tag, buffer_bytes(field), most);
    if (!state_loading(s))
        return;
    buffer_free(field);
    buffer_add(field, saved.data, saved.size);
    s->failed = !buffer_check(field, s->err);
}

void state_blob(state *s, unsigned tag, blob **field) {
    bytes id = *field ? (bytes){(*field)->id.value, DIGEST_BYTES} : (bytes){0};
    id = visit_string(s, tag, id, DIGEST_BYTES);
    if (s->saved_blobs && *field)
        blob_set_add(s->saved_blobs, *field);
    if (!state_loading(s))
        return;
    blob *found = NULL;
    if (id.size == DIGEST_BYTES)
        found = blob_set_find(s->known_blobs, (const digest *)id.data);
    if (id.size && !found)
        fail_field(s, tag, "names a ROM or medium that is missing");
    else
        blob_assign(field, found);
}

void state_unhashed_blob(state *s, unsigned tag, blob **field) {
    state_blob(s, tag, s->saved_blobs || state_loading(s) ? field : &(blob *){NULL});
}

void state_label(state *s, unsigned tag, char *text, size_t capacity) {
    bytes saved = visit_string(s, tag, bytes_of_text(s->saved_blobs ? text : ""), capacity - 1);
    if (!utf8_valid(saved))
        fail_field(s, tag, "is not UTF-8");
    if (state_loading(s))
        snprintf(text, capacity, "%.*s", (int)saved.size, saved.size ? (char *)saved.data : "");
}

/// Passes over the fields of a group that has been entered, and over its end.
static void skip_group(state *s, unsigned tag) {
    for (size_t depth = 1; depth && !s->failed;) {
        uint64_t key = reader_varint(&s->in);
        wire_type type = key & 7;
        if (type == WIRE_VARINT)
            reader_varint(&s->in);
        else if (type == WIRE_BYTES)
            reader_take(&s->in, reader_varint(&s->in));
        else if (type == WIRE_GROUP_START)
            depth++;
        else if (type != WIRE_GROUP_END || (!--depth && key != key_of(tag, WIRE_GROUP_END)))
            fail_field(s, tag, "is malformed");
        if (s->in.failed)
            fail_field(s, tag, "is cut short");
    }
}

void state_retired(state *s, unsigned tag) {
    reader ahead = s->in;
    uint64_t key = reader_varint(&ahead);
    if (key == key_of(tag, WIRE_VARINT))
        visit_number(s, tag, 0);
    else if (key == key_of(tag, WIRE_BYTES))
        visit_string(s, tag, (bytes){0}, SIZE_MAX);
    else if (begin_field(s, tag, WIRE_GROUP_START))
        skip_group(s, tag);
}

void state_save(state_visitor *visit, void *object, buffer *out, blob_set *blobs) {
    visit(object, &(state){.out = out, .saved_blobs = blobs});
}

bool state_load(state_visitor *visit, void *object, bytes saved, const blob_set *blobs,
                error_info *err) {
    state s = {.in = {.rest = saved}, .known_blobs = blobs, .err = err};
    visit(object, &s);
    if (s.in.rest.size)
        fail_field(&s, reader_varint(&s.in) >> 3, "is unknown to this release");
    return !s.failed;
}
