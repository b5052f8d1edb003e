#include "machines/media/tape.h"

bool tape_player_look(tape_player *player, bytes pulses, uint64_t now, uint32_t patience) {
    uint64_t elapsed = now - player->last_look;
    player->last_look = now;
    if (elapsed > patience)
        elapsed = 0;
    while (elapsed >= player->remaining) {
        if (player->remaining)
            player->level = !player->level;
        elapsed -= player->remaining;
        player->remaining = 0;
        if (player->offset >= pulses.size)
            return player->level;
        reader ahead = {.rest = {pulses.data + player->offset, pulses.size - player->offset}};
        player->remaining = reader_varint(&ahead);
        player->offset = pulses.size - ahead.rest.size;
    }
    player->remaining -= elapsed;
    return player->level;
}

uint8_t tape_player_progress(const tape_player *player, bytes pulses) {
    return pulses.size ? LESSER(player->offset, pulses.size) * UINT64_C(100) / pulses.size : 0;
}

void tape_player_visit(tape_player *player, state *s) {
    state_any(s, 1, &player->offset);
    state_any(s, 2, &player->remaining);
    state_any(s, 3, &player->last_look);
    state_bool(s, 4, &player->level);
}

void tape_recorder_set(tape_recorder *recorder, uint64_t now, bool level, uint32_t longest) {
    enum {
        LONGEST_VARINT = 5,
    };
    buffer *pulses = &recorder->pulses;
    if (level == recorder->level)
        return;
    // A list of pulses starts low, so an empty recorder waits for a rise.
    if ((pulses->size || level) && pulses->size + LONGEST_VARINT <= TAPE_MAX_RECORDING) {
        uint64_t length = LESSER(now - recorder->last_change, longest);
        buffer_add_varint(pulses, GREATER(length, 1));
    }
    recorder->last_change = now;
    recorder->level = level;
}

void tape_recorder_visit(tape_recorder *recorder, state *s) {
    state_buffer(s, 1, &recorder->pulses, TAPE_MAX_RECORDING);
    state_any(s, 2, &recorder->last_change);
    state_bool(s, 3, &recorder->level);
}
