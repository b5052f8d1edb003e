#include "machines/lviv/deck.h"

#include "machines/media/wav.h"

enum {
    PATIENCE = LVIV_CLOCK_HZ / 200, ///< The longest gap between two looks of a guest that reads.
    LOOKS_TO_PLAY = 4,
    LOOKS_TO_LISTEN = 400,

    LEADER_PULSES = 1200,         ///< A tone this long may be a leader.
    SILENCE = LVIV_CLOCK_HZ / 50, ///< Ends a take.
    MAX_RECORDING = 4 * TAPE_MAX_RECORDING,
};

bool lviv_deck_look(lviv_deck *deck, bytes pulses, uint64_t now) {
    if (now - deck->player.last_look > PATIENCE)
        deck->looks = 0;
    deck->looks += deck->looks < LOOKS_TO_LISTEN;
    return tape_player_look(&deck->player, pulses, now, deck->looks < LOOKS_TO_PLAY ? 0 : PATIENCE);
}

bool lviv_deck_listening(const lviv_deck *deck, uint64_t now) {
    return deck->looks == LOOKS_TO_LISTEN && now - deck->player.last_look <= PATIENCE;
}

bool lviv_deck_find_leader(lviv_deck *deck, bytes pulses) {
    lviv_decoder decoder = {&deck->player, pulses, 0};
    bool found = lviv_signal_find_leader(&decoder);
    deck->cycle = found ? decoder.cycle : 0;
    return found;
}

bool lviv_deck_read_byte(lviv_deck *deck, bytes pulses, uint8_t *byte) {
    // The firmware may have found this leader itself, if the tape went in while it was waiting.
    if (!deck->cycle && !lviv_deck_find_leader(deck, pulses))
        return false;
    lviv_decoder decoder = {&deck->player, pulses, deck->cycle};
    int value = lviv_signal_read_byte(&decoder);
    deck->cycle = decoder.cycle;
    if (value >= 0)
        *byte = value;
    return value >= 0;
}

void lviv_deck_rewind(lviv_deck *deck) {
    deck->player = (tape_player){.last_look = deck->player.last_look};
    deck->cycle = 0;
}

static bool take_is_block(const lviv_deck *deck) {
    return deck->leader_pulses == LEADER_PULSES &&
           lviv_signal_is_block(buffer_bytes(&deck->take.pulses));
}

/// Appends the take, if it is a block, as an even number of pulses of which the first is a pause.
static void add_take(const lviv_deck *deck, buffer *pulses) {
    if (!take_is_block(deck))
        return;
    reader take = {.rest = buffer_bytes(&deck->take.pulses)};
    reader_varint(&take);
    buffer_add_varint(pulses, LVIV_TAPE_PAUSE);
    buffer_add(pulses, take.rest.data, take.rest.size);
    if (deck->take.level)
        buffer_add_varint(pulses, SILENCE);
}

static void end_take(lviv_deck *deck) {
    enum {
        PAUSES_BYTES = 8, ///< What add_take adds at the most.
    };
    if (deck->recording.size + deck->take.pulses.size + PAUSES_BYTES <= MAX_RECORDING)
        add_take(deck, &deck->recording);
    deck->take.pulses.size = deck->leader_pulses = 0;
}

void lviv_deck_record(lviv_deck *deck, uint64_t now, bool level) {
    uint32_t pulse = LESSER(now - deck->take.last_change, SILENCE);
    if (pulse == SILENCE) {
        end_take(deck);
    } else if (deck->leader_pulses < LEADER_PULSES) {
        if (pulse > deck->last_pulse * 3 / 2 || pulse < deck->last_pulse * 2 / 3)
            end_take(deck);
        else
            deck->leader_pulses++;
    }
    deck->last_pulse = pulse;
    tape_recorder_set(&deck->take, now, level, SILENCE);
}

void lviv_deck_tick(lviv_deck *deck, uint64_t now) {
    if (deck->take.pulses.size && now - deck->take.last_change >= SILENCE)
        end_take(deck);
}

bool lviv_deck_has_recording(const lviv_deck *deck) {
    return deck->recording.size || take_is_block(deck);
}

static buffer whole_recording(const lviv_deck *deck) {
    buffer pulses = {0};
    buffer_add(&pulses, deck->recording.data, deck->recording.size);
    add_take(deck, &pulses);
    buffer_add_varint(&pulses, LVIV_TAPE_PAUSE);
    return pulses;
}

uint64_t lviv_deck_hash_recording(const lviv_deck *deck) {
    buffer pulses = whole_recording(deck);
    uint64_t hash = pulses.failed ? 0 : bytes_hash(buffer_bytes(&pulses), 0);
    buffer_free(&pulses);
    return hash;
}

bool lviv_deck_export_wav(const lviv_deck *deck, buffer *out, error_info *err) {
    buffer pulses = whole_recording(deck);
    bool ok =
        buffer_check(&pulses, err) && wav_encode(buffer_bytes(&pulses), LVIV_CLOCK_HZ, out, err);
    buffer_free(&pulses);
    return ok;
}

bool lviv_deck_export_lvt(const lviv_deck *deck, buffer *out, error_info *err) {
    buffer pulses = whole_recording(deck), file = {0};
    lviv_decoder decoder = {&(tape_player){0}, buffer_bytes(&pulses), 0};
    size_t start = out->size;
    while (lviv_signal_read_file(&decoder, &file)) {
        out->size = start;
        buffer_printf(out, LVIV_FILE_SIGNATURE);
        buffer_add(out, file.data, file.size);
    }
    bool ok = buffer_check(&pulses, err) && buffer_check(&file, err);
    buffer_free(&pulses);
    buffer_free(&file);
    if (ok && out->size == start)
        return error_raise(err, ERROR_UNSUPPORTED,
                           "the recording has no file with a header; export it as wav");
    return ok;
}

void lviv_deck_erase(lviv_deck *deck) {
    buffer_free(&deck->take.pulses);
    buffer_free(&deck->recording);
    deck->leader_pulses = 0;
}

void lviv_deck_visit(lviv_deck *deck, state *s) {
    state_enter(s, 1);
    tape_player_visit(&deck->player, s);
    state_leave(s);
    state_uint(s, 2, &deck->cycle, UINT16_MAX);
    state_uint(s, 3, &deck->looks, LOOKS_TO_LISTEN);
    state_enter(s, 4);
    tape_recorder_visit(&deck->take, s);
    state_leave(s);
    state_uint(s, 5, &deck->last_pulse, SILENCE);
    state_uint(s, 6, &deck->leader_pulses, LEADER_PULSES);
    state_buffer(s, 7, &deck->recording, MAX_RECORDING);
}
