// cluster: what another node sends, or leaves in the directory, for a real node on a real NATS
// server of this program's own. Each piece of the input is a byte of `piece_kind`, a length, and a
// message. The node is another process, so it gives the fuzzer no coverage. It must still answer
// afterwards.
#include <stdlib.h>

#include "cluster/test_buckets.h"
#include "proto/wire.h"
#include "server/cluster/bucket_reader.h"
#include "server/cluster/record_store.h"
#include "stored.pb-c.h"
#include "tests/fuzz/targets.h"

#define PEER "fuzzfuzzfu.1"
#define PEER_SESSION "sessionses"

typedef enum piece_kind {
    LINK_MESSAGE,
    SESSION_RECORD,
    TOKEN_RECORD,
    ITEM_RECORD,
    PIECE_KINDS,
} piece_kind;

enum {
    MOST_PIECES = 16,
    EPOCH_STEP = 64, ///< More than the resets that one input can cause.
    RESEND_MILLISECONDS = 200,
};

static broker nats;
static test_server *node;
static test_buckets buckets;
static short_text subject;
static natsSubscription *inbox;
static uint64_t epoch;

static void stop_cluster(void) {
    natsSubscription_Destroy(inbox);
    buckets_close(&buckets);
    node_kill(node);
    broker_kill(&nats);
    nats_client_close_library();
}

static void find_node(void *context, const char *key, bytes value, uint64_t revision) {
    (void)context;
    (void)value;
    (void)revision;
    if (strncmp(key, NODE_PREFIX, strlen(NODE_PREFIX)) == 0)
        subject = short_text_of(formatted("mashzal.to.%s", key + strlen(NODE_PREFIX)));
}

static void start_cluster(void) {
    nats = broker_start("");
    node = node_start(&nats, LONG_LEASE " --quiet " NO_RATE_LIMITS);
    buckets_open(&buckets, &nats, 1, LIMIT_NONE);
    error_info err;
    assert_ok(bucket_list(&buckets.js, BUCKET_DIRECTORY, false, find_node, NULL, &err), err);
    assert_int_equal(
        natsConnection_SubscribeSync(&inbox, buckets.js.client.connection, "mashzal.to." PEER),
        NATS_OK);
    atexit(stop_cluster);
}

static void put_message(const char *key, const ProtobufCMessage *m) {
    buffer value = {0};
    wire_pack(m, &value);
    buckets_put(&buckets, BUCKET_DIRECTORY, key, buffer_bytes(&value));
    buffer_free(&value);
}

/// The entry has no checksum, as in the first release.
static void put_record(const char *key, bytes body) {
    page_entry entry = MASHZAL__CLUSTER__ENTRY__INIT, *entries[] = {&entry};
    entry.key = (char *)key;
    entry.body = wire_field(body);
    store_page page = MASHZAL__CLUSTER__PAGE__INIT;
    page.version = PAGE_VERSION;
    page.owner = page.writer = PEER;
    page.n_entries = 1;
    page.entries = entries;
    put_message(key, &page.base);
}

static void add_link_message(buffer *stream, bytes packed) {
    buffer_add_varint(stream, 0);
    buffer_add_varint(stream, packed.size);
    buffer_add(stream, packed.data, packed.size);
}

/// Each packet starts the stream afresh.
static void send_stream(const buffer *stream) {
    Mashzal__Cluster__Packet packet = MASHZAL__CLUSTER__PACKET__INIT;
    packet.from = PEER;
    packet.epoch = epoch += EPOCH_STEP;
    packet.data = wire_field(buffer_bytes(stream));
    buffer packed = {0};
    wire_pack(&packet.base, &packed);
    nats_client_publish(&buckets.js.client, subject.text, buffer_bytes(&packed));
    buffer_free(&packed);
}

/// Whether the node has come to a packet that was sent after all others.
static bool has_caught_up(void) {
    uint64_t first = epoch + EPOCH_STEP;
    buffer closing = {0};
    add_link_message(&closing, (bytes){(const uint8_t[]){12 << 3, true}, 2});
    send_stream(&closing);
    buffer_free(&closing);
    bool answered = false;
    for (natsMsg *m;
         !answered && natsSubscription_NextMsg(&m, inbox, RESEND_MILLISECONDS) == NATS_OK;) {
        arena memory = {0};
        const Mashzal__Cluster__Packet *p =
            arena_unpack(&memory, &mashzal__cluster__packet__descriptor, nats_client_payload(m));
        answered = p->epoch >= first;
        arena_free(&memory);
        natsMsg_Destroy(m);
    }
    return answered;
}

