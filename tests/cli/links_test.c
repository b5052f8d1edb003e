// The command with a link to watch, and on a slow link.
#include "harness/relay.h"
#include "shell.h"

TEST(a_watch_link_shows_its_published_session) {
    server = test_server_start("");
    short_text other = test_boot_session(server->admin), shown = test_boot_session(server->admin);
    assert_done(server->admin, mashzal_type(server->admin, shown.text, "SHOWN"));
    short_text link =
        short_text_of(formatted("http://127.0.0.1:%u/#watch=%s", server->port, shown.text));
    shell(2, formatted("mashzal --server '%s' text", link.text));
    assert_contains(reported(), "there is no session");

    command(0, formatted("-s %s publish", other.text));
    command(0, formatted("-s %s publish", shown.text));
    // A token in the environment is for some other server.
    shell(0, formatted("MASHZAL_TOKEN=other mashzal --server '%s&view=bare' text", link.text));
    assert_contains(printed(), "SHOWN");
    shell(2, formatted("mashzal --server '%s' type A", link.text));
    assert_contains(reported(), "spectator");

    mashzal_client *client = mashzal_new();
    assert_done(client, mashzal_connect(client, link.text, NULL));
    assert_string_equal(mashzal_welcomed(client)->session, shown.text);
    assert_contains(CALL(client, NULL, ReadText, read_text)->text, "SHOWN");
    assert_null(strstr(CALL(client, other.text, ReadText, read_text)->text, "SHOWN"));
    mashzal_free(client);
    test_server_stop(server);
}

TEST(slow_transfers_show_a_progress_bar_on_a_terminal_only) {
    server = test_server_start("--limit heartbeat-milliseconds=100");
    relay *slow = relay_start(server->port);
    relay_throttle(slow, 1 << 20);
    short_text link = short_text_of(formatted(
        "export MASHZAL_SERVER='http://127.0.0.1:%u/#token=%s'", relay_port(slow), server->token));
    shell(0, formatted("%s; seq 250000 >big; script -qec 'mashzal add big' /dev/null", link.text));
    assert_contains(printed(), "sending [");
    shell(0, formatted("%s; script -qec 'mashzal fetch big a' /dev/null && cmp a big", link.text));
    assert_contains(printed(), "receiving [#");
    assert_contains(printed(), " of 1.6 MiB");
    shell(0, formatted("%s; mashzal fetch big b && cmp b big", link.text));
    assert_string_equal(reported(), "");
    relay_stop(slow);
    test_server_stop(server);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_watch_link_shows_its_published_session),
        cmocka_unit_test(slow_transfers_show_a_progress_bar_on_a_terminal_only),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
