#include "proto/tick.h"

#include "proto/frame_format.h"
#include "proto/wire.h"

void tick_shorten(Mashzal__ServerMessage *envelope) {
    const Mashzal__Tick *tick = envelope->tick;
    if (tick->picture.len == 1 && tick->picture.data[0] == FRAME_UNDO && !tick->sound.len &&
        !tick->lamp_change_case) {
        envelope->body_case = MASHZAL__SERVER_MESSAGE__BODY_UNDO;
        envelope->undo = tick->stream;
    }
}

bool tick_of_message(const Mashzal__ServerMessage *envelope, Mashzal__Tick *tick) {
    static const uint8_t undo[] = {FRAME_UNDO};
    if (envelope->body_case == MASHZAL__SERVER_MESSAGE__BODY_TICK) {
        *tick = *envelope->tick;
        return true;
    }
    if (envelope->body_case != MASHZAL__SERVER_MESSAGE__BODY_UNDO)
        return false;
    *tick = (Mashzal__Tick)MASHZAL__TICK__INIT;
    tick->stream = envelope->undo;
    tick->picture = wire_field((bytes){undo, sizeof undo});
    return true;
}
