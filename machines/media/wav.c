#include "machines/media/wav.h"

#include <ctype.h>
#include <math.h>
#include <sndfile.h>
#include <stdio.h>

#include "base/phrase.h"

enum {
    RIFF_HEADER_BYTES = 8,
    RIFF_ENDLESS = 0x7FFF0000, ///< Recorders that write to a pipe declare at least this size.
    RIFF_SLACK = 4, ///< Some count the header in as well, or a padding byte that is not there.
    LOWEST_RATE = 4000,
    MOST_CHANNELS = 32,
    MOST_SAMPLES = 1 << 27,      ///< Bounds the work that a small, compressed file can ask for.
    MOST_PULSE_BYTES = 32 << 20, ///< Two hours of a fast tape.
    CHUNK_SAMPLES = 4096,

    WRITTEN_RATE = 44100,
    WRITTEN_MINUTES = 25, ///< As much as fits in a file that can be loaded again.
    WRITTEN_LEVEL = 24576,
    WRITTEN_TAIL = WRITTEN_RATE / 100,
};

// A file in memory, for libsndfile.

typedef struct memory_file {
    bytes contents;
    buffer *sink; ///< When writing: holds the contents, from `sink_start` on.
    size_t sink_start;
    size_t unset_size; ///< When reading: the place of a size that is read as endless, or 0.
    sf_count_t position;
} memory_file;

static sf_count_t memory_length(void *self) {
    const memory_file *file = self;
    return file->sink ? file->sink->size - file->sink_start : file->contents.size;
}

static sf_count_t memory_tell(void *self) {
    return ((const memory_file *)self)->position;
}

static sf_count_t memory_seek(sf_count_t offset, int whence, void *self) {
    memory_file *file = self;
    sf_count_t from = whence == SEEK_CUR   ? file->position
                      : whence == SEEK_END ? memory_length(file)
                                           : 0;
    if (offset < -from || offset > INT64_MAX - from)
        return -1;
    return file->position = from + offset;
}

static sf_count_t memory_read(void *to, sf_count_t count, void *self) {
    memory_file *file = self;
    count = LESSER(count, (sf_count_t)file->contents.size - file->position);
    if (count <= 0)
        return 0;
    memcpy(to, file->contents.data + file->position, count);
    for (size_t i = 0; file->unset_size && i < sizeof(uint32_t); i++) {
        sf_count_t at = (sf_count_t)(file->unset_size + i) - file->position;
        if (at >= 0 && at < count)
            ((uint8_t *)to)[at] = UINT8_MAX;
    }
    file->position += count;
    return count;
}

static sf_count_t memory_write(const void *from, sf_count_t count, void *self) {
    memory_file *file = self;
    if (file->position + count > memory_length(file))
        buffer_fill(file->sink, 0, file->position + count - memory_length(file));
    if (file->sink->failed || count <= 0)
        return 0;
    memcpy(file->sink->data + file->sink_start + file->position, from, count);
    file->position += count;
    return count;
}

static SNDFILE *memory_open(memory_file *file, SF_INFO *info) {
    SF_VIRTUAL_IO calls = {memory_length, memory_seek, memory_read, memory_write, memory_tell};
    return sf_open_virtual(&calls, file->sink ? SFM_WRITE : SFM_READ, info, file);
}

// Reading.

/// What a tape input does to the sound before its comparator: it takes out hiss, hum and offset.
typedef struct band_filter {
    float fast_share, slow_share;
    float first, fast, slow;
    bool primed;
} band_filter;

/// How far a one-pole filter with this corner frequency moves towards each new sample.
static float share_of(float hertz, int rate) {
    return 1 - expf(-2 * (float)M_PI * hertz / (float)rate);
}

static band_filter band_filter_new(int rate) {
    return (band_filter){.fast_share = share_of(4000, rate), .slow_share = share_of(80, rate)};
}

static float band_filter_step(band_filter *filter, float sample) {
    // A file of floats can hold anything. The small bias keeps silence out of the denormals.
    sample = (fabsf(sample) < 1e9F ? sample : 0) + 1e-12F;
    if (!filter->primed)
        filter->first = filter->fast = filter->slow = sample;
    filter->primed = true;
    filter->first += (sample - filter->first) * filter->fast_share;
    filter->fast += (filter->first - filter->fast) * filter->fast_share;
    filter->slow += (filter->fast - filter->slow) * filter->slow_share;
    return filter->fast - filter->slow;
}

