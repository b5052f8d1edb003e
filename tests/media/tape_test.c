// The deck, and WAV files on their way in and out.
#include "machines/media/tape.h"
#include "machines/media/wav.h"
#include "tests/support/check.h"

enum {
    CLOCK_HZ = 2000000,
    SHORT = 800,
    PULSE_COUNT = 400,
    PCM = 1,
    FLOATS = 3,
};

TEST(the_tape_moves_only_while_it_is_looked_at) {
    bytes pulses = {(const uint8_t[]){10, 20, 30, 40}, 4};
    tape_player player = {0};
    assert_false(tape_player_look(&player, pulses, 1000, 50));
    assert_false(tape_player_look(&player, pulses, 1009, 50));
    assert_true(tape_player_look(&player, pulses, 1010, 50));
    assert_true(tape_player_look(&player, pulses, 9000, 50));
    assert_int_equal(tape_player_progress(&player, pulses), 50);
    assert_true(tape_player_look(&player, pulses, 9019, 50));
    assert_true(tape_player_look(&player, pulses, 9050, 50));
    assert_true(tape_player_look(&player, pulses, 9089, 50));
    for (uint64_t now = 9090; now < 9500; now += 40)
        assert_false(tape_player_look(&player, pulses, now, 50));
    assert_int_equal(tape_player_progress(&player, pulses), 100);
}

TEST(a_tape_of_nonsense_comes_to_an_end) {
    bytes pulses = {(const uint8_t[]){0, 0, 0x80, 0, 0xFF, 0xFF}, 6};
    tape_player player = {0};
    for (uint64_t now = 0; now < 100000; now += 50)
        tape_player_look(&player, pulses, now, 50);
    assert_int_equal(tape_player_progress(&player, pulses), 100);
    assert_false(tape_player_look(&(tape_player){.offset = 99}, pulses, 1, 50));
}

TEST(the_recorder_notes_changes_and_shortens_pauses) {
    tape_recorder recorder = {0};
    tape_recorder_set(&recorder, 500, false, 100);
    tape_recorder_set(&recorder, 1000, true, 100);
    tape_recorder_set(&recorder, 1010, true, 100);
    tape_recorder_set(&recorder, 1030, false, 100);
    tape_recorder_set(&recorder, 1030, true, 100);
    assert_int_equal(recorder.pulses.size, 3);
    assert_memory_equal(recorder.pulses.data, ((uint8_t[]){100, 30, 1}), 3);
    buffer_fill(&recorder.pulses, 1, TAPE_MAX_RECORDING - 3);
    tape_recorder_set(&recorder, 2000, false, 100);
    assert_int_equal(recorder.pulses.size, TAPE_MAX_RECORDING);
    buffer_free(&recorder.pulses);
}

static unsigned pulse_length(unsigned index) {
    return index * index % 7 < 2 ? 2 * SHORT : SHORT;
}

typedef struct recording {
    unsigned rate, encoding, bits, channels;
    double gain, offset, hiss;
} recording;

/// The signal is on the last channel. The first of several has it in opposite phase.
static buffer make_wav(recording r) {
    buffer data = {0}, file = {0};
    uint64_t seed = 1, edge = 0;
    for (unsigned frame = 0, index = 0; index < PULSE_COUNT; index++) {
        for (edge += pulse_length(index); (uint64_t)frame * CLOCK_HZ < edge * r.rate; frame++) {
            for (unsigned channel = 1; channel <= r.channels; channel++) {
                double share = channel == r.channels ? 1 : channel == 1 ? -1 : 0;
                float value = (float)(share * (index % 2 ? r.gain : -r.gain) + r.offset +
                                      r.hiss * (random_below(&seed, 2001) / 1000. - 1));
                uint32_t word = (int32_t)((double)value * INT32_MAX) ^ (r.bits == 8 ? 1U << 31 : 0);
                if (r.encoding == FLOATS)
                    memcpy(&word, &value, sizeof word);
                for (unsigned shift = 32 - r.bits; shift < 32; shift += 8)
                    buffer_add_u8(&data, word >> shift);
            }
        }
    }
    buffer_add(&file, "RIFF", 4);
    buffer_add_le32(&file, 36 + data.size);
    buffer_add(&file, "WAVEfmt \x10\0\0\0", 12);
    buffer_add_le16(&file, r.encoding);
    buffer_add_le16(&file, r.channels);
    buffer_add_le32(&file, r.rate);
    buffer_add_le32(&file, r.rate * r.channels * r.bits / 8);
    buffer_add_le16(&file, r.channels * r.bits / 8);
    buffer_add_le16(&file, r.bits);
    buffer_add(&file, "data", 4);
    buffer_add_le32(&file, data.size);
    buffer_add(&file, data.data, data.size);
    buffer_free(&data);
    return file;
}

/// Compares all but the first pulses, during which the filters settle.
static void assert_pulses(bytes file, unsigned tolerance) {
    buffer pulses = {0}, warnings = {0};
    error_info err;
    assert_true(wav_matches(file));
    assert_ok(wav_decode(file, CLOCK_HZ, &pulses, &warnings, &err), err);
    assert_int_equal(warnings.size, 0);
    uint64_t lengths[PULSE_COUNT + 8];
    unsigned count = 0;
    for (reader r = {.rest = buffer_bytes(&pulses)}; r.rest.size && count < COUNT_OF(lengths);)
        lengths[count++] = reader_varint(&r);
    // A written file has one long pulse more.
    count -= count && lengths[count - 1] > 4 * SHORT;
    assert_in_range(count, PULSE_COUNT - 8, PULSE_COUNT + 1);
    for (unsigned back = 2; back < PULSE_COUNT - 40 && back <= count; back++) {
        unsigned wanted = pulse_length(PULSE_COUNT - back);
        assert_in_range(lengths[count - back], wanted - tolerance, wanted + tolerance);
    }
    buffer_free(&pulses);
}

