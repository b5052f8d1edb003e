#include <stdlib.h>

#include "proto/frame_decoder.h"
#include "proto/frame_encoder.h"
#include "proto/frame_format.h"
#include "proto/sound_codec.h"
#include "tests/support/check.h"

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
    picture_touch(p, top, height);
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
        for (unsigned changes = 1 + random_below(&s.seed, 2); changes--;)
            random_change(&s);
        frame_kind kind = encode(&s);
        assert_int_equal(kind == FRAME_UNCHANGED, s.frame.size == 0);
        flags_seen |= s.frame.size ? s.frame.data[0] : 0;
        key.size = 0;
        frame_encode_key(&s.encoder, &s.scratch, &key);
        for (size_t i = 0; i < COUNT_OF(viewers); i++) {
            if (i && random_below(&s.seed, viewers[i].behind ? 2 : 8) == 0) {
                viewers[i].behind = true;
                continue;
            }
            const buffer *sent = viewers[i].behind && kind != FRAME_IS_KEY ? &key : &s.frame;
            if (sent->size)
                assert_ok(frame_decode(&viewers[i].decoder, buffer_bytes(sent), &err), err);
            viewers[i].behind = false;
            assert_same_picture(&viewers[i].decoder.picture, &s.now);
        }
    }
    assert_int_equal(flags_seen, FRAME_ALL_FLAGS);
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
    assert_int_equal(s.frame.size, 6);
    assert_memory_equal(s.frame.data, ((uint8_t[]){FRAME_SCROLL, 40, 30, 0xF0, 0x01, 0}), 6);
    studio_free(&s);
}

TEST(a_frame_has_the_documented_bytes) {
    static const uint8_t frame[] = {0x03, 10, 2, 3, 0, 0, 0, 0xFF, 0, 0,    1, 2, 3, // head
                                    1,    1,  1, // the second tile
                                    0x80, 0,  0, 0, 0, 0, 0, 0,    0, 0x40, 0, 0, 0, 0, 0, 0};
    studio s = {0};
    picture_resize(&s.now, 10, 2);
    picture_set_palette(&s.now, (uint32_t[]){0, 0xFF0000, 0x010203}, 3);
    picture_row(&s.now, 0)[8] = 1;
    picture_row(&s.now, 1)[9] = 2;
    encode(&s);
    assert_int_equal(s.frame.size, sizeof frame);
    assert_memory_equal(s.frame.data, frame, sizeof frame);
    studio_free(&s);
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
        assert_false(frame_decode(&decoder, cut, &err));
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
        cmocka_unit_test(a_frame_has_the_documented_bytes),
        cmocka_unit_test(damaged_frames_are_refused_or_harmless),
        cmocka_unit_test(sound_comes_back_to_the_microsecond),
        cmocka_unit_test(sound_past_its_duration_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