/// Reads whole frames. Returns how many samples that is.
static int read_chunk(SNDFILE *sound, const SF_INFO *info, float chunk[CHUNK_SAMPLES]) {
    return sf_readf_float(sound, chunk, CHUNK_SAMPLES / info->channels) * info->channels;
}

/// Channels are never mixed, since the two of a stereo copy may be in opposite phase.
static int loudest_channel(SNDFILE *sound, const SF_INFO *info, float *mean_level) {
    band_filter filters[MOST_CHANNELS];
    double sums[MOST_CHANNELS] = {0};
    for (int channel = 0; channel < MOST_CHANNELS; channel++)
        filters[channel] = band_filter_new(info->samplerate);
    float chunk[CHUNK_SAMPLES];
    for (int count; (count = read_chunk(sound, info, chunk)) > 0;)
        for (int channel = 0; channel < info->channels; channel++)
            for (int i = channel; i < count; i += info->channels)
                sums[channel] += fabsf(band_filter_step(&filters[channel], chunk[i]));
    int loudest = 0;
    for (int channel = 1; channel < info->channels; channel++)
        if (sums[channel] > sums[loudest])
            loudest = channel;
    *mean_level = (float)(sums[loudest] / (double)GREATER(info->frames, 1));
    return loudest;
}

static void end_pulse(buffer *pulses, uint64_t *last_edge, double cycle) {
    uint64_t edge = GREATER((uint64_t)llround(cycle), *last_edge + 1);
    buffer_add_varint(pulses, edge - *last_edge);
    *last_edge = edge;
}

/// A comparator with hysteresis that follows the signal's strength. An edge counts once the signal
/// is well past zero, and is dated back to the crossing, between two samples. False if none came.
static bool find_pulses(SNDFILE *sound, const SF_INFO *info, uint32_t clock_hz, buffer *pulses) {
    const float hysteresis = 0.4F, squelch = 0.15F, faintest = 1e-5F;
    float mean_level;
    int channel = loudest_channel(sound, info, &mean_level);
    sf_seek(sound, 0, SEEK_SET);

    band_filter filter = band_filter_new(info->samplerate);
    const float least = GREATER(mean_level * squelch, faintest);
    const double cycles_a_frame = (double)clock_hz / info->samplerate;
    float chunk[CHUNK_SAMPLES], strength = 0, before = 0;
    double frame = 0, crossing = 0;
    uint64_t last_edge = 0;
    bool high = false;
    for (int count;
         pulses->size <= MOST_PULSE_BYTES && (count = read_chunk(sound, info, chunk)) > 0;) {
        for (int i = channel; i < count; i += info->channels) {
            float value = band_filter_step(&filter, chunk[i]);
            strength += (GREATER(fabsf(value), least) - strength) * filter.slow_share;
            if ((value > 0) != (before > 0))
                crossing = frame - value / (value - before);
            if ((high ? -value : value) > GREATER(strength * hysteresis, least)) {
                end_pulse(pulses, &last_edge, GREATER(crossing, 0) * cycles_a_frame);
                high = !high;
            }
            before = value;
            frame++;
        }
    }
    if (!last_edge)
        return false;
    end_pulse(pulses, &last_edge, frame * cycles_a_frame);
    return true;
}

bool wav_matches(bytes file) {
    if (!bytes_start_with(file, "RIFF", 4) && !bytes_start_with(file, "RIFX", 4) &&
        !bytes_start_with(file, "RF64", 4))
        return false;
    return file.size < RIFF_HEADER_BYTES + 4 || !memcmp(file.data + RIFF_HEADER_BYTES, "WAVE", 4);
}

static bool is_cut_short(bytes file) {
    reader header = {.rest = file};
    reader_take(&header, 4);
    uint32_t declared = reader_le32(&header);
    if (bytes_start_with(file, "RIFX", 4))
        declared = __builtin_bswap32(declared);
    return header.failed || (declared < RIFF_ENDLESS && declared > file.size + RIFF_SLACK);
}

/// Reads the header of a chunk. False if there is none, or if the file is too short for its size.
static bool read_chunk_header(reader *in, bool big_endian, bytes *name, uint32_t *size) {
    *name = reader_take(in, 4);
    *size = reader_le32(in);
    *size = big_endian ? __builtin_bswap32(*size) : *size;
    return !in->failed && *size <= in->rest.size && isupper(toupper(name->data[0]));
}