TEST(any_common_kind_of_wav_gives_the_same_pulses) {
    static const recording kinds[] = {
        {8000, PCM, 8, 1, 0.9, 0, 0},       {22050, PCM, 8, 1, -0.5, 0, 0},
        {44100, PCM, 16, 2, 0.5, 0, 0},     {48000, PCM, 24, 6, 0.5, 0, 0},
        {96000, PCM, 32, 1, 0.5, 0, 0},     {44100, FLOATS, 32, 1, 0.5, 0, 0},
        {44100, PCM, 16, 1, 0.002, 0.4, 0}, {44100, PCM, 16, 1, 0.4, -0.1, 0.3},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        buffer file = make_wav(kinds[i]);
        assert_pulses(buffer_bytes(&file), CLOCK_HZ / kinds[i].rate + SHORT / 6);
        buffer_free(&file);
    }
}

TEST(a_written_wav_reads_back) {
    buffer pulses = {0}, file = {0};
    for (unsigned i = 0; i < PULSE_COUNT; i++)
        buffer_add_varint(&pulses, pulse_length(i));
    error_info err;
    assert_ok(wav_encode(buffer_bytes(&pulses), CLOCK_HZ, &file, &err), err);
    assert_pulses(buffer_bytes(&file), SHORT / 16);
    buffer_add_varint(&pulses, UINT64_C(3600) * CLOCK_HZ);
    assert_refused(wav_encode(buffer_bytes(&pulses), CLOCK_HZ, &file, &err), err, ERROR_TOO_LARGE,
                   "25 minutes");
    buffer_free(&pulses);
    buffer_free(&file);
}

TEST(a_bad_wav_is_refused_and_a_short_one_is_noted) {
    buffer file = make_wav((recording){22050, PCM, 16, 1, 0.5, 0, 0});
    buffer silent = make_wav((recording){22050, PCM, 16, 1, 0, 0.2, 0});
    buffer slow = make_wav((recording){1000, PCM, 16, 1, 0.5, 0, 0});
    buffer pulses = {0}, warnings = {0};
    error_info err;
    assert_ok(wav_decode((bytes){file.data, 4454}, CLOCK_HZ, &pulses, &warnings, &err), err);
    assert_phrase_contains(buffer_text(&warnings), "the WAV is cut short after 0.1 seconds\n");
    assert_refused(wav_decode((bytes){file.data, 30}, CLOCK_HZ, &pulses, &warnings, &err), err,
                   ERROR_TRUNCATED_FILE, "header");
    assert_refused(wav_decode(buffer_bytes(&silent), CLOCK_HZ, &pulses, &warnings, &err), err,
                   ERROR_EMPTY_FILE, "silence");
    assert_refused(wav_decode(buffer_bytes(&slow), CLOCK_HZ, &pulses, &warnings, &err), err,
                   ERROR_UNSUPPORTED, "1000 samples");
    file.data[20] = 0x77;
    assert_refused(wav_decode(buffer_bytes(&file), CLOCK_HZ, &pulses, &warnings, &err), err,
                   ERROR_DAMAGED_FILE, "encoding");
    assert_false(wav_matches(bytes_of_text("RIFF....AVI LIST")));
    buffer *all[] = {&file, &silent, &slow, &pulses, &warnings};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        buffer_free(all[i]);
}

TEST(a_streamed_wav_whose_sizes_are_not_set_is_read_to_its_end) {
    enum {
        RIFF_SIZE = 4,
        DATA_SIZE = 40,
    };
    static const uint8_t riff_sizes[] = {0, 8, 36};
    buffer file = make_wav((recording){22050, PCM, 16, 1, 0.5, 0, 0});
    memset(file.data + DATA_SIZE, 0, 4);
    for (size_t i = 0; i <= COUNT_OF(riff_sizes); i++) {
        assert_pulses(buffer_bytes(&file), CLOCK_HZ / 22050 + SHORT / 6);
        memset(file.data + RIFF_SIZE, 0, 4);
        file.data[RIFF_SIZE] = riff_sizes[i % COUNT_OF(riff_sizes)];
    }
    // Another chunk after the empty one is not sound.
    file.size = DATA_SIZE + 4;
    buffer_add(&file, "LIST\x08\0\0\0INFO\xF0\xF0\x10\x10", 16);
    buffer pulses = {0}, warnings = {0};
    error_info err;
    assert_refused(wav_decode(buffer_bytes(&file), CLOCK_HZ, &pulses, &warnings, &err), err,
                   ERROR_EMPTY_FILE, "silence");
    buffer_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tape_moves_only_while_it_is_looked_at),
        cmocka_unit_test(a_tape_of_nonsense_comes_to_an_end),
        cmocka_unit_test(the_recorder_notes_changes_and_shortens_pauses),
        cmocka_unit_test(any_common_kind_of_wav_gives_the_same_pulses),
        cmocka_unit_test(a_written_wav_reads_back),
        cmocka_unit_test(a_bad_wav_is_refused_and_a_short_one_is_noted),
        cmocka_unit_test(a_streamed_wav_whose_sizes_are_not_set_is_read_to_its_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
