#include "lib/transfers.h"

#include "lib/failure.h"
#include "mashzal.pb-c.h"
#include "proto/wire.h"

enum {
    // The first byte of each: its field in ServerMessage, which has a length.
    PART_KEY = MASHZAL__SERVER_MESSAGE__BODY_PART << 3 | 2,
    HEARTBEAT_KEY = MASHZAL__SERVER_MESSAGE__BODY_HEARTBEAT << 3 | 2,
    MOST_FIELDS = 64,
    UPLOAD_BYTES = 16 << 10, ///< A longer request counts as an upload.
};

static void report(const transfers *t, bool sending, uint64_t done, uint64_t total) {
    if (t->listener)
        t->listener(t->listener_context, &(mashzal_progress){sending, done, total});
}

void transfers_note_sent(transfers *t, size_t size) {
    if (size > UPLOAD_BYTES) {
        t->upload_start = t->sent_bytes;
        t->upload_end = t->sent_bytes + size;
    }
    t->sent_bytes += size;
}

static void take_heartbeat(transfers *t, const Mashzal__Heartbeat *heartbeat) {
    t->unheard = heartbeat->unheard;
    uint64_t reached = LESSER(heartbeat->received_bytes, t->upload_end);
    if (reached <= t->upload_start)
        return;
    report(t, true, reached - t->upload_start, t->upload_end - t->upload_start);
    if (reached == t->upload_end)
        t->upload_start = t->upload_end;
}

/// Hands the message over in `whole` if this part completes it.
static bool take_part(transfers *t, const Mashzal__Part *part, buffer *whole, error_info *err) {
    if (part->total_bytes > LONGEST_MESSAGE || t->parts.size + part->data.len > part->total_bytes)
        return failure_raise(err, MASHZAL_BAD_MESSAGE,
                             "the server sent parts that do not add up, or of over 1 GiB");
    buffer_add(&t->parts, part->data.data, part->data.len);
    if (!buffer_check(&t->parts, err))
        return false;
    report(t, false, t->parts.size, part->total_bytes);
    if (t->parts.size == part->total_bytes) {
        *whole = t->parts;
        t->parts = (buffer){0};
    }
    return true;
}

bool transfers_filter(transfers *t, buffer *message, bool *taken, error_info *err) {
    *taken = false;
    if (!message->size || (message->data[0] != PART_KEY && message->data[0] != HEARTBEAT_KEY))
        return true;
    Mashzal__ServerMessage *unpacked = wire_unpack(
        &mashzal__server_message__descriptor, buffer_bytes(message), MOST_FIELDS, &(error_info){0});
    // The caller refuses what cannot be read.
    if (!unpacked)
        return true;
    buffer_free(message);
    bool ok = true;
    if (unpacked->body_case == MASHZAL__SERVER_MESSAGE__BODY_PART)
        ok = take_part(t, unpacked->part, message, err);
    else if (unpacked->body_case == MASHZAL__SERVER_MESSAGE__BODY_HEARTBEAT)
        take_heartbeat(t, unpacked->heartbeat);
    mashzal__server_message__free_unpacked(unpacked, NULL);
    *taken = !message->size;
    return ok;
}

void transfers_free(transfers *t) {
    buffer_free(&t->parts);
}