/// A recorder that cannot seek may leave the size of the data as 0, and write samples to the end of
/// the file. Returns where that size lies, or 0 for any other file.
static size_t find_unset_size(bytes file) {
    bool big_endian = bytes_start_with(file, "RIFX", 4);
    reader in = {.rest = file};
    reader_take(&in, RIFF_HEADER_BYTES + 4);
    bytes name;
    for (uint32_t size; read_chunk_header(&in, big_endian, &name, &size);
         reader_take(&in, size + size % 2)) {
        if (!bytes_start_with(name, "data", 4))
            continue;
        size_t place = file.size - in.rest.size - sizeof size;
        return !size && in.rest.size && !read_chunk_header(&in, big_endian, &name, &size) ? place
                                                                                          : 0;
    }
    return 0;
}

static bool refuse_length(error_info *err) {
    return error_raise(err, ERROR_TOO_LARGE, "the recording is too long; cut it into parts");
}

static bool check_layout(const SF_INFO *info, error_info *err) {
    if (info->samplerate < LOWEST_RATE)
        return error_raise(err, ERROR_UNSUPPORTED, "%d samples a second are too few for a tape",
                           info->samplerate);
    if (info->channels < 1 || info->channels > MOST_CHANNELS)
        return error_raise(err, ERROR_UNSUPPORTED, "the WAV has %d channels; at most %d are read",
                           info->channels, MOST_CHANNELS);
    return info->frames <= MOST_SAMPLES / info->channels || refuse_length(err);
}

bool wav_decode(bytes file, uint32_t clock_hz, buffer *pulses, buffer *warnings, error_info *err) {
    memory_file source = {.contents = file, .unset_size = find_unset_size(file)};
    SF_INFO info = {0};
    SNDFILE *sound = memory_open(&source, &info);
    bool cut = is_cut_short(file);
    if (!sound && cut)
        return error_raise(err, ERROR_TRUNCATED_FILE, "the WAV is cut short in its header");
    if (!sound)
        return error_raise(err, ERROR_DAMAGED_FILE,
                           "the WAV's header is damaged, or names an unknown encoding");
    bool ok = check_layout(&info, err);
    if (ok && !find_pulses(sound, &info, clock_hz, pulses))
        ok = cut ? error_raise(err, ERROR_TRUNCATED_FILE, "the WAV is cut short before any signal")
                 : error_raise(err, ERROR_EMPTY_FILE, "the WAV holds only silence");
    sf_close(sound);
    ok = ok && (pulses->size <= MOST_PULSE_BYTES || refuse_length(err));
    if (ok && cut)
        phrase_printf(warnings, "the WAV is cut short after %.1f seconds\n",
                      (double)info.frames / info.samplerate);
    return ok && buffer_check(pulses, err);
}

// Writing.

/// Turns levels that last for fractions of samples into samples. One that an edge passes through
/// gets the mean, which keeps the edge's place.
typedef struct sampler {
    SNDFILE *sound;
    double filled, sum; ///< Of the sample being made.
    int count;
    short chunk[CHUNK_SAMPLES];
} sampler;

static void sampler_hold(sampler *s, int level, double samples) {
    while (s->filled + samples >= 1) {
        samples -= 1 - s->filled;
        s->chunk[s->count++] = (short)(s->sum + level * (1 - s->filled));
        s->filled = s->sum = 0;
        if (s->count == CHUNK_SAMPLES) {
            sf_write_short(s->sound, s->chunk, s->count);
            s->count = 0;
        }
    }
    s->filled += samples;
    s->sum += level * samples;
}

bool wav_encode(bytes pulses, uint32_t clock_hz, buffer *out, error_info *err) {
    double seconds = 0;
    for (reader r = {.rest = pulses}; r.rest.size;)
        seconds += (double)reader_varint(&r) / clock_hz;
    if (seconds > WRITTEN_MINUTES * 60)
        return error_raise(err, ERROR_TOO_LARGE, "the tape is longer than the %d minutes of a WAV",
                           WRITTEN_MINUTES);

    memory_file file = {.sink = out, .sink_start = out->size};
    SF_INFO info = {
        .samplerate = WRITTEN_RATE, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_U8};
    sampler s = {.sound = memory_open(&file, &info)};
    if (!s.sound)
        return error_raise(err, ERROR_SYSTEM, "libsndfile could not start a WAV");
    int level = -WRITTEN_LEVEL;
    for (reader r = {.rest = pulses}; r.rest.size; level = -level)
        sampler_hold(&s, level, (double)reader_varint(&r) * WRITTEN_RATE / clock_hz);
    sampler_hold(&s, level, WRITTEN_TAIL);
    sf_write_short(s.sound, s.chunk, s.count);
    sf_close(s.sound);
    return buffer_check(out, err);
}
