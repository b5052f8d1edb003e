#include <stdlib.h>

#include "proto/frame_decoder.h"
#include "proto/frame_encoder.h"
#include "proto/frame_format.h"
#include "proto/sound_codec.h"
#include "proto/tick.h"
#include "proto/wire.h"
#include "tests/support/rig.h"

typedef struct studio {
    picture now;
    frame_encoder encoder;
    frame_scratch scratch;
    buffer frame;
    uint64_t seed;
} studio;

static void studio_free(studio *s) {
    picture_free(&s->now);
    frame_encoder_free(&s->encoder);
    frame_scratch_free(&s->scratch);
    buffer_free(&s->frame);
}

static void paint_noise(studio *s, unsigned left, unsigned top, unsigned width, unsigned height) {
    picture *p = &s->now;
    for (unsigned y = top; y < top + height; y++)
        for (unsigned x = left; x < left + width; x++)
            picture_row(p, y)[x] = random_below(&s->seed, p->colours);
    picture_touch_area(p, left, top, width, height);
}

static void new_scene(studio *s, unsigned width, unsigned height, unsigned colours) {
    picture_resize(&s->now, width, height);
    s->now.colours = colours;
    for (unsigned i = 0; i < colours; i++)
        s->now.palette[i] = random_below(&s->seed, 1 << 24);
    paint_noise(s, 0, 0, width, height);
}

static void move_rows(picture *p, unsigned from, unsigned to, unsigned count) {
    memmove(picture_row(p, to), picture_row(p, from), (size_t)count * p->stride);
    picture_touch(p, to, count);
}

static void copy_tiles(picture *p, uint64_t *seed) {
    unsigned columns = p->width / PICTURE_TILE, bands = p->height / PICTURE_TILE;
    if (!columns || !bands)
        return;
    unsigned from = random_below(seed, bands), to = random_below(seed, bands);
    unsigned x = random_below(seed, columns) * PICTURE_TILE, width = columns * PICTURE_TILE - x;
    for (unsigned y = 0; y < PICTURE_TILE; y++)
        memmove(picture_row(p, to * PICTURE_TILE + y) + x, picture_row(p, from * PICTURE_TILE + y),
                width);
    picture_touch_area(p, x, to * PICTURE_TILE, width, PICTURE_TILE);
}

static void blink(picture *p) {
    p->pixels[0] = !p->pixels[0] && p->colours > 1;
    picture_touch_area(p, 0, 0, 1, 1);
}

static void random_change(studio *s) {
    static const unsigned depths[] = {1, 2, 3, 4, 16, 17, 256};
    picture *p = &s->now;
    uint64_t *seed = &s->seed;
    unsigned action = p->width ? random_below(seed, 30) : 0;
    if (action < 2) {
        unsigned width = action ? p->width : 1 + random_below(seed, 150);
        unsigned height = action ? p->height : 1 + random_below(seed, 150);
        new_scene(s, width, height, depths[random_below(seed, COUNT_OF(depths))]);
        return;
    }
    unsigned x = random_below(seed, p->width), y = random_below(seed, p->height);
    unsigned other_y = random_below(seed, p->height);
    if (action < 4)
        p->palette[random_below(seed, p->colours)] ^= 0x102030;
    else if (action < 14)
        move_rows(p, y, other_y, p->height - GREATER(y, other_y));
    else if (action < 20)
        copy_tiles(p, seed);
    else if (action < 26)
        paint_noise(s, x, y, 1 + random_below(seed, p->width - x),
                    1 + random_below(seed, p->height - y));
    else
        picture_touch(p, y, 1);
}

static frame_kind encode(studio *s) {
    s->frame.size = 0;
    return frame_encode(&s->encoder, &s->scratch, &s->now, &s->frame);
}

static void assert_frame(const studio *s, bytes want) {
    assert_int_equal(s->frame.size, want.size);
    assert_memory_equal(s->frame.data, want.data, want.size);
}

static void assert_same_picture(const picture *got, const picture *want) {
    assert_int_equal(got->width, want->width);
    assert_int_equal(got->height, want->height);
    assert_int_equal(got->colours, want->colours);
    assert_memory_equal(got->palette, want->palette, want->colours * sizeof *want->palette);
    assert_true(memcmp(got->pixels, want->pixels, (size_t)want->height * want->stride) == 0);
}