static void run_cluster(bytes input) {
    static const char *const keys[PIECE_KINDS] = {
        [SESSION_RECORD] = "session/" PEER_SESSION,
        [TOKEN_RECORD] = "token/tokentoken",
        [ITEM_RECORD] = "item/itemitemit",
    };
    if (!node)
        start_cluster();
    Mashzal__Cluster__Lease lease = MASHZAL__CLUSTER__LEASE__INIT;
    lease.draining = true;
    lease.lease_seconds = 3600;
    put_message(NODE_PREFIX PEER, &lease.base);
    buffer stream = {0};
    reader in = {.rest = input};
    for (unsigned i = 0; in.rest.size && i < MOST_PIECES; i++) {
        piece_kind kind = reader_u8(&in) % PIECE_KINDS;
        size_t size = reader_u8(&in);
        bytes piece = reader_take(&in, LESSER(size, in.rest.size));
        if (kind == LINK_MESSAGE)
            add_link_message(&stream, piece);
        else
            put_record(keys[kind], piece);
    }
    // This call waits until the node has read the directory.
    CALL_RETRYING(node->admin, "", ListItems, list_items);
    send_stream(&stream);
    buffer_free(&stream);
    EVENTUALLY(has_caught_up());
    const Mashzal__SessionList *all =
        CALL_RETRYING(node->admin, "", ListSessions, list_sessions)->sessions;
    for (size_t i = 0; i < all->n_sessions; i++)
        fuzz_note("a node knows the session \"%s\" with %u viewers", all->sessions[i]->name,
                  all->sessions[i]->viewers);
}

static void add_piece(buffer *seed, piece_kind kind, const ProtobufCMessage *m) {
    buffer_add_u8(seed, kind);
    buffer_add_u8(seed, protobuf_c_message_get_packed_size(m));
    wire_pack(m, seed);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are designators.
#define MESSAGE(Type, descriptor, ...) \
    (&(Type){.base = PROTOBUF_C_MESSAGE_INIT(&descriptor), __VA_ARGS__})
#define PART(Name, name, ...) \
    MESSAGE(Mashzal__Cluster__##Name, mashzal__cluster__##name##__descriptor, __VA_ARGS__)
#define LINK(CASE, ...)                                                          \
    &PART(LinkMessage, link_message, .client = 1,                                \
          .what_case = MASHZAL__CLUSTER__LINK_MESSAGE__WHAT_##CASE, __VA_ARGS__) \
         ->base
// NOLINTEND(bugprone-macro-parentheses)

static void add_link_seeds(buffer *seed, ProtobufCBinaryData token) {
    buffer request = {0}, status = {0};
    wire_pack(&MASHZAL_REQUEST(PEER_SESSION, GetSession, get_session)->base, &request);
    wire_pack(
        &MASHZAL_MESSAGE(Session, session, .id = PEER_SESSION, .machine = "rk86", .viewers = 7)
             ->base,
        &status);
    ProtobufCBinaryData call = wire_field(buffer_bytes(&request));
    const ProtobufCMessage *messages[] = {
        LINK(PROXY, .proxy = PART(Proxy, proxy, .address = "::1", .name = "A", .n_tokens = 1,
                                  .tokens = &token, .connection_key = "k")),
        LINK(CALL, .call = PART(Call, call, .ticket = 1, .request = call)),
        LINK(ANSWER, .answer = PART(Answer, answer, .ticket = 1, .error = 3, .why = "no")),
        LINK(STATUS, .status = PART(Status, status, .session = PEER_SESSION, .awake = true,
                                    .description = wire_field(buffer_bytes(&status)))),
        LINK(TICK, .tick = PART(Tick, tick, .session = PEER_SESSION, .message = call, .kind = 1)),
        LINK(KEYFRAME, .keyframe = PEER_SESSION),
        LINK(GRANTED, .granted = token),
        LINK(PROBE, .probe = true),
        LINK(UNHEARD, .unheard = true),
        LINK(DRAINED, .drained = true),
        LINK(LEAVE, .leave = true),
    };
    for (size_t i = 0; i < COUNT_OF(messages); i++)
        add_piece(seed, LINK_MESSAGE, messages[i]);
    buffer_free(&request);
    buffer_free(&status);
}

static void seed_cluster(const seed_sink *to) {
    static uint8_t hash[DIGEST_BYTES] = {1};
    ProtobufCBinaryData token = {sizeof hash, hash};
    Mashzal__Stored__SessionRecord session = MASHZAL__STORED__SESSION_RECORD__INIT;
    Mashzal__Stored__TokenRecord staff = MASHZAL__STORED__TOKEN_RECORD__INIT;
    session.id = PEER_SESSION;
    session.name = "far";
    session.room = MESSAGE(Mashzal__Stored__RoomRecord, mashzal__stored__room_record__descriptor,
                           .code = "a-b", .shown = PEER_SESSION);
    staff.id = "tokentoken";
    staff.hash = token;
    staff.role = MASHZAL__ROLE__ROLE_ADMIN;
    buffer seed = {0};
    add_piece(&seed, SESSION_RECORD, &session.base);
    add_piece(&seed, TOKEN_RECORD, &staff.base);
    add_piece(&seed, ITEM_RECORD,
              &MASHZAL_MESSAGE(Item, item, .id = "itemitemit", .name = "a")->base);
    add_link_seeds(&seed, token);
    seed_sink_add(to, buffer_bytes(&seed), (bytes){0});
    buffer_free(&seed);
}

const fuzz_target cluster_target = {"cluster", run_cluster, seed_cluster};
