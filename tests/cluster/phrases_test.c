// Texts for people keep their English and their codes, also through a node that only forwards.
#include "cluster/test_cluster.h"

enum {
    NODES = 2,
};

/// Writes a message as <code|argument|argument>.
static void outline(const Mashzal__Phrase *phrase, buffer *out) {
    buffer_printf(out, "%s%s%s", *phrase->code ? "<" : "", phrase->code, phrase->verbatim);
    for (size_t i = 0; i < phrase->n_arguments; i++) {
        buffer_printf(out, "%s", *phrase->code ? "|" : "");
        outline(phrase->arguments[i], out);
    }
    buffer_printf(out, "%s", *phrase->code ? ">" : "");
}

static void assert_outline(const Mashzal__Phrase *phrase, const char *expected) {
    buffer shown = {0};
    if (phrase)
        outline(phrase, &shown);
    assert_string_equal(buffer_text(&shown), expected);
    buffer_free(&shown);
}

static void check_error(test_server *node, const char *session) {
    peer p = test_server_login_peer(node, node->token);
    Mashzal__File *file = FILE_OF("snapshot", bytes_of_text(""));
    Mashzal__Request *load = MASHZAL_REQUEST(session, Load, load, .n_files = 1, .files = &file);
    assert_true(peer_send(&p, load));
    Mashzal__ServerMessage *got = peer_receive_message(&p, &mashzal__server_message__descriptor);
    assert_non_null(got);
    assert_string_equal(got->reply->error->message, "snapshot: the file is empty");
    assert_outline(got->reply->error->message_phrase, "<{1}: {2}|snapshot|<the file is empty>>");
    mashzal__server_message__free_unpacked(got, NULL);
    peer_close(&p);
}

static void check_load(mashzal_client *client, const char *session) {
    static const uint8_t without_checksum[] = {0x10, 0x00, 0x10, 0x00, 0x76};
    Mashzal__File *file = FILE_OF("a.rk", ((bytes){without_checksum, sizeof without_checksum}));
    const Mashzal__Loaded *loaded =
        CALL(client, session, Load, load, .n_files = 1, .files = &file, .wait = true)->loaded;
    assert_string_equal(loaded->note, "1000-1000, started at 1000");
    assert_outline(loaded->note_phrase, "<{1}-{2}, started at {3}|1000|1000|1000>");
    assert_int_equal(loaded->n_warnings_phrase, 1);
    assert_string_equal(loaded->warnings[0], "the block has no checksum");
    assert_outline(loaded->warnings_phrase[0], "<the block has no checksum>");
}

static void check_debugger(mashzal_client *client, const char *session) {
    static const uint8_t code[] = {0x00, 0x36, 0x2A};
    test_start_code(client, session, (bytes){code, sizeof code});
    Mashzal__Breakpoint *point = MASHZAL_MESSAGE(Breakpoint, breakpoint, .address = 1);
    CALL(client, session, SetBreakpoints, set_breakpoints, .n_breakpoints = 1,
         .breakpoints = &point);
    const Mashzal__Ran *ran = CALL(client, session, Run, run, .microseconds = SECOND)->ran;
    assert_string_equal(ran->stop_reason, "breakpoint at 0001");
    assert_outline(ran->stop_reason_phrase, "<breakpoint at {1}|0001>");
    assert_outline(CALL(client, session, GetSession, get_session)->session->stop_reason_phrase,
                   "<breakpoint at {1}|0001>");
    const Mashzal__Listing *listing =
        CALL(client, session, Disassemble, disassemble, .address = 1, .count = 1)->listing;
    assert_string_equal(listing->instructions[0]->meaning, "Put 2A into the byte at HL");
    assert_outline(listing->instructions[0]->meaning_phrase,
                   "<Put {1} into {2}|2A|<the byte at {1}|HL>>");
}

TEST(phrases_come_alike_from_the_owner_and_through_the_other_node) {
    broker nats = broker_start("");
    test_server *nodes[NODES] = {node_start(&nats, LONG_LEASE), node_start(&nats, LONG_LEASE)};
    nodes_await(nodes, NODES);
    short_text session = test_cluster_boot(nodes[0]->admin);
    for (size_t i = 0; i < NODES; i++) {
        CALL_RETRYING(nodes[i]->admin, session.text, Reset, reset, .cold = true);
        check_error(nodes[i], session.text);
        check_load(nodes[i]->admin, session.text);
        check_debugger(nodes[i]->admin, session.text);
        CALL(nodes[i]->admin, session.text, SetBreakpoints, set_breakpoints);
    }
    for (size_t i = 0; i < NODES; i++)
        test_server_stop(nodes[i]);
    broker_kill(&nats);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(phrases_come_alike_from_the_owner_and_through_the_other_node),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