TEST(viewers_that_join_and_skip_anywhere_see_the_frame) {
    studio s = {.seed = 1};
    struct {
        frame_decoder decoder;
        bool behind;
    } viewers[4] = {{.behind = false}, {.behind = true}, {.behind = true}, {.behind = true}};
    buffer key = {0};
    error_info err;
    unsigned flags_seen = 0;
    for (unsigned frame = 0; frame < 1500; frame++) {
        unsigned changes = frame ? random_below(&s.seed, 3) : 1;
        if (!changes)
            blink(&s.now);
        while (changes--)
            random_change(&s);
        frame_kind kind = encode(&s);
        assert_int_equal(kind == FRAME_UNCHANGED, s.frame.size == 0);
        flags_seen |= s.frame.size ? s.frame.data[0] : 0;
        key.size = 0;
        if (random_below(&s.seed, 20) == 0)
            frame_encode_key(&s.encoder, &s.scratch, &key);
        for (size_t i = 0; i < COUNT_OF(viewers); i++) {
            bool can_follow = !viewers[i].behind || key.size;
            if (!can_follow || (i && random_below(&s.seed, 30) == 0)) {
                viewers[i].behind = true;
                continue;
            }
            const buffer *sent = viewers[i].behind ? &key : &s.frame;
            if (sent->size)
                assert_ok(frame_decode(&viewers[i].decoder, buffer_bytes(sent), &err), err);
            viewers[i].behind = false;
            assert_same_picture(&viewers[i].decoder.picture, &s.now);
        }
    }
    assert_int_equal(flags_seen, FRAME_BODY_FLAGS | FRAME_UNDO);
    for (size_t i = 0; i < COUNT_OF(viewers); i++)
        frame_decoder_free(&viewers[i].decoder);
    buffer_free(&key);
    studio_free(&s);
}

TEST(a_still_screen_costs_nothing_and_a_scroll_a_few_bytes) {
    studio s = {.seed = 2};
    new_scene(&s, 468, 300, 2);
    assert_int_equal(encode(&s), FRAME_IS_KEY);
    picture_touch(&s.now, 0, 300);
    assert_int_equal(encode(&s), FRAME_UNCHANGED);
    move_rows(&s.now, 40, 30, 240);
    assert_int_equal(encode(&s), FRAME_IS_DELTA);
    assert_frame(&s, BYTES(FRAME_SCROLL, 40, 30, 0xF0, 0x01));
    studio_free(&s);
}

TEST(frames_have_the_documented_bytes) {
    studio s = {0};
    picture_resize(&s.now, 34, 2);
    picture_set_palette(&s.now, (uint32_t[]){0, 0xFF0000, 0x010203}, 3);
    uint8_t *top = picture_row(&s.now, 0), *bottom = picture_row(&s.now, 1);
    top[8] = 1;
    bottom[9] = 2;
    encode(&s);
    assert_frame(&s, BYTES(0x03, 34, 2, 3, 0, 0, 0, 0xFF, 0, 0, 1, 2, 3, // size and palette
                           0x00, 0x0F, 0x01, 0x80, 0x02, 0x40));
    top[0] = top[16] = top[24] = top[32] = 1;
    picture_touch(&s.now, 0, 1);
    encode(&s);
    assert_frame(&s, BYTES(0, 0x07, 0x01, 0x80, 0x00, 0x09));
    for (uint8_t lit = 0; lit < 2; lit++) {
        top[0] = top[16] = top[24] = top[32] = lit;
        picture_touch(&s.now, 0, 1);
        encode(&s);
        assert_frame(&s, BYTES(FRAME_UNDO));
    }
    top[8] = 1;
    bottom[9] = 0;
    picture_touch(&s.now, 0, 1);
    encode(&s);
    assert_frame(&s, BYTES(0, 0x00, 0x02));
    studio_free(&s);
}

TEST(a_lone_undo_travels_in_two_bytes) {
    Mashzal__Tick tick = MASHZAL__TICK__INIT, back;
    tick.stream = 5;
    tick.picture = wire_field(BYTES(FRAME_UNDO));
    for (size_t sound = 0; sound < 2; sound++) {
        Mashzal__ServerMessage envelope = MASHZAL__SERVER_MESSAGE__INIT;
        envelope.body_case = MASHZAL__SERVER_MESSAGE__BODY_TICK;
        envelope.tick = &tick;
        tick.sound = wire_field((bytes){tick.picture.data, sound});
        tick_shorten(&envelope);
        assert_int_equal(mashzal__server_message__get_packed_size(&envelope), sound ? 10 : 2);
        assert_true(tick_of_message(&envelope, &back));
        assert_int_equal(back.stream, 5);
        assert_int_equal(back.sound.len, sound);
        assert_int_equal(back.picture.len, 1);
        assert_int_equal(back.picture.data[0], FRAME_UNDO);
    }
}

TEST(steps_out_of_range_are_refused) {
    const bytes frames[] = {BYTES(0, 0x08),       BYTES(0, 0x00, 0x05), BYTES(0, 0x04, 0x02),
                            BYTES(0, 0x82, 0x40), BYTES(0, 0x83, 0x08), BYTES(0, 0x07, 0x01),
                            BYTES(FRAME_UNDO, 0)};
    frame_decoder decoder = {0};
    error_info err;
    for (size_t i = 0; i < COUNT_OF(frames); i++) {
        assert_ok(frame_decode(&decoder, BYTES(0x03, 16, 8, 1, 0, 0, 0), &err), err);
        assert_false(frame_decode(&decoder, frames[i], &err));
    }
    frame_decoder_free(&decoder);
}

TEST(damaged_frames_are_refused_or_harmless) {
    studio s = {.seed = 3};
    frame_decoder decoder = {0};
    error_info err;
    assert_refused(frame_decode(&decoder, (bytes){(uint8_t[]){0, 0}, 2}, &err), err,
                   ERROR_MALFORMED_MESSAGE, "keyframe");
    for (unsigned round = 0; round < 1500; round++) {
        random_change(&s);
        if (encode(&s) == FRAME_UNCHANGED)
            continue;
        bytes cut = {s.frame.data, random_below(&s.seed, s.frame.size)};
        frame_decode(&decoder, cut, &err);
        decoder.in_step = decoder.picture.width && decoder.picture.colours;
        s.frame.data[random_below(&s.seed, LESSER(s.frame.size, 12))] = random_next(&s.seed);
        frame_decode(&decoder, buffer_bytes(&s.frame), &err);
        s.frame.size = 0;
        frame_encode_key(&s.encoder, &s.scratch, &s.frame);
        assert_ok(frame_decode(&decoder, buffer_bytes(&s.frame), &err), err);
        assert_same_picture(&decoder.picture, &s.now);
    }
    frame_decoder_free(&decoder);
    studio_free(&s);
}

TEST(sound_comes_back_to_the_microsecond) {
    sound_log *log = must_allocate(1, sizeof *log);
    uint64_t seed = 4;
    for (unsigned round = 0; round < 200; round++) {
        buffer out = {0};
        sound_log_restart(log, 1000, random_next(&seed));
        sound_encode(log, 40000, 7, 20000, &out);
        assert_int_equal(out.size, 0);
        for (uint64_t at = 1000; at <= 41000; at += random_below(&seed, 3000))
            sound_log_add(log, at, random_below(&seed, 3) * 100);
        sound_encode(log, 40000, UINT32_MAX - round, 20000, &out);
        sound_decoder decoder;
        assert_true(sound_decoder_open(&decoder, buffer_bytes(&out)));
        assert_int_equal(decoder.start, UINT32_MAX - round);
        assert_int_equal(decoder.level, log->first_level);
        for (unsigned i = 0; i < log->count; i++) {
            assert_true(sound_decoder_next(&decoder));
            assert_int_equal(decoder.at, log->changes[i].at / 2);
            assert_int_equal(decoder.level, log->changes[i].level);
        }
        assert_false(sound_decoder_next(&decoder) || decoder.in.failed);
        buffer_free(&out);
    }
    free(log);
}

TEST(sound_past_its_duration_is_refused) {
    sound_decoder decoder;
    assert_true(sound_decoder_open(&decoder, (bytes){(uint8_t[]){0, 0, 0, 0, 10, 0, 9, 22}, 8}));
    assert_false(sound_decoder_next(&decoder));
    assert_true(decoder.in.failed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(viewers_that_join_and_skip_anywhere_see_the_frame),
        cmocka_unit_test(a_still_screen_costs_nothing_and_a_scroll_a_few_bytes),
        cmocka_unit_test(frames_have_the_documented_bytes),
        cmocka_unit_test(a_lone_undo_travels_in_two_bytes),
        cmocka_unit_test(steps_out_of_range_are_refused),
        cmocka_unit_test(damaged_frames_are_refused_or_harmless),
        cmocka_unit_test(sound_comes_back_to_the_microsecond),
        cmocka_unit_test(sound_past_its_duration_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
